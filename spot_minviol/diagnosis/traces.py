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
from ..model.system import NONE, Columns, Label
from ..search.planner import Planner
from .following import Fault, Followed, follow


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
        require_automata(
            [spec for spec in problem.specs if spec.penalty is not None], problem.options.finite, limits
        )
        return _judged(problem, [*prefix, *cycle], len(prefix), limits)
    return Result(problem, "unknown", role="trace", stopped_by=limits.stopped_by)


def _judged(problem: Problem, steps: list[Any], loop: int, limits: Limits) -> Result:
    verdict = Result(problem, "infeasible", role="trace")
    try:
        _, states, _, loop = followed = follow(problem.system, steps, loop, limits)
        options = _options(problem, followed, limits)
    except Fault as fault:
        return replace(verdict, fault=str(fault))
    route = _only_word(problem, states, options, loop)
    if route is None or not is_fair(problem, route := on_cheapest_edges(problem, route, True)):
        route = _best_route(problem, states, options, loop, limits)
        route = route and on_cheapest_edges(problem, route, True)
    if route is None and limits.stopped_by:
        return replace(verdict, status="unknown", stopped_by=limits.stopped_by)
    if route is None:
        return replace(verdict, fault="the cycle does not meet the system's acceptance condition")
    scored = score(problem, route, limits.overtime())
    verdict = replace(verdict, route=route, score=scored, stopped_by=limits.stopped_by)
    if broken := [shown(problem.specs[spec].name) for spec in sorted(problem.hard - scored.satisfied)]:
        if limits.stopped_by:  # other values of the open propositions might keep them
            return Result(problem, "unknown", role="trace", stopped_by=limits.stopped_by)
        return replace(verdict, fault=f"it breaks the hard spec{'s' * (len(broken) > 1)} {', '.join(broken)}")
    return replace(verdict, status="feasible")


def _options(problem: Problem, followed: Followed, limits: Limits) -> list[list[Option]]:
    system, (steps, states, actions, loop), options = problem.system, followed, []
    bit = {name: 1 << at for at, name in enumerate(problem.props)}

    compared = {name for spec in problem.specs for name in spec._comparisons}
    derived = sum(bit[name] for name in system.props if name in compared or members_of(system, name))
    derived *= NONE not in system.state_labels if derived else 0

    def name(state: int) -> str:
        return shown(name_text(system.names[state]))

    if states[0] not in system.initial:
        raise Fault(f"step 0: {name(states[0])} is not an initial state")
    for number, (step, state) in enumerate(zip(steps, states, strict=True)):
        if number % 1024 == 1023:
            limits.poll()
        following = number + 1 if number + 1 < len(steps) else loop
        edges = sorted(system.edges(state), key=system.cost)
        if following < len(steps):
            edges = [edge for edge in edges if system.targets[edge] == states[following]]
            edges = [edge for edge in edges if actions[number] in (None, system.action(edge))]
            if not edges:
                where = (
                    f"step {following}"
                    if following > number
                    else f"step {number + 1}, back to the cycle's start"
                )
                named = f"named {shown(actions[number])} " * (actions[number] is not None)
                raise Fault(
                    f"{where}: the system has no edge {named}from {name(state)} to {name(states[following])}"
                )
        elif system.state_labels[state] != NONE:
            edges = [NONE]
        # The step may have been saved for a mission that read other derived propositions.
        true = sum(bit.get(name, 0) for name in set(step.true)) if isinstance(step, Step) else None
        if true is not None and derived:
            true = true & ~derived | system.labels[system.state_labels[state]].cubes[0][0] & derived
        labels: dict[Label, int] = {}
        for edge in edges:
            label = system.labels[system.state_labels[state] if edge == NONE else system.edge_labels[edge]]
            if (label := _narrowed(problem, label, true)).cubes:
                labels.setdefault(label, edge)
        if not labels:
            holding = ", ".join(step.true) or "no proposition" if isinstance(step, Step) else "any letter"
            raise Fault(f"step {number}: the system does not allow {holding} at {name(state)}")
        options.append([Option(edge, label) for label, edge in labels.items()])
    return options


def _narrowed(problem: Problem, label: Label, true: int | None) -> Label:
    cubes = [(yes, no | problem.always_false) for yes, no in label.cubes]
    if true is not None:
        fits = any(true & yes == yes and not true & no for yes, no in cubes)
        cubes = [(true, (1 << len(problem.props)) - 1 - true)] * fits
    return Label(tuple(cubes), label.marks)


def _only_word(problem: Problem, states: list[int], options: list[list[Option]], loop: int) -> Route | None:
    """A route, if the trace leaves no choice of letters."""
    moves = []
    for state, ways in zip(states, options, strict=True):
        (yes, no), *others = {cube for way in ways for cube in way.label.cubes}
        if others or (yes | no).bit_count() < len(problem.props):
            return None
        moves.append(Move(state, ways[0].edge, yes))
    return Route(moves[:loop], moves[loop:])


def _best_route(
    problem: Problem, states: list[int], options: list[list[Option]], loop: int, limits: Limits
) -> Route | None:
    """Plans on a system that is the trace itself. Hard specs outrank the rest, but may be broken."""
    columns, labels, edges = Columns(), [Label(())], []  # a finite plan cannot stop on the first label
    for number, ways in enumerate(options):
        following = number + 1 if number + 1 < len(states) else loop
        if following == len(states):
            labels.append(Label(tuple(cube for way in ways for cube in way.label.cubes)))
            columns.add_state(len(labels) - 1, [])
            continue
        columns.add_state(0, [(following, len(labels) + at, 1) for at in range(len(ways))])
        labels += [way.label for way in ways]
        edges += [way.edge for way in ways]
    chain = columns.system(problem.props, labels, [0], range(len(states)))
    chain = replace(chain, sets=problem.system.sets, acceptance=problem.system.acceptance)
    specs = tuple(map(copy, problem.specs))
    for spec in specs:
        if spec.hard:
            spec.hard, spec.reward, spec.priority = False, 1, problem.priorities[0] + 1
    settings = replace(problem.options, optimize=False)
    route = Planner(replace(problem, system=chain, specs=specs, options=settings), limits).best().route
    if route is None:
        return None

    def original(move: Move) -> Move:
        if move.edge != NONE:
            return Move(states[move.state], edges[move.edge], move.true)
        edge = next(way.edge for way in options[-1] if _narrowed(problem, way.label, move.true).cubes)
        return Move(states[move.state], edge, move.true)

    return Route(list(map(original, route.prefix)), list(map(original, route.cycle)))
