"""The pictures of a plan's report: its timeline, its map and the automata of its specs."""

from typing import Any, NamedTuple

from ..automata.tables import Table
from ..automata.translation import affordable_tables
from ..model.limits import Limits
from ..model.result import Result
from .book import Book
from .clock import time_text
from .graphs import automaton_svg, route_picture
from .ground import actions_at, on_the_ground
from .maps import map_of
from .player import player_of
from .time_axis import TimeAxis
from .timeline import Timeline

# These keep a report of any size to a few megabytes.
MOST_LISTED = 200  # conflicts
_MOST_UNINVOLVED = 40  # specs outside them that are drawn
_MOST_DRAWN_STATES, _MOST_DRAWN_EDGES = 20, 100
_MOST_DRAWN_ROBOTS = 3
_TRANSLATION_SECONDS, _WORK_PER_SPEC = 2, 20_000_000  # an automaton that takes more is too large to draw


class Drawing(NamedTuple):
    svg: str | None
    states: int
    changes: list[tuple[int, list[int]]]  # from which step on it is in which states


def illustrations(result: Result, book: Book, drawings: int) -> dict[str, Any]:
    problem, focal = result.problem, [*book.violated[:MOST_LISTED], *list(book.untestable)[:MOST_LISTED]]
    involved = list(dict.fromkeys([*book.hard_conflict, *(spec for at in focal for spec in book.around(at))]))
    tables: dict[int, list[Table]] = {}
    limits = Limits(0 if result.stopped_by else _TRANSLATION_SECONDS)
    others = [at for at in range(len(book.specs)) if at not in involved][:_MOST_UNINVOLVED]
    for at in [*involved, *others]:
        if drawings > 0 and not book.specs[at]._is_timed and not _is_about_many_robots(book, at):
            with limits.stoppable():
                tables[at] = (
                    affordable_tables(book.specs[at], problem.options.finite, limits, _WORK_PER_SPEC) or []
                )
                drawings -= len(tables[at])
    timeline = Timeline(result, book, focal, tables) if result.route else None
    time_axis = TimeAxis(book, book.schedule) if book.schedule else None
    lowered, deeds = on_the_ground(result), actions_at(result)
    ground = map_of(lowered, deeds)
    picture = None if ground else route_picture(lowered, deeds)
    automata = {
        at: [
            _drawing(table, timeline.states[at][part] if timeline else [])
            for part, table in enumerate(tables[at])
        ]
        for at in tables
    }
    view: dict[str, Any] = {
        "timeline": timeline,
        "time_axis": time_axis,
        "map": ground,
        "picture": picture,
        "automata": automata,
        "player": None,
        "focus": {at: {"specs": book.around(at), "props": book.props_around(at)} for at in focal},
    }
    if timeline:
        view["player"] = player_of(timeline, ground, picture)
        view["player"]["automata"] = [
            drawing.changes for parts in automata.values() for drawing in parts if drawing.svg
        ]
        if time_axis and book.schedule:
            arrivals = [book.schedule.arrival(step) for step in range(len(timeline.steps))]
            view["player"]["times"] = [time_text(arrival) for arrival in arrivals]
            view["player"]["moments"] = [time_axis.left(arrival) for arrival in arrivals]
    return view


def _is_about_many_robots(book: Book, spec: int) -> bool:
    """Its automaton would follow each of them, and be too large to read. The chart tells more."""
    if book.crew is None:
        return False
    return len({book.crew.owner(prop) for prop in book.specs[spec]._props} - {None}) > _MOST_DRAWN_ROBOTS


def _drawing(table: Table, run: list[frozenset[int]]) -> Drawing:
    if table.states > _MOST_DRAWN_STATES or len(table.edges) > _MOST_DRAWN_EDGES:
        return Drawing(None, table.states, [])
    changes = [(at, sorted(states)) for at, states in enumerate(run) if not at or states != run[at - 1]]
    return Drawing(automaton_svg(table), table.states, changes)
