"""Chooses among equally good ways on, so that a robot which keeps replanning also keeps arriving.

Every plan from the middle of a corridor keeps `GF left & GF right`, even if each new one turns round. So the
old plan stays while it is a best one. When it must go, the new plan heads straight for the recurring goal
that has waited longest. A *recurring goal* is an acceptance set that a kept spec's automaton could miss.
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
from ..search.bounds import Bounds
from ..search.planner import Planner

Goal = tuple[int, int]  # a part, and one of its acceptance sets


class Course(NamedTuple):
    """A plan for the new problem, such as what is left of the old one."""

    route: Route
    score: Score


def adopt(planner: Planner, finding: Bounds, course: Course) -> Bounds:
    """The same bounds with another route, which must lose no more."""
    finding.prefer(course.route, course.score)
    return finding


def is_as_good(planner: Planner, finding: Bounds, course: Course) -> bool:
    return finding.route is None or planner.weights.loss(course.score) <= finding.incumbent.loss


def steer(planner: Planner, finding: Bounds, old: Course | None, unchanged: bool, old_length: int) -> Bounds:
    """`old` is as good as the finding in worth. A cheaper plan replaces it unless a goal is overdue."""
    if old and (unchanged or _is_as_cheap(planner, finding, old)):
        return _despite_the_cost(
            planner, finding, old, "This plan continues the last one, since nothing changed"
        )
    if finding.route is None or not finding.route.cycle or not planner.problem.history:
        return finding
    if planner.problem.system.is_implicit:  # it has no product in which to find the way to a goal
        return finding
    with planner.limits.stoppable():
        fresh = Course(finding.route, finding.score or score(planner.problem, finding.route, planner.limits))
        if not (waits := _waits(planner, fresh.score.satisfied)):
            return finding
        overdue = max(waits.values()) > old_length + len(fresh.route.prefix + fresh.route.cycle)
        courses = [old] if old and overdue else _serving(planner, fresh, waits)
        dearer = []
        for course in (each for each in courses if is_as_good(planner, finding, each)):
            if _is_as_cheap(planner, finding, course):
                return adopt(planner, finding, course)
            dearer.append(course)
        if overdue and dearer:
            course = min(dearer, key=lambda each: each.route.cost(planner.problem).total)
            return _despite_the_cost(planner, finding, course, "This plan serves a goal that is overdue")
    return finding


def _is_as_cheap(planner: Planner, finding: Bounds, course: Course) -> bool:
    problem = planner.problem
    if (
        not problem.options.optimize
        or finding.route is None
        or planner.weights.loss(course.score) < finding.incumbent.loss
    ):
        return True
    return problem.precision.meets(finding.route.cost(problem).total, course.route.cost(problem).total)


def _despite_the_cost(planner: Planner, finding: Bounds, course: Course, reason: str) -> Bounds:
    if not _is_as_cheap(planner, finding, course):
        finding.warnings.append(f"{reason}; a cheaper one starts from here.")
    return adopt(planner, finding, course)


def _waits(planner: Planner, kept: frozenset[int]) -> dict[Goal, int]:
    """The steps since each recurring goal was last served."""
    past, waits = [step.true for step in planner.problem.history], dict[Goal, int]()
    for part in (part for spec in sorted(kept) for part in planner.encoding.parts_of.get(spec, ())):
        needs = planner.encoding.whole.needs(part)
        served = dict.fromkeys(sorted({mark for marks in set(needs) for mark in bits(marks)}), -1)
        if served:
            marks = _marks_along(planner.encoding.tables[part], needs, past, planner.limits)
            served |= {mark: step for step, seen in enumerate(marks) for mark in bits(seen)}
        waits |= {(part, mark): len(past) - 1 - step for mark, step in served.items()}
    return waits


def _marks_along(
    table: Table, needs: list[int], letters: Sequence[Collection[str]], limits: Limits
) -> Iterator[int]:
    states, known = frozenset([table.initial]), dict[object, tuple[frozenset[int], int]]()
    for letter in letters:
        limits.poll()
        if (key := (states, letter)) not in known:
            edges, marks = table.enabled(letter, states), 0
            for edge in edges:
                marks |= edge.marks & needs[edge.source]
            known[key] = frozenset(edge.target for edge in edges), marks
        states, marks = known[key]
        yield marks


def _serving(planner: Planner, fresh: Course, waits: dict[Goal, int]) -> Iterable[Course]:
    """Plans that take the shortest way to a goal that has waited longest; none if `fresh` does."""
    problem, encoding, kept = planner.problem, planner.encoding, fresh.score.satisfied
    query = encoding.query(
        kept,
        {},
        {
            s: penalty
            for s, penalty in planner.weights.penalties.items()
            if s in encoding.parts_of.keys() - kept
        },
    )
    for wait in sorted(set(waits.values()), reverse=True):
        goals = [goal for goal in waits if waits[goal] == wait]
        count_steps = not problem.options.optimize
        answer = _core.approach(
            encoding.whole, query, goals, problem.system.states, count_steps, planner.limits.poll
        )
        if lasso := answer.lasso:
            way = encoding.route(lasso).prefix
            return (
                () if _serves_as_soon(planner, fresh.route, way, goals) else _after(planner, way, fresh.route)
            )
    return ()


def _serves_as_soon(planner: Planner, route: Route, way: list[Move], goals: list[Goal]) -> bool:
    problem, encoding = planner.problem, planner.encoding
    moves = (route.prefix + route.cycle)[: len(way)]
    letters = [step.true for step in (*problem.history, *Route(moves, []).steps(problem))]
    for part, mark in goals:
        marks = list(_marks_along(encoding.tables[part], encoding.whole.needs(part), letters, planner.limits))
        if any(seen >> mark & 1 for seen in marks[len(problem.history) :]):
            return True
    return False


def _after(planner: Planner, way: list[Move], fresh: Route) -> Iterator[Course]:
    """The way goes on into the fresh plan's cycle where it can, or else into the best plan from its end."""
    problem, system = planner.problem, planner.problem.system

    def course(prefix: list[Move], cycle: list[Move]) -> Course:
        route = on_cheapest_edges(problem, Route(prefix, cycle)).folded()
        return Course(route, score(problem, route, planner.limits))

    # A goal is served on the edge that leaves it, but which edge that is had best be left open.
    *before, last = way
    for phase, move in enumerate(fresh.cycle):
        if (move.state, move.true) == (last.state, last.true):
            joined = course(before, fresh.cycle[phase:] + fresh.cycle[:phase])
            if problem.hard <= joined.score.satisfied:
                yield joined
    for taken, start in ((before, last.state), (way, system.targets[last.edge])):
        past = (*problem.history, *Route(taken, []).steps(problem))
        onward = replace(problem, system=replace(system, initial=[start]), history=past)
        rest = Planner(onward, planner.limits).best().route
        if rest and (taken is way or (rest.prefix or rest.cycle)[0].true == last.true):
            yield course(taken + rest.prefix, rest.cycle)
            return
