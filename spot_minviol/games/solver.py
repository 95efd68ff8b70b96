"""Whether some guarantees can be kept against every environment, and by which machines.

Rules that share no output are separate games. A side game has only the assumptions near it, so what it wins
is won. What it loses is played again in the central game, unless the other assumptions cannot matter.
"""

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from .. import _core
from ..model.budget import UNLIMITED, Budget, OutOfBudget
from ..model.limits import Limits, Stop
from ..model.machine import Machine
from ..model.problem import Problem
from ..model.spec import Spec
from ..model.system import free_system
from .arena import Arena, Manner
from .rules import Group, Rule, Rules, in_order, merged


class Tuning(NamedTuple):
    games_kept: int = 3  # of the open ones, which go on where they stopped, and of the won. Each may be large
    work_per_rule: int = 2_000  # to set a game up
    work_unpruned: int = 10_000_000  # to play a won game again with all its moves, for a better strategy
    work_for_honesty: int = 50_000_000  # beyond what the same game took with every means allowed
    time_held_back: float = 3 / 4  # of what a timeout leaves, from each search for a better strategy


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
        self._open: dict[Match, tuple[_core.Game, int]] = {}  # with the work so far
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
        game, work = self._open.pop(match) if match in self._open else (self._game(match), 0)
        wins, more_work = game.robot_wins(min(budget.left, UNLIMITED))
        budget.left -= more_work
        work += more_work
        if wins is None:
            self._keep_open(match, game, work)
            raise OutOfBudget
        if not wins:
            self._lost.append(match)
            return False
        self._won[match] = work
        self._solved[match] = game
        if len(self._solved) > TUNING.games_kept:
            del self._solved[min(self._solved, key=lambda each: len(each.group.rules))]
        return True

    def _keep_open(self, match: Match, game: _core.Game, work: int) -> None:
        if len(self._open) >= TUNING.games_kept:
            del self._open[min(self._open, key=lambda each: self._open[each][1])]
        self._open[match] = game, work

    def _game(self, match: Match, is_honest: bool = False, is_pruned: bool = True) -> _core.Game:
        assumptions = self.rules.assumptions if match.is_central else self.rules.assumptions_near(match.group)
        # With nothing assumed, to spoil a guarantee is to lose.
        manner = Manner(is_honest or not assumptions, is_pruned)
        return self._arena_of(match).game(in_order([*assumptions, *match.group.rules]), manner)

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
        """The machine of a pruned game may answer requests that were never made, and that of a dishonest
        one may win by breaking an assumption. Each is taken only if no better one is found.
        """
        arena = self._arena_of(match)
        wins_honestly = None
        if self._won[match] < TUNING.work_unpruned:
            game = self._game(match, is_honest=True, is_pruned=False)
            wins_honestly = self._wins_in_time(game, TUNING.work_unpruned)
            if wins_honestly:
                return arena.machine(game, outputs)[0]
        game = self._solved.get(match) or self._game(match)
        game.robot_wins(UNLIMITED)
        machine, is_honest = arena.machine(game, outputs)
        if is_honest or wins_honestly is False:
            return machine
        game = self._game(match, is_honest=True)
        wins_honestly = self._wins_in_time(game, self._won[match] + TUNING.work_for_honesty)
        return arena.machine(game, outputs)[0] if wins_honestly else machine

    def _wins_in_time(self, game: _core.Game, work: int) -> bool | None:
        """None at a limit too, which must not cost the strategy that there is."""
        with suppress(Stop), self._limits.holding_back(TUNING.time_held_back):
            return game.robot_wins(work)[0]
        return None
