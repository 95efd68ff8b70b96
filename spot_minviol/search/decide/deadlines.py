"""Decides specs with several deadlines, by the orders in which those could be met.

If no order meets them all, they conflict. If one does, the rest of the mission is planned from where the last
deadline is met. That may fail where another order would not, so the answer can be "not yet".
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf

from ... import _core
from ...model.budget import Budget, OutOfBudget
from ...model.problem import Problem, Step
from ...model.route import Move, Route
from ..abstraction.closure import MetricClosure
from ..abstraction.orienteering import Itinerary, Orienteering
from ..witness import Witness
from .protocol import NOT_YET, Decider, Decision
from .shrinking import minimal

# The same walk, with waits that make it keep some specs. None if there are none such.
Schedule = Callable[[Route, Sequence[int]], Route | None]


class Deadlines:
    name = "deadline orders"

    def __init__(
        self,
        problem: Problem,
        closure: MetricClosure,
        decider_for: Callable[[Problem], Decider],
        schedule: Schedule,
    ) -> None:
        """The closure, and what the deciders are asked, are of the problem's untimed relaxation."""
        self.orienteering = Orienteering(problem, closure)
        self._problem = problem
        self._closure = closure
        self._decider_for = decider_for
        self._schedule = schedule

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        orienteering = self.orienteering
        goals = orienteering.goals(specs, (), budget)
        if not goals:
            return NOT_YET
        zones = orienteering.forbidding(specs)

        def order_for(among: Sequence[int]) -> Itinerary | None:
            chosen = set(among)
            wanted = [goal for goal in goals if goal.spec in chosen]
            race = orienteering.race(orienteering.entry(wanted, {}, chosen.intersection(zones)), budget)
            if race.itinerary is None and not race.is_best:
                raise OutOfBudget
            return race.itinerary

        involved = list(dict.fromkeys([*(goal.spec for goal in goals), *zones]))
        itinerary = order_for(involved)
        if itinerary is None:
            return Decision(conflicts=[frozenset(minimal(involved, lambda fewer: order_for(fewer) is None))])
        witness = self.completed(itinerary, specs, budget)
        if witness is not None and witness.specs >= set(specs):
            return Decision(witness)
        return Decision(near_miss=witness)

    def completed(
        self, itinerary: Itinerary, specs: Sequence[int], budget: Budget, is_thrifty: bool = False
    ) -> Witness | None:
        """A plan that follows the itinerary, and then keeps as many of the specs as is easily done.

        It takes the quickest paths, or if it is thrifty the cheapest.
        """
        closure = self._closure
        if is_thrifty:
            paths = closure.paths(itinerary.blocked, count_steps=False)
        else:
            paths = self.orienteering.courses.quickest_paths(itinerary.blocked)
        stops = [closure.problem.system.initial, *([place] for place in itinerary.places)]
        if itinerary.end:
            stops.append(list(itinerary.end))
        walk: _core.Walk = paths.walk(stops, paths, [], 1, closure.limits.poll)
        if walk.cost == inf:
            return None
        moves, last = closure.moves(walk.first, walk.edges)
        if any(itinerary.not_before):
            moves = self._with_waits(moves, walk.first, itinerary)
        stopping = self._judged(closure.ended(moves, last), specs)
        if not moves or (stopping is not None and len(stopping.specs) == len(specs)):
            return stopping
        going_on = self._judged(self._going_on(moves, last, specs, budget), specs)
        return max(filter(None, (going_on, stopping)), key=lambda each: len(each.specs), default=None)

    def _with_waits(self, moves: list[Move], state: int, itinerary: Itinerary) -> list[Move]:
        """It waits for each window at its place, or else at the last state of that leg that allows it."""
        system = self._problem.system
        ahead = iter(moves)
        timed: list[Move] = []
        now = 0
        for place, opens in zip(itinerary.places, itinerary.not_before, strict=True):
            passed = [(len(timed), state)]
            while state != place:
                timed.append(next(ahead))
                now += timed[-1].duration(system)
                state = system.targets[timed[-1].edge]
                passed.append((len(timed), state))
            for position, resting in reversed(passed) if now < opens else ():
                waits = self._closure.waits(resting, opens - now)
                if waits:
                    timed[position:position] = waits
                    now = opens
                    break
        return [*timed, *ahead]

    def _judged(self, route: Route | None, specs: Sequence[int]) -> Witness | None:
        """On the real problem. Where it breaks a timed spec, other waits may mend that."""
        if route is None or route.has_an_instant_cycle(self._problem.system):
            return None
        witness = self._witness(route, specs)
        broken = set(specs) - witness.specs
        if not broken or not broken <= self._problem.timed:
            return witness
        scheduled = self._schedule(route, specs)
        return witness if scheduled is None else self._witness(scheduled, specs)

    def _witness(self, route: Route, specs: Sequence[int]) -> Witness:
        witness = Witness(self._problem, self._closure.limits, (), route)
        witness.specs = frozenset(witness.kept(specs))
        return witness

    def _going_on(self, moves: list[Move], state: int, specs: Sequence[int], budget: Budget) -> Route | None:
        problem = self._closure.problem
        past = (Step(move.state, None, problem.true_in(move.true)) for move in moves)
        rest = replace(
            problem, system=replace(problem.system, initial=[state]), history=(*problem.history, *past)
        )
        onward = self._decider_for(rest).decide(specs, budget).witness
        if onward is None:
            return None
        return Route(moves + onward.route.prefix, onward.route.cycle)
