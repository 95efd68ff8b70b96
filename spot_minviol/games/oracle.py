"""Answers "can these specs be guaranteed together?", with conflicts small enough to be worth hitting."""

from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import Literal, NamedTuple

from ..model.budget import Budget, OutOfBudget
from ..model.route import Route
from ..search.decide.protocol import Decision, Witness
from ..search.decide.shrinking import minimal
from ..search.workspace import Workspace
from .solver import Match, Solver


class Tuning(NamedTuple):
    first_work: int = 10_000_000  # for one game, before fewer specs are tried
    growth: int = 4
    # Fewer specs may make a larger game. So a spec stays in a conflict if to drop it takes more than this.
    shrinking: int = 2  # times the work that was allowed for the game that was lost
    # Where a game is too large, a few of its specs are drawn at random, in search of a conflict.
    most_samples: int = 200
    share_of_a_sample: float = 1 / 16  # of the work for all of them


TUNING = Tuning()


class Guarantee(Witness):
    """Games that are won. Nothing is promised for the other specs."""

    def __init__(self, workspace: Workspace, specs: Iterable[int], matches: list[Match]) -> None:
        super().__init__(workspace.problem, workspace.limits, specs, Route([], []))
        self.matches = matches

    def kept(self, specs: Iterable[int]) -> set[int]:
        return set(self.specs.intersection(specs))


class Games:
    name = "games"

    def __init__(self, workspace: Workspace) -> None:
        self.solver = Solver(workspace.problem, workspace.limits)
        self.on_the_way: Callable[[Witness], object] = lambda witness: None  # is told of each that is found
        self._workspace = workspace
        self._random = Random(0)
        self._assumed = [index for index, spec in enumerate(workspace.problem.specs) if spec.assume]

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        """While the whole game is too large, some of its specs may show a conflict or a strategy."""
        asked = [spec for spec in specs if spec not in self._assumed]
        work = TUNING.first_work
        while True:
            answer = self._attempt(asked, work, budget)
            if isinstance(answer, Guarantee):
                return Decision(answer)
            lost = asked if answer is False else self._lost_sample(asked, work, budget)
            if lost is None:
                lost = self._lost_half(asked, work, budget)
            if lost is not None:
                return Decision(conflicts=[self._shrunk(lost, work, budget)])
            work *= TUNING.growth

    def _lost_sample(self, specs: list[int], work: int, budget: Budget) -> list[int] | None:
        """Most conflicts have few specs. The samples grow while they are won, and shrink when too large."""
        work = max(TUNING.first_work, work // TUNING.growth)  # so that a large game is not held up
        reserve = budget.left - work
        size = 2
        for _ in range(TUNING.most_samples):
            if budget.left <= reserve or not 2 <= size < len(specs):
                return None
            drawn = set(self._random.sample(specs, size))
            sample = [spec for spec in specs if spec in drawn]
            answer = self._attempt(sample, int(work * TUNING.share_of_a_sample), budget)
            if answer is False:
                return sample
            size += -1 if answer is None else 1
        return None

    def _lost_half(self, specs: list[int], work: int, budget: Budget) -> list[int] | None:
        """The more important half, or half of that. If it is won, it is a good strategy for meanwhile."""
        while specs:
            specs = specs[: len(specs) // 2]
            answer = self._attempt(specs, work, budget)
            if answer is not None:
                return specs if answer is False else None
        return None

    def _attempt(self, specs: list[int], work: int, budget: Budget) -> Guarantee | Literal[False] | None:
        """None if it takes more than that work."""
        budget.spend(1)
        allowance = Budget(min(work, budget.left))
        given = allowance.left
        with self._workspace.journal.turn(self.name, allowance) as findings:
            try:
                matches = self.solver.matches(self.solver.rules.guarantees(specs), allowance)
            except OutOfBudget:
                return None
            finally:
                budget.left -= given - allowance.left
            findings.append("lost" if matches is None else "won")
        if matches is None:
            return False
        guarantee = Guarantee(self._workspace, [*self._assumed, *specs], matches)
        self.on_the_way(guarantee)
        return guarantee

    def _shrunk(self, specs: list[int], work: int, budget: Budget) -> frozenset[int]:
        most = TUNING.shrinking * work
        return frozenset(minimal(specs, lambda fewer: self._attempt(fewer, most, budget) is False))
