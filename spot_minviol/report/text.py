"""The table that the command prints."""

from ..formats.controls import printable
from ..model.problem import Problem
from ..model.result import Result
from . import sentences, vacuity, wording
from .book import Book
from .handles import clipped
from .walks import WIDTH, places_tell_all, walk_lines

_MOST_ROWS = 40  # beyond that, kept specs are only counted
_MOST_NAMED = 3


def to_text(result: Result) -> str:
    book = Book(result)
    lines = [f"{result.status}: {sentences.headline(result)}", *wording.verdict(result, book)]
    if not book.fit_a_sentence(book.hard_conflict):
        lines += [f"  {line}" for line in _rules(book, book.hard_conflict)]
    if result.defeats:
        from .guarantees import hard_remedy

        lines += hard_remedy(result)
    lines += vacuity.summary(result)
    lines += [f"Warning: {warning}" for warning in result.warnings]
    lines += _signal_lines(result.problem)
    if result.route:
        history = result.problem.history
        lines += ["", *_table(result, book), ""] if book.specs else [""]
        lines += [f"after   {sentences.counted(len(history), 'step')}"] * bool(history)
        contested = {name for at in book.conflicts for name in book.props_around(at)}
        lines += _team_lines(result, book) or walk_lines(result, book.schedule, contested)
        lines += [f"cost    {sentences.travel(result)}"] * (not result.problem.free)
    if result.machines:
        from .guarantees import size

        lines += ["", *_table(result, book)] if book.specs else []
        lines += ["", f"strategy  {size(result)}"]
    for number, other in enumerate(result.alternatives or (), 1):
        assert other.score is not None
        lost = [handle for at, handle in enumerate(book.handles) if at not in other.score.satisfied]
        lines += [""] * (number == 1)
        lines.append(f"alternative {number}: {sentences.headline(other)}, without {sentences.quoted(lost)}")
    if result.alternatives == () and result.status == "optimal" and not result.stopped_by:
        lines += ["", "There is no alternative."]
    return "\n".join(map(printable, lines))


def _team_lines(result: Result, book: Book) -> list[str]:
    """Robot by robot, unless the team's joint steps are easy to read or tell more."""
    assert result.route is not None
    crew = book.crew
    if crew is None or crew.is_small or not places_tell_all(result):
        return []
    from .roster import robot_lines

    unlisted = book.services if len(book.specs) > _MOST_ROWS else {}
    served = [
        (service, book.handles[at])
        for at, services in unlisted.items()
        for service in services
        if service.settles and service.step >= 0
    ]
    prefix, cycle = map(len, result.route)
    length = sentences.counted(prefix, "step") + (f", then a cycle of {cycle:,}" if cycle else "")
    whole = f"path    {length}. --json, --stats %w or plan.steps() gives each."
    return [whole, *robot_lines(crew, served, WIDTH)]


def _table(result: Result, book: Book) -> list[str]:
    assert result.score is not None
    specs, kept = book.specs, result.score.satisfied
    untestable = list(book.untestable)[:_MOST_ROWS]
    listed = [
        at for at in range(len(specs)) if len(specs) <= _MOST_ROWS or at not in kept or at in untestable
    ]
    rows = [["spec", "priority", "worth", "result"]]
    for at in listed:
        priority = "" if specs[at].hard else str(specs[at].priority)
        rows.append(
            [printable(book.handles[at]), priority, sentences.worth(specs[at]), _outcome(result, book, at)]
        )
    widths = [max(len(row[column]) for row in rows) for column in range(3)]
    ids = {None: "id"} | {at: printable(book.ids[at]) for at in listed}
    id_width = max(map(len, ids.values())) + 2
    has_ids = any(book.ids[at] for at in listed)
    lines = []
    for index, (name, priority, worth, outcome) in zip([None, *listed], rows, strict=True):
        tier = f"{priority:>{widths[1]}}  " * (len(result.problem.priorities) > 1)
        own_id = ids[index].ljust(id_width) if has_ids else ""
        lines.append(f"  {own_id}{name:{widths[0]}}  {tier}{worth:>{widths[2]}}  {outcome}")
        lines += [f"      {line}" for line in ([] if index is None else _details(result, book, index))]
    if len(listed) < len(specs):
        vacuous = [book.handles[at] for at in result.vacuous if at not in untestable]
        named = ", ".join(vacuous[:_MOST_NAMED]) + ", …" * (len(vacuous) > _MOST_NAMED)
        lines = lines if listed else []
        lines.append(f"  {'… and ' * bool(listed)}{_unlisted(result, listed)}")
        lines += [f"      {len(vacuous):,} vacuously: {named}"] * bool(vacuous)
    return lines


