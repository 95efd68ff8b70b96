"""The view data of the HTML report."""

from collections import Counter
from html import escape
from typing import Any, NamedTuple

from ..base.errors import Error
from ..formats.results.templating import render
from ..model.amounts import number_text
from ..model.result import Result
from ..model.score import total
from ..model.situations import ground_of
from ..model.system import TransitionSystem
from ..model.team import team_of
from . import guarantees, sentences, vacuity, wording
from .book import Book
from .conflicts import Line, lines_of, sharing_of
from .illustrations import MOST_LISTED, illustrations
from .signals import meanings_of
from .strategy import reasons_on_a_page, strategy_view

# These keep a report of any size to a few megabytes.
_MOST_DRAWINGS, _MOST_ILLUSTRATED = 300, 30


class Entry(NamedTuple):
    title: str
    outcome: Result | Error


class SpecView(NamedTuple):
    name: str
    place: str | None  # in a file, unless that is its name
    line: str | None  # of that file, as a short title for a spec that has no name of its own
    formula: str
    worth: str
    worth_in_words: str
    priority: int | None
    outcome: str
    kept: bool | None
    remark: str | None  # on a spec that is kept
    kinds: str  # what it can be filtered by
    notes: dict[str, str]


class Loss(NamedTuple):
    """Why a spec gave way."""

    spec: int
    stake: str  # its worth, and for how long it is broken
    own_line: Line | None  # its formula, with the ties to its conflict marked
    reason: str
    rules: list[Line]  # its conflict, listed after the reason
    further_reasons: str  # after that list


class Forbidden(NamedTuple):
    """A trigger that cannot occur."""

    trigger: str
    specs: list[int]  # that have it
    reason: str
    rules: list[Line]


def to_html(entries: list[Entry]) -> str:
    """Plain ASCII, so that it survives being saved in any encoding."""
    drawings = _MOST_DRAWINGS // min(len(entries) or 1, _MOST_ILLUSTRATED)
    views = [_view(entry, drawings if at < _MOST_ILLUSTRATED else 0) for at, entry in enumerate(entries)]
    results = [entry.outcome for entry in entries if isinstance(entry.outcome, Result)]
    has_teams = any(ground_of(result.problem.system).team for result in results)
    return (
        render("report.html", views=views, has_teams=has_teams).encode("ascii", "xmlcharrefreplace").decode()
    )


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
    problem = result.problem
    book = Book(result)
    specs = [_spec_view(result, book, at) for at in range(len(book.specs))]
    view = {
        "title": entry.title,
        "status": result.status,
        "headline": sentences.headline(result),
        "verdict": wording.verdict(result, book),
        "vacuity": vacuity.summary(result),
        "forbidden": [_forbidden(result, book, at) for at in list(book.untestable)[:MOST_LISTED]],
        "more_forbidden": max(0, len(book.untestable) - MOST_LISTED),
        "warnings": result.warnings,
        "meanings": meanings_of(problem),
        "facts": _facts(result, book),
        "specs": specs,
        "losses": [_loss(result, book, at, rank < MOST_LISTED) for rank, at in enumerate(book.violated)],
        "hard_conflict": lines_of(book, book.hard_conflict),
        "sharing": sharing_of(book),
        "kinds": Counter(kind for spec in specs for kind in spec.kinds.split()),
        "is_trace": result.role == "trace",
        "finite": problem.options.finite,
        "has_timed_specs": bool(problem.timed),
        "has_priorities": len(problem.priorities) > 1,
        "alternatives": None
        if result.alternatives is None
        else [_change(result, r, book) for r in result.alternatives],
    }
    if result.role == "strategy":
        return view | strategy_view(result, book, is_illustrated=drawings > 0)
    return view | (illustrations(result, book, drawings) if drawings else {})


