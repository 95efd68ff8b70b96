"""In plain words: how many specs a plan leaves untested, and whether any plan could test them."""

from ..logic.printing import text_of
from ..logic.trees import Tree
from ..model.result import Result
from .book import Book
from .handles import clipped
from .sentences import counted, enumeration, quoted

_LONGEST_TRIGGER = 60
_MOST_NAMED = 3


def summary(result: Result) -> list[str]:
    """For the verdict."""
    vacuous = len(result.vacuous)
    if not vacuous:
        return []
    assert result.score is not None
    kept = len(result.score.satisfied)
    if vacuous == 1:
        count = f"1 of the {kept:,} kept specs holds" if kept > 1 else "the kept spec holds"
    else:
        count = f"{vacuous:,} of the {kept:,} kept specs hold"
    lines = [f"Untested: {count} vacuously, with a trigger that never occurs.", _prospects(result)]
    if result.triggers is not None and len(result.triggers) < vacuous and not result.fault:
        lines.append("If time was short, use --explain with a longer --timeout.")
    return lines


def _prospects(result: Result) -> str:
    if result.triggers is None:
        return "To learn whether a trigger can occur at all, use --explain, or explain() in Python."
    dead = len(result.dead_triggers)
    can, unsettled = len(result.triggers) - dead, len(result.vacuous) - len(result.triggers)
    cases = [(dead, "cannot occur beside the kept specs"), (can, "can occur in another plan")]
    found = [(count, fate) for count, fate in cases if count]
    if not found:
        return "Whether it can occur is not settled."
    if len(found) == 1 and not unsettled:
        return f"{'Each such' if len(result.vacuous) > 1 else 'That'} trigger {found[0][1]}."
    (count, fate), *others = found
    clauses = [
        f"In {counted(count, 'spec')} it {fate}",
        *(f"in {count:,} it {fate}" for count, fate in others),
    ]
    if unsettled:
        clauses.append(f"in {unsettled:,} that is not settled")
    return "; ".join(clauses) + "."


def trigger_text(trigger: Tree) -> str:
    return clipped(text_of(trigger, -1), _LONGEST_TRIGGER)


def remark(result: Result, index: int, book: Book, lists_rules: bool = False) -> str:
    """On a vacuous spec. With `lists_rules` it may end in a colon, and the caller lists who is to blame."""
    if index in result.dead_triggers:
        trigger = trigger_text(result.dead_triggers[index].trigger)
        return f"“{trigger}” cannot occur{_cause(result, index, book, lists_rules)}"
    idle = result.vacuous[index]
    names = [f"“{trigger_text(trigger)}”" for trigger in idle[:2]]
    if idle[2:]:
        names.append(counted(len(idle) - 2, "other trigger"))
    if result.triggers is not None and index in result.triggers:
        return f"{enumeration(names)} did not occur, but {'each ' if idle[1:] else ''}can."
    sentence = f"{enumeration(names)} never {'hold' if idle[1:] else 'holds'} in this plan."
    if result.triggers is None:
        return sentence
    return f"{sentence} Whether {'they' if idle[1:] else 'it'} can is not settled."


def needs_a_list(book: Book, index: int) -> bool:
    """Whether a sentence cannot name the specs that forbid its trigger."""
    rules = book.forbidding.get(index, [])
    return rules != [index] and not book.fit_a_sentence(rules, 1)


def introduction(result: Result, index: int, book: Book) -> str:
    """To the list of the specs that forbid its trigger, which may be empty."""
    rules = book.forbidding[index]
    if not rules:
        return f"No spec is to blame: {_setting(result, index)}."
    return f"These {len(rules)} together forbid it:" if rules[1:] else "This one forbids it:"


def _cause(result: Result, index: int, book: Book, lists_rules: bool) -> str:
    rules = book.forbidding[index]
    if not rules:
        return f": {_setting(result, index)}."
    if rules == [index]:
        return ": this spec itself forbids it."
    if not needs_a_list(book, index):
        return f": {quoted([book.handles[rules[0]]])} forbids it."
    if lists_rules:
        return f". {introduction(result, index, book)}"
    names = [book.ids[rule] or book.places[rule] or book.handles[rule] for rule in rules[:_MOST_NAMED]]
    if rules[_MOST_NAMED:]:
        names.append(counted(len(rules) - _MOST_NAMED, "other spec"))
    return f": {enumeration(names)} {'together forbid' if rules[1:] else 'forbids'} it."


def _setting(result: Result, index: int) -> str:
    """What forbids a trigger with no spec's help."""
    problem = result.problem
    atoms = problem.theory.atoms if problem.theory else {}
    reads_signals = any(node.name in atoms for node in result.dead_triggers[index].trigger)
    causes = [] if problem.free else ["the system"]
    if reads_signals:
        causes.append("the values that its signals can take")
    if problem.history:
        causes.append("the steps already taken")
    if not causes:
        return "it contradicts itself"
    return (
        "the system alone rules it out" if causes == ["the system"] else f"{enumeration(causes)} rule it out"
    )
