"""Scores a trace that was made elsewhere."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

from ..automata.translation import require_automata
from ..base.errors import InputError, shown
from ..checking.parallel import on_cheapest_edges
from ..checking.scoring import score
from ..checking.walks import is_fair
from ..model.derived import members_of
from ..model.limits import Limits
from ..model.names import name_text
from ..model.problem import Problem, Step
from ..model.result import Result
from ..model.route import Move, Route
from ..model.spec import Spec
from ..model.system import NONE, Columns, Label, TransitionSystem
from ..search.planner import Planner
from .following import Fault, Followed, follow

_STEPS_BETWEEN_POLLS = 1024


class Option(NamedTuple):
    """One way to take a step."""

    edge: int
    label: Label


def check_trace(problem: Problem, prefix: Sequence[Any], cycle: Sequence[Any], limits: Limits) -> Result:
    """Steps are state names, or Steps, which also fix the propositions. Open ones get their best values."""
    if problem.options.finite and (cycle or not prefix):
        raise InputError("a finite trace has at least one state, and no cycle")
    if not problem.options.finite and not cycle:
        raise InputError("the trace has no cycle; add one, as in 'dock; cycle{a; b}', or check it as finite")
    with limits.stoppable():
        with_penalties = [spec for spec in problem.specs if spec.penalty is not None]
        require_automata(with_penalties, problem.options.finite, limits)
        return _judged(problem, [*prefix, *cycle], len(prefix), limits)
    return _unknown(problem, limits)


def _unknown(problem: Problem, limits: Limits) -> Result:
    return Result(problem, "unknown", role="trace", stopped_by=limits.stopped_by)


def _judged(problem: Problem, steps: list[Any], loop: int, limits: Limits) -> Result:
    verdict = Result(problem, "infeasible", role="trace")
    try:
        followed = follow(problem.system, steps, loop, limits)
        options = _options(problem, followed, limits)
    except Fault as fault:
        return replace(verdict, fault=str(fault))
    route = _fair_route(problem, followed, options, limits)
    if route is None and limits.stopped_by:
        return _unknown(problem, limits)
    if route is None:
        return replace(verdict, fault="the cycle does not meet the system's acceptance condition")
    scored = score(problem, route, limits.overtime())
    verdict = replace(verdict, route=route, score=scored, stopped_by=limits.stopped_by)
    broken = [shown(problem.specs[spec].name) for spec in sorted(problem.hard - scored.satisfied)]
    if not broken:
        return replace(verdict, status="feasible")
    if limits.stopped_by:  # other values of the open propositions might keep them
        return _unknown(problem, limits)
    noun = "spec" if len(broken) == 1 else "specs"
    return replace(verdict, fault=f"it breaks the hard {noun} {', '.join(broken)}")


def _options(problem: Problem, followed: Followed, limits: Limits) -> list[list[Option]]:
    """For each step, the ways to take it, of which there is at least one."""
    system = problem.system
    if followed.states[0] not in system.initial:
        raise Fault(f"step 0: {_name(system, followed.states[0])} is not an initial state")
    bit_of = {name: 1 << at for at, name in enumerate(problem.props)}
    derived = _derived_mask(problem, bit_of)
    options = []
    for number, (step, state) in enumerate(zip(followed.steps, followed.states, strict=True)):
        if (number + 1) % _STEPS_BETWEEN_POLLS == 0:
            limits.poll()
        edges = _edges_of_step(system, followed, number)
        true = None
        if isinstance(step, Step):
            true = sum(bit_of.get(name, 0) for name in set(step.true))
            if derived:
                # The step may have been saved for a mission that read other derived propositions.
                true_in_state = system.labels[system.state_labels[state]].cubes[0][0]
                true = (true & ~derived) | (true_in_state & derived)
        ways = _ways_to_read(problem, state, edges, true)
        if not ways:
            raise Fault(
                f"step {number}: the system does not allow {_letter_text(step)} at {_name(system, state)}"
            )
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


def _next_step(followed: Followed, number: int) -> int | None:
    """None after the last step of a finite trace."""
    if number + 1 < len(followed.states):
        return number + 1
    return followed.loop if followed.loop < len(followed.states) else None


def _edges_of_step(system: TransitionSystem, followed: Followed, number: int) -> list[int]:
    """The cheapest first. A finite trace ends by reading its state's label, or else any of its edges'."""
    state = followed.states[number]
    edges = sorted(system.edges(state), key=system.cost)
    following = _next_step(followed, number)
    if following is None:
        return edges if system.state_labels[state] == NONE else [NONE]
    target = followed.states[following]
    action = followed.actions[number]
    edges = [edge for edge in edges if system.targets[edge] == target]
    if action is not None:
        edges = [edge for edge in edges if system.action(edge) == action]
    if edges:
        return edges
    where = f"step {number + 1}"
    if following <= number:
        where += ", back to the cycle's start"
    missing = "edge" if action is None else f"edge named {shown(action)}"
    raise Fault(
        f"{where}: the system has no {missing} from {_name(system, state)} to {_name(system, target)}"
    )


def _ways_to_read(problem: Problem, state: int, edges: list[int], true: int | None) -> list[Option]:
    """Specs cannot tell edges with the same label apart, so the first of them stands for all."""
    system = problem.system
    first_edges: dict[Label, int] = {}
    for edge in edges:
        label_number = system.state_labels[state] if edge == NONE else system.edge_labels[edge]
        label = _narrowed(problem, system.labels[label_number], true)
        if label.cubes:
            first_edges.setdefault(label, edge)
    return [Option(edge, label) for label, edge in first_edges.items()]


def _narrowed(problem: Problem, label: Label, true: int | None) -> Label:
    """What is left of the label if exactly the propositions in `true` hold. None leaves them open."""
    cubes = tuple((yes, no | problem.always_false) for yes, no in label.cubes)
    if true is None:
        return Label(cubes, label.marks)
    if not any(true & yes == yes and not true & no for yes, no in cubes):
        return Label((), label.marks)
    every_prop = (1 << len(problem.props)) - 1
    return Label(((true, every_prop - true),), label.marks)


def _name(system: TransitionSystem, state: int) -> str:
    return shown(name_text(system.names[state]))


def _letter_text(step: Any) -> str:
    if not isinstance(step, Step):
        return "any letter"
    return ", ".join(step.true) or "no proposition"


def _fair_route(
    problem: Problem, followed: Followed, options: list[list[Option]], limits: Limits
) -> Route | None:
    """The best way to take the steps that meets the system's acceptance condition."""
    route = _only_word(problem, followed, options)
    if route is not None:
        # Specs judge only the word, so no other choice of edges scores better.
        route = on_cheapest_edges(problem, route, True)
        if is_fair(problem, route):
            return route
    route = _best_route(problem, followed, options, limits)
    if route is None:
        return None
    return on_cheapest_edges(problem, route, True)


