"""Gives a trace its best letters, edges and waits, by planning on a system that is the trace itself."""

from array import array
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from ..base.errors import UnsupportedError
from ..fleet.dispatch import planner_for
from ..logic.units import LONGEST_BOUND
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.route import Move, Route
from ..model.spec import Spec
from ..model.system import NONE, Columns, Label, TransitionSystem
from ..model.theory import Row
from ..model.timing import LONGEST, WAIT, Timing
from ..search.bounds import Bounds
from .arrivals import time_text
from .following import Fault, Followed


class Unsettled(Exception):
    """No limit was reached, but the search has no more to give. The arguments are its warnings."""


class Option(NamedTuple):
    """One way to take a step."""

    edge: int
    label: Label
    duration: int = 0  # WAIT for a wait of open length
    values: Row = ()  # of the signals, if the trace gives them

    def move(self, system: TransitionSystem, state: int, true: int, open_length: int = 1) -> Move:
        if not system.is_wait(self.edge):
            return Move(state, self.edge, true, values=self.values)
        wait = open_length if self.duration == WAIT else self.duration
        return Move(state, self.edge, true, wait, self.values)


def best_route(
    problem: Problem, followed: Followed, options: list[list[Option]], pinned: dict[int, int], limits: Limits
) -> Route | None:
    """The steps in `pinned` first arrive at their times."""
    on_chain, taken = _chain_problem(problem, followed, options, pinned)
    bounds = planner_for(on_chain, limits).best()
    route = bounds.route
    if not limits.stopped_by and _leaves_a_hard_spec_open(problem, bounds):
        raise Unsettled(*bounds.warnings)
    if route is None:
        return None
    missed = _missed_pin(on_chain, route, pinned)
    if missed is not None:
        if limits.stopped_by:
            return None
        raise Fault(f"step {missed}: the steps before it cannot bring it to {time_text(pinned[missed])}")
    own_props = (1 << len(problem.props)) - 1

    def original(move: Move) -> Move:
        state = followed.states[move.state]
        true = move.true & own_props
        if move.edge == NONE:  # the end of a finite trace
            way = next(way for way in options[-1] if allows(way.label, true))
            return Move(state, way.edge, true, values=way.values or move.values)
        way = taken[move.edge]
        return way.move(problem.system, state, true, move.wait)._replace(values=way.values or move.values)

    return Route(list(map(original, route.prefix)), list(map(original, route.cycle)))


def _leaves_a_hard_spec_open(problem: Problem, bounds: Bounds) -> bool:
    """No values were found that keep them all, and it is not proven that there are none."""
    if bounds.is_infeasible or bounds.is_loss_proven:
        return False
    if bounds.loss is None:
        return True
    cheapest = min((bounds.weights.least_prices[spec] for spec in problem.hard), default=None)
    return cheapest is not None and bounds.least_loss < cheapest <= bounds.loss


def leaves_time_open(ways: list[Option]) -> bool:
    durations = {way.duration for way in ways}
    return len(durations) > 1 or WAIT in durations


def allows(label: Label, true: int) -> bool:
    return any(true & yes == yes and not true & no for yes, no in label.cubes)


def _missed_pin(on_chain: Problem, route: Route, pinned: dict[int, int]) -> int | None:
    """The route's first moves are the trace's steps."""
    times = route.times(on_chain) or []
    return next((number for number, time in pinned.items() if times[number] != time), None)


