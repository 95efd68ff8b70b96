"""The view data of the HTML report."""

from html import escape
from typing import Any, NamedTuple

from ..automata.tables import Table
from ..automata.translation import tables_of
from ..base.errors import Error
from ..formats.results.templating import render
from ..model.amounts import number_text
from ..model.limits import Limits
from ..model.names import name_text
from ..model.result import Result
from ..model.score import total
from . import sentences
from .graphs import automaton_svg, route_picture
from .maps import map_of
from .timeline import Timeline

# These keep a report of any size to a few megabytes.
_MOST_DRAWINGS, _MOST_DRAWN_STATES, _MOST_DRAWN_EDGES, _MOST_ILLUSTRATED = 300, 24, 100, 30
_TRANSLATION_SECONDS = 2


class Entry(NamedTuple):
    title: str
    outcome: Result | Error


class SpecView(NamedTuple):
    name: str
    formula: str
    worth: str
    priority: int | None
    outcome: str
    kept: bool | None
    reasons: list[str]


class Drawing(NamedTuple):
    svg: str | None
    states: int
    changes: list[tuple[int, list[int]]]  # from which step on it is in which states


def to_html(entries: list[Entry]) -> str:
    """Plain ASCII, so that it survives being saved in any encoding."""
    drawings = _MOST_DRAWINGS // min(len(entries) or 1, _MOST_ILLUSTRATED)
    views = [_view(entry, drawings if at < _MOST_ILLUSTRATED else 0) for at, entry in enumerate(entries)]
    return render("report.html", views=views).encode("ascii", "xmlcharrefreplace").decode()


def notebook_frame(result: Result) -> str:
    """A frame keeps the report's styles and the notebook's apart."""
    page = escape(to_html([Entry(result.problem.system.title or "", result)]))
    style = "width:100%;height:640px;border:1px solid #ccc;resize:vertical"
    return (
        f'<iframe title="Violation report" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'
    )


def _view(entry: Entry, drawings: int) -> dict[str, Any]:
    result = entry.outcome
    if isinstance(result, Error):
        return {
            "title": entry.title,
            "status": "error",
            "headline": "Could not be planned",
            "verdict": [str(result)],
        }
    problem, score = result.problem, result.score
    specs = [
        SpecView(
            spec.name,
            spec.ltl or "an automaton",
            sentences.worth(spec),
            None if spec.hard else spec.priority,
            sentences.outcome(result, at),
            at in score.satisfied if score else None,
            sentences.reasons(result, at),
        )
        for at, spec in enumerate(problem.specs)
    ]
    lost = [at for at, spec in enumerate(specs) if spec.kept is False]
    lost.sort(
        key=lambda at: (not problem.specs[at].hard, -problem.specs[at].priority, -problem.specs[at].reward)
    )
    return {
        "title": entry.title,
        "status": result.status,
        "headline": sentences.headline(result),
        "verdict": sentences.verdict(result),
        "warnings": result.warnings,
        "facts": _facts(result),
        "specs": specs,
        "lost": [specs[at] for at in lost],
        "is_trace": result.role == "trace",
        "finite": problem.options.finite,
        "has_priorities": len(problem.priorities) > 1,
        "alternatives": None
        if result.alternatives is None
        else [_change(result, r) for r in result.alternatives],
    } | (_illustrations(result, lost, drawings) if drawings else {})


def _facts(result: Result) -> list[tuple[str, str]]:
    problem, facts = result.problem, []
    if result.score and result.route:
        prefix, cycle = map(len, result.route)
        facts.append(("Specs kept", f"{len(result.score.satisfied)} of {len(problem.specs)}"))
        facts.append(
            ("Steps", f"{prefix:,}, then a cycle of {cycle:,}" if cycle else f"{prefix:,}, then it ends")
        )
        facts += [("Travel cost", sentences.travel(result))] * (not problem.free)
        for priority, tier in result.score.tiers.items() if 1 < len(result.score.tiers) <= 8 else ():
            if offered := total([tier.earned, tier.lost]):
                facts.append(
                    (f"Priority {priority}", f"{number_text(total([tier.earned]))} of {number_text(offered)}")
                )
    facts += [("Steps already taken", f"{len(problem.history):,}")] * bool(problem.history)
    return [
        *facts,
        ("System", "any word" if problem.free else sentences.counted(problem.system.states, "state")),
    ]


def _change(best: Result, other: Result) -> dict[str, Any]:
    assert best.score is not None
    assert other.score is not None
    before, after = best.score.satisfied, other.score.satisfied
    gains, loses = (
        [best.problem.specs[at].name for at in sorted(s)] for s in (after - before, before - after)
    )
    return {
        "reward": number_text(other.score.reward),
        "gains": gains,
        "loses": loses,
        "cost": sentences.travel(other),
    }


def _illustrations(result: Result, lost: list[int], drawings: int) -> dict[str, Any]:
    problem = result.problem
    conflict = (result.hard_conflict and result.hard_conflict.conflict) or ()
    blamed = {*conflict, *(name for at in lost[:8] for name in _conflict_of(result, at))}
    order = [*lost[:20], *(at for at, spec in enumerate(problem.specs) if spec.name in blamed), *lost]
    tables: dict[int, list[Table]] = {}
    limits = Limits(0 if result.stopped_by else _TRANSLATION_SECONDS)
    for at in dict.fromkeys([*order, *range(len(problem.specs))]):
        if drawings > 0:
            with limits.stoppable():
                tables[at] = tables_of(problem.specs[at], problem.options.finite, limits)
                drawings -= len(tables[at])
    timeline = Timeline(result, tables) if result.route else None
    ground = map_of(result)
    picture = None if ground else route_picture(result)
    automata = {
        at: [
            _drawing(table, timeline.states[at][part] if timeline else [])
            for part, table in enumerate(tables[at])
        ]
        for at in sorted(tables)
    }
    view: dict[str, Any] = {
        "timeline": timeline,
        "map": ground,
        "picture": picture,
        "automata": automata,
        "player": None,
    }
    if timeline:
        view["player"] = {
            "steps": [[name_text(step.name), ", ".join(step.true)[:200]] for step in timeline.steps],
            "loop": timeline.loop,
            "columns": timeline.columns,
            "places": [picture.places[at] for at in timeline.order if at < len(picture.places)]
            if picture
            else [],
            "tracks": [[track.points[at] for at in timeline.order] for track in ground.tracks]
            if ground
            else [],
            "automata": [drawing.changes for parts in automata.values() for drawing in parts if drawing.svg],
        }
    return view


def _conflict_of(result: Result, spec: int) -> tuple[str, ...]:
    return (spec in result.explanations and result.explanations[spec].conflict) or ()


def _drawing(table: Table, run: list[frozenset[int]]) -> Drawing:
    if table.states > _MOST_DRAWN_STATES or len(table.edges) > _MOST_DRAWN_EDGES:
        return Drawing(None, table.states, [])
    changes = [(at, sorted(states)) for at, states in enumerate(run) if not at or states != run[at - 1]]
    return Drawing(automaton_svg(table), table.states, changes)
