"""How long each recurring goal has waited, and plans that head straight for the one that has waited longest.

A *recurring goal* is an acceptance set that a kept spec's automaton could miss.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from .. import _core
from ..automata.tables import Table
from ..checking.parallel import on_cheapest_edges
from ..checking.scoring import score
from ..model.limits import Limits
from ..model.route import Move, Route
from ..model.score import Score
from ..model.system import bits
from ..search.planner import Planner

Goal = tuple[int, int]  # a part, and one of its acceptance sets


class Candidate(NamedTuple):
    """A plan for the new problem, such as what is left of the old one."""

    route: Route
    score: Score


def waiting_times(planner: Planner, kept: frozenset[int]) -> dict[Goal, int]:
    """The steps since each recurring goal was last served."""
    past = [step.true for step in planner.problem.history]
    waits: dict[Goal, int] = {}
    for spec in sorted(kept):
        for part in planner.encoding.parts_of.get(spec, ()):
            for mark, step in _last_served(planner, part, past).items():
                waits[part, mark] = len(past) - 1 - step
    return waits


def serving_the_longest_wait(
    planner: Planner, fresh: Candidate, waits: dict[Goal, int]
) -> Iterable[Candidate]:
    """Plans that take the shortest way to a goal that has waited longest; none if `fresh` does."""
    problem = planner.problem
    encoding = planner.encoding
    kept = fresh.score.satisfied
    unkept = encoding.parts_of.keys() - kept - problem.timed  # the encoding does not count lateness
    penalties = {spec: penalty for spec, penalty in planner.weights.penalties.items() if spec in unkept}
    query = encoding.query(kept, {}, penalties)
    count_steps = not problem.options.optimize
    for wait in sorted(set(waits.values()), reverse=True):
        goals = [goal for goal in waits if waits[goal] == wait]
        answer = _core.approach(
            encoding.whole, query, goals, problem.system.states, count_steps, planner.limits.poll
        )
        if not answer.lasso:
            continue
        way = encoding.route(answer.lasso).prefix
        if _serves_as_soon(planner, fresh.route, way, goals):
            return ()
        return _completions(planner, way, fresh)
    return ()


def _last_served(planner: Planner, part: int, past: Sequence[Collection[str]]) -> dict[int, int]:
    """For each goal of the part, the last step that served it, or else -1."""
    needs = planner.encoding.whole.needs(part)
    goals = sorted({mark for marks in set(needs) for mark in bits(marks)})
    served = dict.fromkeys(goals, -1)
    if goals:
        for step, seen in enumerate(_marks_along(planner.encoding.tables[part], needs, past, planner.limits)):
            for mark in bits(seen):
                served[mark] = step
    return served


def _marks_along(
    table: Table, needs: list[int], letters: Sequence[Collection[str]], limits: Limits
) -> Iterator[int]:
    """For each letter, the goals that some run of the automaton serves on it."""
    states = frozenset([table.initial])
    known: dict[object, tuple[frozenset[int], int]] = {}
    for letter in letters:
        limits.poll()
        if (states, letter) not in known:
            edges = table.enabled(letter, states)
            marks = 0
            for edge in edges:
                marks |= edge.marks & needs[edge.source]
            known[states, letter] = frozenset(edge.target for edge in edges), marks
        states, marks = known[states, letter]
        yield marks


def _serves_as_soon(planner: Planner, route: Route, way: list[Move], goals: list[Goal]) -> bool:
    problem = planner.problem
    encoding = planner.encoding
    moves = (route.prefix + route.cycle)[: len(way)]
    letters = [step.true for step in (*problem.history, *Route(moves, []).steps(problem))]
    for part, mark in goals:
        marks = list(_marks_along(encoding.tables[part], encoding.whole.needs(part), letters, planner.limits))
        if any(seen >> mark & 1 for seen in marks[len(problem.history) :]):
            return True
    return False


def _completions(planner: Planner, way: list[Move], fresh: Candidate) -> Iterator[Candidate]:
    """The way goes on into the fresh plan's cycle where it can, or else into the best plan from its end."""
    problem = planner.problem
    # A goal is served on the edge that leaves it, but which edge that is had best be left open.
    *before, last = way
    lap = fresh.route.cycle
    kept = fresh.score.satisfied
    for phase, move in enumerate(lap):
        if (move.state, move.true) == (last.state, last.true):
            yield from _scored(planner, Route(before, lap[phase:] + lap[:phase]), kept)
    rest = _best_after(planner, before, last.state)
    if rest is not None and (rest.prefix or rest.cycle)[0].true == last.true:
        yield from _scored(planner, Route(before + rest.prefix, rest.cycle), kept)
        return
    rest = _best_after(planner, way, problem.system.targets[last.edge])
    if rest is not None:
        yield from _scored(planner, Route(way + rest.prefix, rest.cycle), kept)


def _best_after(planner: Planner, taken: list[Move], start: int) -> Route | None:
    problem = planner.problem
    past = (*problem.history, *Route(taken, []).steps(problem))
    onward = replace(problem, system=replace(problem.system, initial=[start]), history=past)
    if problem.system.timing is not None:
        driven = sum(move.duration(problem.system) for move in taken)
        onward = replace(onward, start_time=problem.start_time + driven)
    return Planner(onward, planner.limits).best().route


def _scored(planner: Planner, route: Route, kept: frozenset[int]) -> Iterator[Candidate]:
    """Nothing if it breaks a hard spec. The way to a goal was found without time, so it may need waits."""
    problem = planner.problem
    route = on_cheapest_edges(problem, route).folded()
    scored = score(problem, route, planner.limits)
    if (kept & problem.timed) - scored.satisfied:
        route = planner.workspace.clocked.schedule(route, kept) or route
        scored = score(problem, route, planner.limits)
    if problem.hard <= scored.satisfied:
        yield Candidate(route, scored)