def _only_word(problem: Problem, followed: Followed, options: list[list[Option]]) -> Route | None:
    """A route, if the trace leaves no choice of letters."""
    moves = []
    for state, ways in zip(followed.states, options, strict=True):
        cubes = {cube for way in ways for cube in way.label.cubes}
        if len(cubes) > 1:
            return None
        yes, no = cubes.pop()
        if (yes | no).bit_count() < len(problem.props):
            return None
        moves.append(Move(state, ways[0].edge, yes))
    return Route(moves[: followed.loop], moves[followed.loop :])


def _best_route(
    problem: Problem, followed: Followed, options: list[list[Option]], limits: Limits
) -> Route | None:
    """Plans on a system that is the trace itself."""
    chain, original_edges = _as_system(problem, followed, options)
    settings = replace(problem.options, optimize=False)
    on_chain = replace(problem, system=chain, specs=_softened_specs(problem), options=settings)
    route = Planner(on_chain, limits).best().route
    if route is None:
        return None

    def original(move: Move) -> Move:
        if move.edge == NONE:  # the end of a finite trace
            edge = next(way.edge for way in options[-1] if _narrowed(problem, way.label, move.true).cubes)
        else:
            edge = original_edges[move.edge]
        return Move(followed.states[move.state], edge, move.true)

    return Route(list(map(original, route.prefix)), list(map(original, route.cycle)))


def _as_system(
    problem: Problem, followed: Followed, options: list[list[Option]]
) -> tuple[TransitionSystem, list[int]]:
    """A state for each step and an edge for each option, with the real edge that each stands for."""
    columns = Columns()
    # Only the last state's label allows a letter, so a finite plan cannot stop sooner.
    labels = [Label(())]
    original_edges = []
    for number, ways in enumerate(options):
        following = _next_step(followed, number)
        if following is None:
            labels.append(Label(tuple(cube for way in ways for cube in way.label.cubes)))
            columns.add_state(len(labels) - 1, [])
        else:
            columns.add_state(0, [(following, len(labels) + at, 1) for at in range(len(ways))])
            labels += [way.label for way in ways]
            original_edges += [way.edge for way in ways]
    chain = columns.system(problem.props, labels, [0], range(len(options)))
    chain = replace(chain, sets=problem.system.sets, acceptance=problem.system.acceptance)
    return chain, original_edges


def _softened_specs(problem: Problem) -> tuple[Spec, ...]:
    """Hard specs outrank the rest, but may be broken, so that the verdict can name those that are."""
    specs = tuple(map(copy, problem.specs))
    for spec in specs:
        if spec.hard:
            spec.hard = False
            spec.reward = 1
            spec.priority = problem.priorities[0] + 1
    return specs
