"""Decides specs with several deadlines, by the orders in which those could be met.

If no order meets them all, they conflict. If one does, the rest of the mission is planned from where the last
deadline is met. That may fail where another order would not, so the answer can be "not yet".
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf

from ...model.budget import Budget, OutOfBudget
from ...model.problem import Problem, Step
from ...model.route import Move, Route
from ..abstraction.closure import MetricClosure
from ..abstraction.orienteering import Orienteering, Race
from ..witness import Witness
from .protocol import NOT_YET, Decider, Decision
from .shrinking import minimal


class Deadlines:
    name = "deadline orders"

    def __init__(self, closure: MetricClosure, decider_for: Callable[[Problem], Decider]) -> None:
        self.orienteering = Orienteering(closure)
        self._closure = closure
        self._decider_for = decider_for

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        timed = self.orienteering.timed(specs, budget)
        if not timed:
            return NOT_YET
        zones = self.orienteering.forbidding(specs)

        def race_for_all(among: Sequence[int]) -> Race:
            worth = {spec: 1 for spec in among if spec in timed}
            race = self.orienteering.race(worth, set(among) & set(zones), len(worth), budget)
            if not race.is_best:
                raise OutOfBudget
            return race

        race = race_for_all([*timed, *zones])
        if race.missed:
            conflict = minimal([*timed, *zones], lambda fewer: bool(race_for_all(fewer).missed))
            return Decision(conflicts=[frozenset(conflict)])
        witness = self.completed(race, specs, budget)
        if witness is not None and witness.specs >= set(specs):
            return Decision(witness)
        return Decision(near_miss=witness)

    def completed(self, race: Race, specs: Sequence[int], budget: Budget) -> Witness | None:
        """A plan that runs the race, and then keeps as many of the specs as is easily done."""
        closure = self._closure
        stops = [closure.problem.system.initial, *([place] for place in race.places)]
        walk = closure.walk(stops, race.blocked, count_steps=True)
        if walk.cost == inf:
            return None
        moves, last = closure.moves(walk.first, walk.edges)
        stopping = None
        route = closure.ended(moves, last)
        if route is not None:
            stopping = Witness(closure.problem, closure.limits, (), route)
            stopping.specs = frozenset(stopping.kept(specs))
            if len(stopping.specs) == len(specs):
                return stopping
        if not moves:
            return stopping
        return self._going_on(moves, last, specs, budget) or stopping

    def _going_on(
        self, moves: list[Move], state: int, specs: Sequence[int], budget: Budget
    ) -> Witness | None:
        problem = self._closure.problem
        past = (Step(move.state, None, problem.true_in(move.true)) for move in moves)
        rest = replace(
            problem, system=replace(problem.system, initial=[state]), history=(*problem.history, *past)
        )
        onward = self._decider_for(rest).decide(specs, budget).witness
        if onward is None:
            return None
        return Witness(
            problem, self._closure.limits, specs, Route(moves + onward.route.prefix, onward.route.cycle)
        )
