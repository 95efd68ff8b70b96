"""Whether some guarantees can be kept against every environment, and by which machines.

Rules that share no output are separate games. A side game has only the assumptions near it, so what it wins
is won. What it loses is played again in the central game, unless the other assumptions cannot matter.
"""

from functools import cached_property
from typing import NamedTuple

from .. import _core
from ..model.budget import UNLIMITED, Budget, OutOfBudget
from ..model.limits import Limits
from ..model.machine import Machine
from ..model.problem import Problem
from ..model.spec import Spec
from ..model.system import free_system
from .arena import Arena
from .rules import Group, Rule, Rules, in_order, merged


class Tuning(NamedTuple):
    games_kept: int = 3  # of the open ones, which go on where they stopped, and of the won. Each may be large
    work_per_rule: int = 2_000  # to set a game up
    work_for_honesty: int = 50_000_000  # beyond what the same game took with every means allowed


TUNING = Tuning()


class Match(NamedTuple):
    group: Group
    is_central: bool


class Solver:
    def __init__(self, problem: Problem, limits: Limits) -> None:
        self.rules = Rules(problem)
        self._problem = problem
        self._limits = limits
        self._won: dict[Match, int] = {}  # and the work that it took
        self._lost: list[Match] = []
        self._open: dict[Match, _core.Game] = {}
        self._solved: dict[Match, _core.Game] = {}  # the won games with the most rules

    @cached_property
    def arena(self) -> Arena:
        return Arena(self._problem, self._problem.system, self._limits)

    @cached_property
    def _side_arena(self) -> Arena:
        return self.arena if self._problem.free else Arena(self._problem, free_system(), self._limits)

    def matches(self, guarantees: list[Rule], budget: Budget) -> list[Match] | None:
        """Games that are all won, the central one first. None if the guarantees cannot be kept."""
        central, *others = self.rules.groups(guarantees)
        sides = []
        for group in sorted(others, key=lambda group: len(group.rules)):
            if self._wins(Match(group, False), budget):
                sides.append(Match(group, False))
            elif self._may_be_helped(group, budget):
                central = merged([central, group])
            else:
                return None
        return [Match(central, True), *sides] if self._wins(Match(central, True), budget) else None

    def _may_be_helped(self, group: Group, budget: Budget) -> bool:
        """By an assumption that its own game lacks."""
        assumptions = self.rules.assumptions
        if len(self.rules.assumptions_near(group)) == len(assumptions):
            return False
        if any(rule.reads & self.rules.central for rule in assumptions):
            return True
        return self._wins(Match(Group(frozenset(self._impossible), 0), True), budget)

    @cached_property
    def _impossible(self) -> list[Rule]:
        """It is guaranteed just if the assumptions cannot all hold."""
        return self.rules.guarantees_of(Spec("0"))

    def _wins(self, match: Match, budget: Budget) -> bool:
        rules = match.group.rules
        if match in self._won:
            return True
        if match in self._lost or any(lost.is_central and lost.group.rules <= rules for lost in self._lost):
            return False
        budget.spend(TUNING.work_per_rule * (1 + len(rules)))
        game = self._open.pop(match, None) or self._game(match, is_honest=False)
        wins, work = game.robot_wins(min(budget.left, UNLIMITED))
        budget.left -= work
        if wins is None:
            self._open[match] = game
            if len(self._open) > TUNING.games_kept:
                del self._open[next(iter(self._open))]
            raise OutOfBudget
        if not wins:
            self._lost.append(match)
            return False
        self._won[match] = work
        self._solved[match] = game
        if len(self._solved) > TUNING.games_kept:
            del self._solved[min(self._solved, key=lambda each: len(each.group.rules))]
        return True

    def _game(self, match: Match, is_honest: bool) -> _core.Game:
        assumptions = self.rules.assumptions if match.is_central else self.rules.assumptions_near(match.group)
        # With nothing assumed, to spoil a guarantee is to lose.
        return self._arena_of(match).game(
            in_order([*assumptions, *match.group.rules]), is_honest or not assumptions
        )

    def _arena_of(self, match: Match) -> Arena:
        return self.arena if match.is_central else self._side_arena

    def machines(self, matches: list[Match]) -> tuple[Machine, ...]:
        self._open.clear()
        central, *sides = matches
        rest = (1 << len(self._problem.props)) - 1 & ~self._problem.environment
        for side in sides:
            rest &= ~side.group.outputs
        owned = [(central, rest), *((side, side.group.outputs) for side in sides if side.group.outputs)]
        return tuple(self._machine(match, outputs) for match, outputs in owned)

    def _machine(self, match: Match, outputs: int) -> Machine:
        """One that wins by breaking an assumption is taken only if no other is found."""
        arena = self._arena_of(match)
        game = self._solved.get(match) or self._game(match, is_honest=False)
        game.robot_wins(UNLIMITED)
        machine, is_honest = arena.machine(game, outputs)
        if is_honest:
            return machine
        game = self._game(match, is_honest=True)
        wins, _ = game.robot_wins(self._won[match] + TUNING.work_for_honesty)
        return arena.machine(game, outputs)[0] if wins else machine
