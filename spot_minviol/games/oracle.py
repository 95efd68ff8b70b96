"""Answers "can these specs be guaranteed together?", with conflicts small enough to be worth hitting."""

from collections.abc import Callable, Iterable, Sequence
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
        self._assumed = [index for index, spec in enumerate(workspace.problem.specs) if spec.assume]

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        """While the whole game is too large, its more important half may show a conflict or a strategy."""
        asked = [spec for spec in specs if spec not in self._assumed]
        work = TUNING.first_work
        while True:
            some = asked
            while True:
                answer = self._attempt(some, work, budget)
                if answer is False:
                    return Decision(conflicts=[self._shrunk(some, work, budget)])
                if answer is not None and some is asked:
                    return Decision(answer)
                if answer is not None or not some:
                    break
                some = some[: len(some) // 2]
            work *= TUNING.growth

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
