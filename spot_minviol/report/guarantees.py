"""A strategy in plain words, for the terminal and the report alike."""

from itertools import groupby

from ..formats.results.trace import step_text
from ..model.amounts import number_text
from ..model.problem import Problem, Step
from ..model.result import Explanation, Result
from . import sentences
from .book import Book
from .walks import WIDTH

_MOST_STEPS = 12  # of a play's prefix, and of its cycle
_MOST_NAMES = 6  # in a step
_MOST_REMEDIES = 3
_ROOM = WIDTH - 17  # beside the title of a part of a play
_FIELDS = {
    "conflict": "its conflict",
    "price": "its price",
    "play": "the play that defeats it",
    "remedies": "the assumptions that would save it",
    "least_bound": "the deadline it needs",
}


def verdict(result: Result, book: Book) -> list[str]:
    """What is proven, and what is not."""
    stop = sentences.STOPS.get(result.stopped_by or "", "")
    bound = "" if result.bound is None else f"No strategy guarantees more than {number_text(result.bound)}."
    if result.status == "infeasible":
        return _no_strategy(result, book)
    if result.status == "unknown":
        return [f"{stop or 'A limit'} stopped the search before it found a strategy. {bound}".strip()]
    if result.status == "feasible":
        cause = f"{stop} stopped the search." if stop else "The proof would take too long."
        return [f"Not proven best. {cause} {bound}"]
    lines = ["Proven: no strategy guarantees more."]
    if stop and result.explained:
        lines.append(f"{stop} cut the explanations short.")
    return lines


def _no_strategy(result: Result, book: Book) -> list[str]:
    why, problem = result.hard_conflict, result.problem
    has_hard_specs = any(spec.hard and not spec.assume for spec in problem.specs)
    if result.system_alone or not has_hard_specs or (why and why.conflict == ()):
        if problem.system.acceptance != "t":
            return ["Proven: no strategy always has a move and meets the system's own acceptance condition."]
        return ["Proven: the environment can leave the robot with no move.", *_dead_end_hint(problem)]
    if why is None or why.conflict is None:
        return ["Proven: no strategy guarantees all the hard specs.", *_dead_end_hint(problem)]
    is_one = len(why.conflict) == 1
    if not book.fit_a_sentence(book.hard_conflict):
        return [f"No strategy guarantees {'this hard spec' if is_one else 'these hard specs together'}:"]
    names = sentences.quoted(why.conflict)
    return [f"No strategy guarantees the hard {f'spec {names}' if is_one else f'specs {names} together'}."]


def _dead_end_hint(problem: Problem) -> list[str]:
    if not problem.system.dead_ends:
        return []
    return ["The system has a dead end, where the robot may stay only with the option stutter."]


def outcome(result: Result, index: int) -> str:
    assert result.score is not None
    if result.problem.specs[index].assume:
        return "taken on trust"
    return "guaranteed" if index in result.score.satisfied else "not guaranteed"


def size(result: Result) -> str:
    states = sentences.counted(sum(len(machine.places) for machine in result.machines), "state")
    if len(result.machines) == 1:
        return states
    return f"{states} in all, in {len(result.machines):,} machines that run side by side"


def reasons(result: Result, index: int, book: Book, lists_conflict: bool = True) -> list[str]:
    """With `lists_conflict`, the caller lists the conflict after the first, which may then end in a colon."""
    if (why := result.explanations.get(index)) is None:
        return []
    lines = []
    if "conflict" not in why.unproven:
        by_name = book.fit_a_sentence(book.conflicts.get(index, []), 1)
        lines.append(_conflict(result, why, by_name, lists_conflict))
    if "price" not in why.unproven and why.conflict != ():
        lines.append(_price(result, why))
    defeat = (result.defeats or {}).get(index)
    if defeat and defeat.remedies:
        lines.append(remedy(defeat.remedies))
    if why.least_bound is not None:
        steps = sentences.counted(int(why.least_bound), "step")
        lines.append(f"It could be guaranteed with a deadline of {steps}.")
    if unproven := [_FIELDS[field] for field in why.unproven if field in _FIELDS]:
        cause = "A limit" if result.stopped_by else "Too long a proof"
        lines.append(f"{cause} left {sentences.enumeration(unproven)} unproven.")
    return lines


def _conflict(result: Result, why: Explanation, by_name: bool, is_listed: bool) -> str:
    if why.unsatisfiable:
        return "It is unsatisfiable by itself."
    if why.conflict is None:
        return "Another strategy could guarantee it along with all the guaranteed specs."
    if not why.conflict:
        return "No strategy guarantees it, even alone."
    return sentences.conflict(result, why, by_name, is_listed)


def _price(result: Result, why: Explanation) -> str:
    if why.price is None:
        return "No strategy guarantees both it and the hard specs."
    if amount := sentences.amount_text(why.price):
        return f"Insisting on it would lose {amount}."
    return f"{'An equally good' if result.status == 'optimal' else 'A best'} strategy guarantees it."


def hard_remedy(result: Result) -> list[str]:
    """With no strategy, the assumptions that would each save all the hard specs."""
    if result.score or not result.defeats:
        return []
    remedies = next(iter(result.defeats.values())).remedies
    return [remedy(remedies, "the hard specs")] if remedies else []


def remedy(assumptions: tuple[str, ...], saved: str = "it") -> str:
    named = [f"`{each}`" for each in assumptions[:_MOST_REMEDIES]]
    text = f"Assuming {' or '.join(named)} would save {saved}."
    if len(assumptions) > _MOST_REMEDIES:
        return f"{text} So would {sentences.counted(len(assumptions) - _MOST_REMEDIES, 'other')}."
    return text


def play_lines(result: Result, index: int, book: Book) -> list[str]:
    """The play in short: the places, with the inputs and outputs that the conflict is about."""
    defeat = (result.defeats or {}).get(index)
    play = defeat.steps(result.problem) if defeat else None
    if play is None:
        return []
    problem = result.problem
    names = book.props_around(index)
    if not problem.free:  # the inputs may act through the system, and the places tell its labels
        inputs = problem.true_in(problem.environment)
        names = [*(name for name in names if name in inputs or name not in problem.system.props), *inputs]
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(names))}
    lines = ["The environment defeats it in this play, in short:"]
    for title, steps in (("first", play.prefix), ("forever", play.cycle)):
        for row, text in enumerate(_rows([_step(problem, step, ranks) for step in steps])):
            lines.append(f"  {'' if row else title:9}{text}")
    return lines


def _step(problem: Problem, step: Step, ranks: dict[str, int]) -> str:
    true = sorted((name for name in step.true if name in ranks), key=ranks.__getitem__)
    if len(true) > _MOST_NAMES:
        true[_MOST_NAMES:] = ["…"]
    letter = "{" + ", ".join(true) + "}"
    if problem.free:
        return letter
    return f"{step_text(step)} {letter}" if true else step_text(step)


def _rows(steps: list[str]) -> list[str]:
    """Repeats are counted, and the middle of a long play is left out."""
    counts = [(step, len(list(same))) for step, same in groupby(steps)]
    texts = [step if count == 1 else f"{step} × {count:,}" for step, count in counts]
    if len(texts) > _MOST_STEPS:
        half = _MOST_STEPS // 2
        left_out = sum(count for _, count in counts[half:-half])
        texts[half:-half] = [f"… {sentences.counted(left_out, 'step')} …"]
    rows = texts[:1]
    for text in texts[1:]:
        if len(f"{rows[-1]}; {text}") < _ROOM:
            rows[-1] += f"; {text}"
        else:
            rows[-1] += ";"
            rows.append(text)
    return rows
