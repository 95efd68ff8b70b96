"""Takes out of a route what no spec asks for: its tail, its actions and its open propositions."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

from ...checking.walks import allows
from ...model.budget import Budget, OutOfBudget
from ...model.limits import Limits
from ...model.problem import Problem
from ...model.route import Move, Route
from ...model.situations import Situations
from ...model.system import NONE, bits
from .judging import Judge


class Tuning(NamedTuple):
    work_on_the_end: int = 1_000_000  # 10 ms
    work_on_errands: int = 5_000_000  # more, since a needless action matters most to a robot
    work_on_propositions: int = 500_000  # a large rule book would use up any amount
    work_per_step: int = 200  # that is driven again


TUNING = Tuning()


def tidied(problem: Problem, route: Route, specs: Collection[int], limits: Limits) -> Route:
    """It keeps the specs, as the route does, and has no more steps."""
    tidying = _Tidying(problem, route, specs, limits)
    for stage, work in (
        (tidying.end_early, TUNING.work_on_the_end),
        (tidying.drop_errands, TUNING.work_on_errands),
        (tidying.clear_propositions, TUNING.work_on_propositions),
    ):
        with suppress(OutOfBudget):
            stage(Budget(work))
    return tidying.route


class _Tidying:
    def __init__(self, problem: Problem, route: Route, specs: Collection[int], limits: Limits) -> None:
        self.route = route
        self._problem = problem
        self._system = problem.system
        self._specs = specs
        self._limits = limits
        self._judge = Judge(problem, specs, limits)
        self._allows = cache(partial(allows, problem))

    def _adopt(self, route: Route | None, judge: Judge, budget: Budget) -> bool:
        if route is None or not judge.accepts(route, budget):
            return False
        self.route = route
        return True

    # The end of a finite plan

    def end_early(self, budget: Budget) -> None:
        """By bisection, since goals that are met mostly stay met. Then each earlier end has its try."""
        if self.route.cycle:
            return
        too_few = 0
        while too_few + 1 < len(self.route.prefix):
            steps = (too_few + len(self.route.prefix)) // 2
            if not self._adopt(self._first(steps), self._judge, budget):
                too_few = steps
        for steps in range(1, too_few):
            if self._adopt(self._first(steps), self._judge, budget):
                return

    def _first(self, steps: int) -> Route | None:
        """None if no plan can end there. A state with no label of its own ends one on that of an edge."""
        *driven, last = self.route.prefix[:steps]
        label = self._system.state_labels[last.state]
        if label == NONE:
            return Route([*driven, last], [])
        if not self._allows(label, last.true):
            return None
        return Route([*driven, last._replace(edge=NONE)], [])

    # Actions, and the trips that are made for them

    def drop_errands(self, budget: Budget) -> None:
        """From the last step back, since a needless action may be all that an earlier one is for."""
        if not isinstance(self._system.names, Situations):
            return
        for first in reversed(range(len(self.route.prefix) + len(self.route.cycle))):
            for moves, loop in self._without_an_errand(first, budget):
                budget.spend(TUNING.work_per_step * len(moves))
                if self._adopt(self._driven(moves, loop), self._judge, budget):
                    break

    def _without_an_errand(self, first: int, budget: Budget) -> Iterator[tuple[list[Move], int]]:
        """Moves, and the start of their cycle. The states after the change are yet to be worked out."""
        moves = self.route.prefix + self.route.cycle
        loop = len(self.route.prefix)
        driven = len(moves) if self.route.cycle else len(moves) - 1
        if first >= driven:
            return
        budget.spend(len(moves))
        move = moves[first]
        home = self._place(move.state)
        end = min(loop, driven) if first < loop else driven
        returns = (step + 1 for step in range(first, end) if self._destination(moves[step]) == home)
        back = next(returns, None)
        if back is not None and (first, back) != (loop, len(moves)):  # the cycle itself is no errand
            new_loop = loop - (back - first) if first < loop else loop
            yield moves[:first] + moves[back:], new_loop
        if self._system.action(move.edge) is not None:  # it may only pass the time
            plain = self._edge(move.state, self._destination(move), None)
            if plain is not None:
                yield [*moves[:first], move._replace(edge=plain), *moves[first + 1 :]], loop

    def _driven(self, moves: list[Move], loop: int) -> Route | None:
        """The same places and actions, with the values that they now lead to, if the world allows that."""
        system = self._system
        state = (self.route.prefix or self.route.cycle)[0].state
        driven = []
        for move in moves:
            edge: int | None = NONE
            if move.edge != NONE:
                edge = self._edge(state, self._destination(move), system.action(move.edge))
            if edge is None:
                return None
            label = system.state_labels[state] if edge == NONE else system.edge_labels[edge]
            # Inputs stay as they were, where the label allows that.
            yes, no = min(system.labels[label].cubes, key=lambda cube: _changes(cube, move.true))
            driven.append(Move(state, edge, yes | (move.true & ~no)))
            if edge != NONE:
                state = system.targets[edge]
        if loop < len(driven) and driven[loop].state != state:
            return None
        return Route(driven[:loop], driven[loop:])

    def _edge(self, state: int, place: int, action: str | None) -> int | None:
        system = self._system
        for edge in system.edges(state):
            if self._place(system.targets[edge]) == place and system.action(edge) == action:
                return edge
        return None

    def _destination(self, move: Move) -> int:
        return self._place(self._system.targets[move.edge])

    def _place(self, state: int) -> int:
        world = self._system.names
        assert isinstance(world, Situations)
        return world.places[state]

    # Open propositions

    def clear_propositions(self, budget: Budget) -> None:
        """Each at all steps at once, or else step by step. Clearing one may free another."""
        while True:
            before = self.route
            for bit, steps in self._optional(budget).items():
                judge = self._judge_of(bit, budget)
                if not self._adopt(self._cleared(bit, steps), judge, budget) and len(steps) > 1:
                    for step in reversed(steps):
                        self._adopt(self._cleared(bit, [step]), judge, budget)
            if self.route is before:
                return

    def _optional(self, budget: Budget) -> dict[int, list[int]]:
        """The steps at which each proposition is true, though the system allows it to be false."""
        steps_of: dict[int, list[int]] = {}
        for step, move in enumerate(self.route.prefix + self.route.cycle):
            for bit in bits(move.true):
                budget.spend(TUNING.work_per_step)
                if self._may_clear(move, bit):
                    steps_of.setdefault(bit, []).append(step)
        return steps_of

    def _may_clear(self, move: Move, bit: int) -> bool:
        system = self._system
        label = system.state_labels[move.state] if move.edge == NONE else system.edge_labels[move.edge]
        return self._allows(label, move.true & ~(1 << bit))

    def _cleared(self, bit: int, steps: list[int]) -> Route | None:
        moves = self.route.prefix + self.route.cycle
        for step in steps:
            if not self._may_clear(moves[step], bit):  # since another has been cleared
                return None
            moves[step] = moves[step]._replace(true=moves[step].true & ~(1 << bit))
        loop = len(self.route.prefix)
        return Route(moves[:loop], moves[loop:])

    def _judge_of(self, bit: int, budget: Budget) -> Judge:
        """Of the specs that read the proposition."""
        budget.spend(10 * len(self._specs))
        name = self._problem.props[bit]
        readers = [spec for spec in self._specs if name in self._problem.specs[spec]._props]
        return Judge(self._problem, readers, self._limits)


def _changes(cube: tuple[int, int], letter: int) -> int:
    yes, no = cube
    return (yes & ~letter | no & letter).bit_count()
