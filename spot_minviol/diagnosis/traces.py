"""Scores a trace that was made elsewhere."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..automata.translation import require_automata
from ..base.errors import Error, InputError, shown
from ..checking.parallel import on_cheapest_edges
from ..checking.scoring import score
from ..checking.values import has_true_values
from ..checking.walks import is_fair
from ..model.derived import members_of
from ..model.limits import Limits
from ..model.meaning import CHOSEN_INPUTS
from ..model.names import name_text
from ..model.problem import Problem, Step
from ..model.result import Result
from ..model.route import Route
from ..model.system import NONE, Label, TransitionSystem
from ..model.team import team_of
from ..model.team_values import team_with_worlds
from .arrivals import OPEN, arrivals_of, edges_that_last, split_times
from .chain import Option, Unsettled, best_route, leaves_time_open
from .following import Fault, Followed, follow
from .observations import Observation, Trace

_STEPS_BETWEEN_POLLS = 1024


def check_trace(problem: Problem, prefix: Sequence[Any], cycle: Sequence[Any], limits: Limits) -> Result:
    """Steps are state names, or else Steps or dicts, which fix more. What is open gets its best values."""
    if problem.options.finite and (cycle or not prefix):
        raise InputError("a finite trace has at least one state, and no cycle")
    if not problem.options.finite and not cycle:
        raise InputError("the trace has no cycle; add one, as in 'dock; cycle{a; b}', or check it as finite")
    with limits.stoppable():
        with_penalties = [spec for spec in problem.specs if spec.penalty is not None]
        require_automata(with_penalties, problem.options.finite, limits)
        trace = Trace(problem, [*prefix, *cycle], len(prefix))
        if trace.is_a_log:
            warnings = tuple(text for text in problem.warnings if not text.startswith(CHOSEN_INPUTS))
            problem = replace(problem, warnings=warnings)
        verdict = _judged(problem, trace, len(prefix), limits)
        doubts = (*verdict.own_warnings, *trace.warnings, *_about_actions(problem, trace, verdict.route))
        return replace(verdict, own_warnings=doubts)
    return _unknown(problem, limits)


def _about_actions(problem: Problem, trace: Trace, route: Route | None) -> list[str]:
    team = team_with_worlds(problem.system)
    if team is None or route is None:
        return []
    from .following_robots import replaced_actions

    return replaced_actions(problem.system, team, trace.steps, route)


def _unknown(problem: Problem, limits: Limits) -> Result:
    return Result(problem, "unknown", role="trace", stopped_by=limits.stopped_by)


def _judged(problem: Problem, trace: Trace, loop: int, limits: Limits) -> Result:
    steps, written = split_times(problem.system, trace.steps)
    if problem.system.timing is None:
        return _judged_at(problem, trace, steps, loop, None, limits)
    verdict = _judged_at(problem, trace, steps, loop, written, limits)
    if verdict.route is not None or verdict.fault is None or problem.timed or written:
        return verdict
    # No spec reads the times that Steps bring along, so a plan stays one on a system whose durations differ.
    retimed = _judged_at(problem, trace, steps, loop, None, limits)
    if retimed.route is None:
        return retimed
    return replace(retimed, own_warnings=(f"The times are the system's, not the plan's ({verdict.fault}).",))


def _judged_at(
    problem: Problem,
    trace: Trace,
    steps: list[Any],
    loop: int,
    written: dict[int, int] | None,
    limits: Limits,
) -> Result:
    """At the `written` times and those of the Steps. With None, at any."""
    verdict = Result(problem, "infeasible", role="trace")
    try:
        followed, observations = trace.observed(_followed(problem.system, steps, loop, limits))
        arrivals = OPEN if written is None else arrivals_of(problem, steps, loop, written)
        arrivals = arrivals.unrolled(len(steps), loop, len(followed.steps))
        options = _options(problem, followed, observations, arrivals.lengths, limits)
        if _is_instant(problem, options[followed.loop :]):
            raise Fault("the cycle takes no time")
        route = _fair_route(problem, followed, options, arrivals.pinned, limits)
        if route is not None and max(arrivals.pinned, default=0) > loop:
            arrivals = arrivals.for_every_pass(
                route.times(problem) or [], loop, list(map(leaves_time_open, options))
            )
            arrivals = arrivals.unrolled(len(steps), loop, len(followed.steps))
            options = _options(problem, followed, observations, arrivals.lengths, limits)
            route = _fair_route(problem, followed, options, arrivals.pinned, limits)
    except Fault as fault:
        return replace(verdict, fault=str(fault))
    except Unsettled as doubt:
        return replace(_unknown(problem, limits), own_warnings=doubt.args)
    if route is None and limits.stopped_by:
        return _unknown(problem, limits)
    if route is None:
        return replace(verdict, fault="the cycle does not meet the system's acceptance condition")
    if not has_true_values(problem, route):
        raise Error("the trace's values do not bear out its comparisons; this is a bug in spot_minviol")
    scored = score(problem, route, limits.overtime())
    verdict = replace(verdict, route=route, score=scored, stopped_by=limits.stopped_by)
    broken = [shown(problem.specs[spec].name) for spec in sorted(problem.hard - scored.satisfied)]
    if not broken:
        return replace(verdict, status="feasible")
    if limits.stopped_by:  # other values of the open propositions might keep them
        return _unknown(problem, limits)
    noun = "spec" if len(broken) == 1 else "specs"
    return replace(verdict, fault=f"it breaks the hard {noun} {', '.join(broken)}")


def _followed(system: TransitionSystem, steps: list[Any], loop: int, limits: Limits) -> Followed:
    team = team_of(system)
    if team and team.has_worlds:
        from .following_robots import follow_robots

        return follow_robots(system, team, steps, loop, limits)
    return follow(system, steps, loop, limits)


def _options(
    problem: Problem,
    followed: Followed,
    observations: list[Observation],
    lengths: dict[int, int],
    limits: Limits,
) -> list[list[Option]]:
    """For each step, the ways to take it, of which there is at least one."""
    system = problem.system
    if followed.states[0] not in system.initial:
        raise Fault(f"step 0: {_name(system, followed.states[0])} is not an initial state")
    bit_of = {name: 1 << at for at, name in enumerate(problem.props)}
    derived = _derived_mask(problem, bit_of)
    every_prop = (1 << len(problem.props)) - 1
    options = []
    for number, (step, state) in enumerate(zip(followed.steps, followed.states, strict=True)):
        if (number + 1) % _STEPS_BETWEEN_POLLS == 0:
            limits.poll()
        edges = _edges_of_step(system, followed, number, lengths.get(number))
        seen = observations[number]
        if isinstance(step, Step):
            true = sum(bit_of.get(name, 0) for name in set(step.true))
            if derived:
                # The step may have been saved for a mission that read other derived propositions.
                true_in_state = system.labels[system.state_labels[state]].cubes[0][0]
                true = (true & ~derived) | (true_in_state & derived)
            true = (true & ~seen.false) | seen.true
            seen = Observation(true, every_prop & ~true, seen.values)
        ways = _ways_to_read(problem, state, edges, seen, lengths.get(number))
        if not ways:
            letter = _letter_text(step, seen)
            raise Fault(f"step {number}: the system does not allow {letter} at {_name(system, state)}")
        options.append(ways)
    return options


def _derived_mask(problem: Problem, bit_of: dict[str, int]) -> int:
    """The comparisons, any_x and all_x, if they can be read off the states' own labels."""
    system = problem.system
    compared = {name for spec in problem.specs for name in spec._comparisons}
    mask = sum(bit_of[name] for name in system.props if name in compared or members_of(system, name))
    if mask and NONE in system.state_labels:
        return 0
    return mask