def _chain_problem(
    problem: Problem, followed: Followed, options: list[list[Option]], pinned: dict[int, int]
) -> tuple[Problem, list[Option]]:
    """With the option that each of its edges stands for. Specs name some steps by propositions
    of their own.
    """
    has_clocks = bool(problem.timed or pinned)
    must_reach_the_end = problem.options.finite
    last = len(options) - 1
    marked = [*pinned, last] if must_reach_the_end else list(pinned)
    marks = {number: _unused_name(f"step_{number}", problem.props) for number in marked}
    props = (*problem.props, *marks.values())
    options = _marked(options, list(marks), len(problem.props))
    chain, taken = _as_system(problem, followed, options, props, has_clocks)
    specs = _softened_specs(problem)
    if must_reach_the_end:
        specs += (Spec(f"F {marks[last]}", hard=True),)
    origin = 0 if problem.history else problem.start_time
    for rank, number in enumerate(reversed(pinned)):
        # The earlier a step, the higher its priority, so that a fault names the first that cannot be on time.
        priority = problem.priorities[0] + 2 + rank
        specs += (Spec(_first_holds_at(marks[number], pinned[number] - origin), priority=priority),)
    # Waits and parallel edges may serve the specs equally well, and differ in cost.
    has_a_choice_of_times = any(map(leaves_time_open, options))
    has_a_choice_of_costs = any(len({_cost(problem.system, way) for way in ways}) > 1 for ways in options)
    settings = replace(problem.options, optimize=has_a_choice_of_times or has_a_choice_of_costs)
    # Given values have settled every comparison already.
    theory = None if options[0][0].values else problem.theory
    return replace(problem, system=chain, specs=specs, options=settings, props=props, theory=theory), taken


def _unused_name(name: str, taken: tuple[str, ...]) -> str:
    while name in taken:
        name += "_"
    return name


def _first_holds_at(mark: str, time: int) -> str:
    if time > LONGEST_BOUND:
        raise UnsupportedError(
            f"after {time_text(LONGEST_BOUND)}, a trace gives the time of every step or of none"
        )
    if time == 0:
        return f"F<=0ms {mark}"
    return f"(F<={time}ms {mark}) & (G<={time - 1}ms !{mark})"


def _marked(options: list[list[Option]], pinned: list[int], first_bit: int) -> list[list[Option]]:
    if not pinned:
        return options
    mark_of = {number: 1 << bit for bit, number in enumerate(pinned, first_bit)}
    every_mark = sum(mark_of.values())

    def marked(way: Option, mark: int) -> Option:
        cubes = tuple((yes | mark, no | (every_mark - mark)) for yes, no in way.label.cubes)
        return way._replace(label=way.label._replace(cubes=cubes))

    return [[marked(way, mark_of.get(number, 0)) for way in ways] for number, ways in enumerate(options)]


def _as_system(
    problem: Problem,
    followed: Followed,
    options: list[list[Option]],
    props: tuple[str, ...],
    has_clocks: bool,
) -> tuple[TransitionSystem, list[Option]]:
    """A state for each step and an edge for each option.

    Clocks read the states' own labels. Without clocks, only the last state's label allows a letter.
    """
    system = problem.system
    columns = Columns()
    labels = [Label(())]
    taken: list[Option] = []
    for number, ways in enumerate(options):
        following = followed.after(number)
        own_label = 0
        if following is None or has_clocks:
            own_label = len(labels)
            labels.append(Label(tuple(dict.fromkeys(cube for way in ways for cube in way.label.cubes))))
        if following is None:
            columns.add_state(own_label, [])
            continue
        edges = [(following, len(labels) + at, _cost(system, way)) for at, way in enumerate(ways)]
        columns.add_state(own_label, edges)
        labels += [way.label for way in ways]
        taken += ways
    chain = columns.system(props, labels, [0], range(len(options)))
    chain = replace(chain, sets=system.sets, acceptance=system.acceptance, timing=_timing(system, taken))
    return chain, taken


def _cost(system: TransitionSystem, way: Option) -> float:
    return 0 if way.edge == NONE else way.move(system, 0, 0).cost(system)


def _timing(system: TransitionSystem, taken: list[Option]) -> Timing | None:
    if system.timing is None:
        return None
    if any(way.duration > WAIT for way in taken):
        raise UnsupportedError(f"a trace that leaves something open cannot wait over {time_text(LONGEST)}")
    return Timing(array("I", (way.duration for way in taken)), None)


def _softened_specs(problem: Problem) -> tuple[Spec, ...]:
    """Hard specs outrank the rest, but may be broken, so that the verdict can name those that are."""
    specs = tuple(map(copy, problem.specs))
    for spec in specs:
        if spec.hard:
            spec.hard = False
            spec.reward = 1
            spec.priority = problem.priorities[0] + 1
    return specs
