"""A result in plain words, for the terminal and the report alike."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from ..model.amounts import number_text
from ..model.result import Explanation, Price, Result
from ..model.score import total
from ..model.spec import Spec
from ..model.timing import milliseconds
from .book import Book
from .clock import time_text

STOPS = {"timeout": "The time limit", "max_memory": "The memory limit", "interrupt": "Ctrl-C"}
_FIELDS = {
    "conflict": "its conflict",
    "price": "its price",
    "broken_at": "its breaking point",
    "least_bound": "the time it needs",
}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def enumeration(words: Sequence[str]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def quoted(names: Sequence[str]) -> str:
    return enumeration([f"“{name}”" for name in names])


def headline(result: Result) -> str:
    noun = "strategy" if result.role == "strategy" else "plan"
    if result.score is None:
        if result.fault:
            return "Not a trace of the system"
        if result.role == "trace":
            return "Not checked yet"
        return f"No {noun} exists" if result.status == "infeasible" else f"No {noun} found yet"
    offered = total(spec.reward for spec in result.problem.specs)
    parts = [f"reward {number_text(result.score.reward)} of {number_text(offered)}"] if offered else []
    if result.problem.has_penalties:
        parts += _penalties(result)
    text = ", ".join(parts) or ("a trace" if result.role == "trace" else f"a {noun} exists")
    return text[0].upper() + text[1:]


def _penalties(result: Result) -> list[str]:
    """A deadline that is never met ranks as a penalty in each pass, but is not paid as one."""
    assert result.score is not None
    specs = result.problem.specs
    never_met = [
        specs[at].penalty or 0
        for at, violations in result.score.violations.items()
        if specs[at]._is_timed and violations.cycle
    ]
    once, ranked = result.score.penalty
    each_pass = total([Fraction(ranked), -Fraction(total(never_met))])
    parts = []
    if once or each_pass or not never_met:
        parts.append(f"penalty {number_text(once)}")
    if each_pass:
        parts.append(f"then {number_text(each_pass)} a cycle")
    if never_met:
        parts.append(f"{counted(len(never_met), 'deadline')} never met")
    return parts


def _lasting(result: Result) -> str:
    """What an amount is paid for that outranks every penalty that is paid once."""
    are_timed = {spec._is_timed for spec in result.problem.specs if spec.penalty is not None}
    if True not in are_timed:
        return "a cycle"
    if False in are_timed and not result.problem.options.finite:
        return "a cycle or in deadlines never met"
    return "in deadlines never met"


def _hope(result: Result) -> str:
    """What is known of the best plan, beside one that is not proven."""
    facts = []
    if result.bound is not None and any(spec.reward for spec in result.problem.specs):
        facts.append(f"earns at most {number_text(result.bound)}")
    if result.penalty_bound:
        facts.append(f"pays at least {number_text(result.penalty_bound)} {_lasting(result)}")
    return f"The best plan {', and '.join(facts)}." if facts else ""


def verdict(result: Result, book: Book) -> list[str]:
    """What is proven, and what is not."""
    stop = STOPS.get(result.stopped_by or "", "")
    bound = "" if result.bound is None else f"The best plan earns at most {number_text(result.bound)}."
    if result.fault:
        return [f"This trace is not a plan: {result.fault}" + "." * (not result.fault.endswith("?"))]
    if result.status == "infeasible":
        [cause] = _no_plan(result, book)
        hint = [] if "dead end" in cause else _dead_end_hint(result)
        return [*hint, cause] if cause.endswith(":") else [cause, *hint]
    if result.status == "unknown" and result.role == "trace":
        return [f"{stop} stopped the check." if stop else "The check could not settle the hard specs."]
    if result.status == "unknown" and not stop:
        return [f"No plan was found, but it is not proven that there is none. {bound}".strip()]
    if result.status == "unknown":
        return [f"{stop} stopped the search before it found a plan. {bound}".strip()]
    if result.role == "trace":
        return ["The system allows this trace, and it keeps every hard spec."]
    if result.role == "alternative":
        return [f"An alternative. {bound}"]
    if result.status == "feasible":
        cause = f"{stop} stopped the search." if stop else "The proof would take too long."
        return [f"Not proven best. {cause} {_hope(result)}".strip()]
    sentences = ["Proven: no plan does better."]
    if stop and result.problem.options.optimize and not result.cost_proven:
        sentences.append(f"{stop} stopped the search for a cheaper route.")
    elif stop and (result.explained or result.alternatives is not None):
        sentences.append(f"{stop} cut the {'explanations' if result.explained else 'alternatives'} short.")
    return sentences


def _no_plan(result: Result, book: Book) -> list[str]:
    from ..model.timeless import has_a_timeless_cycle

    why, problem = result.hard_conflict, result.problem
    setting = "after the steps already taken" if problem.history else "" if problem.free else "on this system"
    if result.system_alone or not problem.hard or (why and why.conflict == ()):
        if problem.system.acceptance != "t":
            return ["No run of the system meets its own acceptance condition."]
        if problem.needs_clocks and has_a_timeless_cycle(problem.system):
            return ["No cycle that the system can reach takes any time. Let it wait, or plan a finite path."]
        return ["Every path of the system stops in a dead end. Let it stutter there, or plan a finite path."]
    if why is None or why.conflict is None:
        return [f"Proven: the hard specs cannot all hold {setting}".strip() + "."]
    if not book.fit_a_sentence(book.hard_conflict):
        subject = (
            "These hard specs cannot hold together" if why.conflict[1:] else "This hard spec cannot hold"
        )
        return [f"{subject} {setting}".strip() + ":"]
    if len(why.conflict) == 1:
        return [f"The hard spec {quoted(why.conflict)} cannot hold {setting}".strip() + "."]
    return [f"The hard specs {quoted(why.conflict)} cannot hold together {setting}".strip() + "."]


def _dead_end_hint(result: Result) -> list[str]:
    if result.problem.options.finite or not result.problem.system.dead_ends:
        return []
    return [
        "The system has a dead end, where a plan may stay only with the option stutter, or end with finite."
    ]


def worth(spec: Spec) -> str:
    if spec.hard:
        return "assumed" if spec.assume else "hard"
    if spec.penalty is None:
        return number_text(spec.reward)
    return f"-{number_text(spec.penalty)} a {'second' if spec._is_timed else 'step'}"


def worth_in_words(spec: Spec) -> str:
    """For a place with no column heading, where a bare reward would not say what it is."""
    if spec.hard or spec.penalty is not None:
        return worth(spec)
    return f"worth {worth(spec)}"


def outcome(result: Result, index: int) -> str:
    if result.score is None:
        return ""
    if index in result.score.satisfied:
        return "kept vacuously" if index in result.vacuous else "kept"
    if index in result.score.violations:
        return time_broken(result, index) or "broken"
    return "broken" if result.role == "trace" else "given up"


def time_broken(result: Result, index: int) -> str | None:
    """For a spec with a penalty, if it pays for any step or second."""
    counts = result.score.violations.get(index) if result.score else None
    if counts is None:
        return None
    if result.problem.specs[index]._is_timed:
        if counts.cycle:
            return "never met"
        return f"{time_text(milliseconds(counts.prefix))} late" if counts.prefix else None
    parts = []
    if counts.prefix:
        parts.append(counted(int(counts.prefix), "step"))
    if counts.cycle:
        parts.append(f"{counted(counts.cycle, 'step')} a cycle")
    return f"broken for {', then '.join(parts)}" if parts else None


def reasons(result: Result, index: int, book: Book, lists_conflict: bool = True) -> list[str]:
    """With `lists_conflict`, the caller lists the conflict after the first, which may then end in a colon."""
    if (why := result.explanations.get(index)) is None:
        return []
    sentences = []
    if "conflict" not in why.unproven:
        by_name = book.fit_a_sentence(book.conflicts.get(index, []), 1)
        sentences.append(conflict(result, why, by_name, lists_conflict))
    if "price" not in why.unproven and why.conflict != ():
        sentences.append(_price(result, why))
    if "broken_at" not in why.unproven and not why.unsatisfiable:
        sentences.append(_breaking(result, book, index))
    if why.least_bound is not None:
        sentences.append(f"It would hold with a deadline of {_deadline(book.specs[index], why.least_bound)}.")
    if why.unproven:
        cause = "A limit" if result.stopped_by else "Too long a proof"
        sentences.append(f"{cause} left {enumeration([_FIELDS[field] for field in why.unproven])} unproven.")
    return sentences


def conflict(result: Result, why: Explanation, by_name: bool, is_listed: bool) -> str:
    if why.unsatisfiable:
        return "It is unsatisfiable by itself."
    if why.conflict is None:
        return "Another plan could keep it along with all the kept specs."
    if not why.conflict:
        rules = "and the steps already taken rule" if result.problem.history else "alone rules"
        return " ".join([f"The system {rules} it out.", *_dead_end_hint(result)])
    if by_name:
        return f"It conflicts with {quoted(why.conflict)}."
    if len(why.conflict) == 1:
        return "It conflicts with this one:" if is_listed else "It conflicts with one other."
    ending = ":" if is_listed else "."
    return f"It conflicts with these {len(why.conflict)} together{ending}"


def _price(result: Result, why: Explanation) -> str:
    if why.price is None:
        return "No plan keeps both it and the hard specs."
    if why.cycle_price and not isinstance(why.price, dict) and why.price < 0:
        lasting = f"{amount_text(why.cycle_price)} {_lasting(result)}"
        return f"Insisting on it would lose {lasting}, which outweighs a gain of {amount_text(-why.price)}."
    parts = [
        amount + unit
        for amount, unit in (
            (amount_text(why.cycle_price), f" {_lasting(result)}"),
            (amount_text(why.price), ""),
        )
        if amount
    ]
    if not parts:
        return "An equally good plan keeps it." if result.status == "optimal" else "A best plan keeps it."
    return f"Insisting on it would lose {', and '.join(parts)}."


def amount_text(price: Price) -> str:
    if isinstance(price, dict):
        return enumeration(
            [f"{number_text(amount)} at priority {tier}" for tier, amount in price.items() if amount]
        )
    return number_text(price) if price else ""


def _deadline(spec: Spec, bound: float | Decimal) -> str:
    return time_text(milliseconds(bound)) if spec._is_timed else counted(int(bound), "step")


def _breaking(result: Result, book: Book, index: int) -> str:
    step = result.explanations[index].broken_at
    spec, schedule = book.specs[index], book.schedule
    if step is None:
        if result.problem.options.finite:
            return "The plan ends without it."
        return "No step breaks it: it is put off forever."
    if schedule and spec._is_timed:
        from .punctuality import breaking_time

        # Its time may run out between two steps.
        time = breaking_time(spec, schedule)
        if time is None or time > schedule.arrival(step):
            time = schedule.arrival(step)
        if time < schedule.start:
            return f"It broke at {time_text(time)}, before this plan."
        return f"It breaks at {time_text(time)}."
    if step < 0:
        return f"It broke {counted(-step, 'step')} before this plan."
    if schedule:
        return f"It breaks at step {step}, at {time_text(schedule.arrival(step))}."
    return f"It breaks at step {step}."


def travel(result: Result) -> str:
    options, cost = result.problem.options, result.cost
    assert cost is not None
    text = number_text(cost.total)
    if cost.cycle:
        text += (
            f" = {number_text(cost.prefix)} + {number_text(options.cycle_weight)} × {number_text(cost.cycle)}"
        )
    if cost.bound is not None and result.role != "trace":
        text += ", proven least" if cost.proven else ", not proven least"
        text += f": the least is {number_text(cost.bound)} or more" * (0 < cost.bound < cost.total)
    return text