def _edges_of_step(
    system: TransitionSystem, followed: Followed, number: int, length: int | None
) -> list[int]:
    """The cheapest first. A finite trace ends by reading its state's label, or else any of its edges'."""
    state = followed.states[number]
    edges = sorted(system.edges(state), key=system.cost)
    following = followed.after(number)
    if following is None:
        return edges if system.state_labels[state] == NONE else [NONE]
    target = followed.states[following]
    action = followed.actions[number]
    edges = [edge for edge in edges if system.targets[edge] == target]
    if action is not None:
        edges = [edge for edge in edges if system.action(edge) == action]
    if edges and length is None:
        return edges
    where = f"step {number + 1}"
    if following <= number:
        where += ", back to the cycle's start"
    way = f"from {_name(system, state)} to {_name(system, target)}"
    if edges and length is not None:
        edges = edges_that_last(system, edges, length, f"{where}: the step {way}")
        return sorted(edges, key=lambda edge: system.cost(edge) * (length if system.is_wait(edge) else 1))
    missing = "edge" if action is None else f"edge named {shown(action)}"
    raise Fault(f"{where}: the system has no {missing} {way}")


def _ways_to_read(
    problem: Problem, state: int, edges: list[int], seen: Observation, length: int | None
) -> list[Option]:
    """Specs cannot tell edges with the same label and duration apart, so the first stands for all."""
    system = problem.system
    ways: dict[tuple[Label, int], Option] = {}
    for edge in edges:
        label_number = system.state_labels[state] if edge == NONE else system.edge_labels[edge]
        label = _narrowed(problem, system.labels[label_number], seen)
        duration = _duration(system, edge) if length is None else length
        if label.cubes:
            ways.setdefault((label, duration), Option(edge, label, duration, seen.values))
    return list(ways.values())