def _unlisted(result: Result, listed: list[int]) -> str:
    specs = result.problem.specs
    if result.role != "strategy":
        return f"{sentences.counted(len(specs) - len(listed), 'spec')} kept"
    assumed = sum(spec.assume for spec in specs)
    text = f"{sentences.counted(len(specs) - len(listed) - assumed, 'spec')} guaranteed"
    return f"{text}, under {sentences.counted(assumed, 'assumption')}" if assumed else text


def _outcome(result: Result, book: Book, index: int) -> str:
    """With its times, if they fit one clause."""
    outcome = wording.outcome(result, index)
    if book.crew and index in book.services:
        from .roster import served_by

        return f"{outcome}: {served_by(book.crew, book.services[index])}"
    times = _times(result, book, index)
    if len(times) != 1:
        return outcome
    return times[0] if sentences.time_broken(result, index) else f"{outcome}: {times[0]}"


def _signal_lines(problem: Problem) -> list[str]:
    is_declared = problem.options.signals or any(spec._signals for spec in problem.specs)
    if not (problem.theory or problem.inputs or is_declared):
        return []
    from .signals import meaning_lines

    meanings = meaning_lines(problem, WIDTH)
    return ["", *meanings] if meanings else []


def _times(result: Result, book: Book, index: int) -> list[str]:
    if book.schedule is None or not book.specs[index]._is_timed:
        return []
    from . import punctuality

    times = punctuality.clauses(book.specs[index], book.schedule)
    return [] if index in result.vacuous and len(times) == 1 else times


def _details(result: Result, book: Book, index: int) -> list[str]:
    reasons, conflict = wording.reasons(result, index, book), book.conflicts.get(index, [])
    if not book.fit_a_sentence(conflict, 1):
        reasons[1:1] = [f"  {line}" for line in _rules(book, conflict)]
    if index in result.vacuous:
        is_listed = index in book.untestable and vacuity.needs_a_list(book, index)
        reasons = [vacuity.remark(result, index, book, is_listed)]
        reasons += [f"  {line}" for line in _rules(book, book.forbidding[index])] if is_listed else []
    formula = book.specs[index].ltl
    is_hidden = formula and book.handles[index] == book.places[index] and index in book.violated
    lines = [clipped(formula or "", WIDTH - 6)] if is_hidden else []
    times = _times(result, book, index)
    if len(times) > 1:
        lines += times
    if result.defeats:
        from .guarantees import play_lines

        reasons += play_lines(result, index, book)
    return lines + reasons


def _rules(book: Book, conflict: list[int]) -> list[str]:
    """One a line: its name and place, its worth, and as much of its formula as fits."""
    rows = []
    for at in conflict:
        spec, handle, place = book.specs[at], printable(book.handles[at]), book.places[at]
        is_formula = spec.ltl is not None and spec.name.startswith(spec.ltl)
        name = (place or f"#{at + 1}") if is_formula else f"{handle} ({place})" if place else handle
        name = f"{printable(book.ids[at])} {name}" if book.ids[at] else name
        rows.append((name, sentences.worth(spec), spec.ltl or ""))
    names, worths = (max(len(row[column]) for row in rows) for column in (0, 1))
    room = max(30, WIDTH - 12 - names - worths)
    return [
        f"{name:{names}}  {worth:>{worths}}  {clipped(text, room)}".rstrip() for name, worth, text in rows
    ]