def _spec_view(result: Result, book: Book, at: int) -> SpecView:
    spec = book.specs[at]
    kept = at in result.score.satisfied if result.score else None
    kinds = {
        "violated": kept is False,
        "conflicting": at in book.blame or bool(book.conflicts.get(at)),
        "vacuous": at in result.vacuous,
        "untestable": at in result.dead_triggers,
    }
    name = book.handles[at]
    formula = spec.ltl or "an automaton"
    place = None if book.places[at] == name else book.places[at]
    return SpecView(
        name=name,
        place=place,
        line=f"line {place.rpartition(':')[2]}" if place and name == formula else None,
        formula=formula,
        worth=sentences.worth(spec),
        worth_in_words=sentences.worth_in_words(spec),
        priority=None if spec.hard else spec.priority,
        outcome=wording.outcome(result, at),
        kept=kept,
        remark=vacuity.remark(result, at, book) if at in result.vacuous else None,
        kinds=" ".join(kind for kind, applies in kinds.items() if applies),
        notes=spec.notes,
    )


def _forbidden(result: Result, book: Book, at: int) -> Forbidden:
    trigger = vacuity.trigger_text(result.dead_triggers[at].trigger)
    rules = lines_of(book, book.forbidding[at], book.props_of_trigger(at))
    return Forbidden(trigger, book.untestable[at], vacuity.introduction(result, at, book), rules)


def _loss(result: Result, book: Book, at: int, has_room_for_rules: bool) -> Loss:
    stake = sentences.worth_in_words(book.specs[at])
    if time_broken := sentences.time_broken(result, at):
        stake += f", {time_broken}"
    own_line = None
    rules: list[Line] = []
    if has_room_for_rules:
        own_line, *rules = lines_of(book, book.around(at))
    reasons = wording.reasons(result, at, book, lists_conflict=bool(rules))
    if result.role == "strategy":
        reasons = reasons_on_a_page(result, at, reasons)
    if rules:
        return Loss(at, stake, own_line, reasons[0], rules, " ".join(reasons[1:]))
    return Loss(at, stake, own_line, " ".join(reasons), [], "")


def _facts(result: Result, book: Book) -> list[tuple[str, str]]:
    problem, facts = result.problem, []
    if result.score and result.route:
        prefix, cycle = map(len, result.route)
        facts.append(("Specs kept", f"{len(result.score.satisfied)} of {len(problem.specs)}"))
        facts += [("Of those, vacuously", f"{len(result.vacuous):,}")] * bool(result.vacuous)
        facts.append(
            ("Steps", f"{prefix:,}, then a cycle of {cycle:,}" if cycle else f"{prefix:,}, then it ends")
        )
        if book.schedule:
            facts.append(("Time", book.schedule.length()))
        facts += [("Travel cost", sentences.travel(result))] * (not problem.free)
        for priority, tier in result.score.tiers.items() if 1 < len(result.score.tiers) <= 8 else ():
            if offered := total([tier.earned, tier.lost]):
                facts.append(
                    (f"Priority {priority}", f"{number_text(total([tier.earned]))} of {number_text(offered)}")
                )
    if result.machines:
        wanted = sum(not spec.assume for spec in problem.specs)
        facts.append(("Specs guaranteed", f"{wanted - len(book.violated)} of {wanted}"))
        facts.append(("Strategy", guarantees.size(result)))
    facts += [("Steps already taken", f"{len(problem.history):,}")] * bool(problem.history)
    return [
        *facts,
        ("System", "any word" if problem.free else _size(problem.system)),
    ]


def _size(system: TransitionSystem) -> str:
    team = team_of(system)
    if team and system.is_implicit:
        return f"a team of {len(team.robots)} robots"
    return sentences.counted(system.states, "state")


def _change(best: Result, other: Result, book: Book) -> dict[str, Any]:
    assert best.score is not None
    assert other.score is not None
    before, after = best.score.satisfied, other.score.satisfied
    gains, loses = ([book.handles[at] for at in sorted(s)] for s in (after - before, before - after))
    return {
        "reward": number_text(other.score.reward),
        "gains": gains,
        "loses": loses,
        "cost": sentences.travel(other),
    }