def _duration(system: TransitionSystem, edge: int) -> int:
    if system.timing is None or edge == NONE:
        return 0
    return system.timing.durations[edge]


def _narrowed(problem: Problem, label: Label, seen: Observation) -> Label:
    """What is left of the label beside the propositions that the step fixes."""
    cubes = ((yes | seen.true, no | seen.false | problem.always_false) for yes, no in label.cubes)
    return Label(tuple(dict.fromkeys((yes, no) for yes, no in cubes if not yes & no)), label.marks)


def _name(system: TransitionSystem, state: int) -> str:
    return shown(name_text(system.names[state]))


def _letter_text(step: Any, seen: Observation) -> str:
    if not isinstance(step, Step):
        return "the values that are given" if seen.true or seen.false else "any letter"
    return ", ".join(step.true) or "no proposition"


def _fair_route(
    problem: Problem, followed: Followed, options: list[list[Option]], pinned: dict[int, int], limits: Limits
) -> Route | None:
    """The best way to take the steps that meets the system's acceptance condition."""
    route = None if pinned else _only_word(problem, followed, options)
    if route is not None:
        # Specs judge only the word, so no other choice of edges scores better.
        route = on_cheapest_edges(problem, route, True)
        if is_fair(problem, route):
            return route
    route = best_route(problem, followed, options, pinned, limits)
    if route is None:
        return None
    return on_cheapest_edges(problem, route, True)


def _only_word(problem: Problem, followed: Followed, options: list[list[Option]]) -> Route | None:
    """A route, if the trace leaves no choice of letters, nor of times that matter."""
    moves = []
    for state, ways in zip(followed.states, options, strict=True):
        cubes = {cube for way in ways for cube in way.label.cubes}
        if len(cubes) > 1:
            return None
        yes, no = cubes.pop()
        if (yes | no).bit_count() < len(problem.props):
            return None
        if problem.theory and not ways[0].values:
            return None
        if problem.timed and leaves_time_open(ways):
            return None
        moves.append(ways[0].move(problem.system, state, yes))
    if _is_instant(problem, [ways[:1] for ways in options[followed.loop :]]):
        return None
    return Route(moves[: followed.loop], moves[followed.loop :])


def _is_instant(problem: Problem, cycle: list[list[Option]]) -> bool:
    """Whether there is a cycle, and none of these ways round it takes any time."""
    if not problem.cycle_must_take_time or not cycle:
        return False
    return not any(way.duration for ways in cycle for way in ways)
