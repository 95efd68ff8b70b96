"""The first step after which no continuation of a word could satisfy a spec."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from itertools import chain, cycle, islice

from ..automata.tableau import longest_overlapping_delay
from ..automata.tables import ALIVE, Table
from ..automata.translation import affordable_tables, tables_of
from ..checking.truth import satisfies
from ..logic.patterns import TRUE, untimed
from ..logic.printing import text_of
from ..logic.timelines import timeline_of
from ..logic.trees import Tree, applied
from ..logic.words import Word
from ..model.limits import Limits
from ..model.problem import Options, Problem, Step
from ..model.spec import Spec
from ..model.system import free_system
from ..model.timing import milliseconds
from ..search.planner import Planner

_WORK_FOR_AUTOMATA = 3_000_000  # past that, asking the engine about a few prefixes is cheaper
_SHORT_DELAY = 4  # each step more doubles the automaton

Letters = list[Collection[str]]


def broken_at(problem: Problem, spec: Spec, word: Word, limits: Limits) -> int | None:
    """Steps count from the plan's first, through as many passes as it takes. The past is negative."""
    step = _break_in_time(spec, word, limits) if spec._is_timed else _break_in_steps(spec, word, limits)
    if step is None:
        return None
    return step - len(problem.history)


def _break_in_steps(spec: Spec, word: Word, limits: Limits) -> int | None:
    tables = affordable_tables(spec, word.finite, limits, _WORK_FOR_AUTOMATA)
    if tables is None and spec._tree is not None and not _is_a_counter(spec._tree):
        return _first_hopeless(spec, _unrolled(word, spec._tree), word.finite, limits)
    return _break_by_automata(spec, tables or tables_of(spec, word.finite, limits), word, limits)


def _break_in_time(spec: Spec, word: Word, limits: Limits) -> int | None:
    """The first step that shows a pattern broken, or the patterns at odds whatever their bounds.

    Where only their bounds set them at odds, as in `F<=1s a & G<=2s !a`, that shows once one of them breaks.
    """
    assert spec._patterns is not None
    steps = [timeline_of(pattern, word).broken_step for pattern in spec._patterns]
    steps.append(_break_in_steps(_without_time(spec), word, limits))
    return min((step for step in steps if step is not None), default=None)


def _without_time(spec: Spec) -> Spec:
    """A spec on the steps alone that the timed one implies."""
    assert spec._patterns is not None
    return Spec(text_of(applied("And", TRUE, *map(untimed, spec._patterns)), -1))


def _unrolled(word: Word, tree: Tree) -> Letters:
    """Enough of the word to hold its break: more passes than the formula is deep look like fewer."""
    cycle_length = len(word.letters) - word.loop
    steps = word.loop + cycle_length * (_depth(tree) + 2)
    return [word.letters[position] for position in islice(positions(word), steps)]


def _break_by_automata(spec: Spec, tables: list[Table], word: Word, limits: Limits) -> int | None:
    """The spec is the conjunction of the tables, so it is broken at the latest when one of them is stuck."""
    survived, is_stuck = _until_stuck_or_repeating(tables, word, limits)
    if len(tables) > 1:  # parts that could each go on may be unable to go on together
        earlier = _first_hopeless(spec, survived, word.finite, limits)
        if earlier is not None:
            return earlier
    return len(survived) if is_stuck else None


def _until_stuck_or_repeating(tables: list[Table], word: Word, limits: Limits) -> tuple[Letters, bool]:
    """The letters that every table can read, and whether one is stuck on the next."""
    letters: Letters = []
    seen = set()
    runs = zip(*(states_along(table, word) for table in tables), strict=False)
    for position, states in zip(positions(word), runs, strict=False):
        limits.poll()
        if not all(states):
            return letters, True
        letters.append(word.letters[position])
        if (position, states) in seen:  # the same letters follow, so the same states do
            break
        seen.add((position, states))
    return letters, False


def _first_hopeless(spec: Spec, letters: Letters, finite: bool, limits: Limits) -> int | None:
    """What extends a hopeless prefix is hopeless too, so bisection finds the first."""
    past = [Step(0, 0, tuple(letter)) for letter in letters]

    def is_lost(step: int) -> bool:
        return is_hopeless(spec, past[: step + 1], finite, limits)

    # Short prefixes are cheaper, so they come first.
    low = 0
    while low < len(past):
        high = min(4 * low, len(past) - 1)
        if is_lost(high):
            return bisect_left(range(high), True, low, key=is_lost)
        low = high + 1
    return None


def _is_a_counter(tree: Tree) -> bool:
    """Then its automaton grows only with the bound, as the steps to be read do."""
    windows = [node.window for node in tree if node.window]
    return len(windows) == 1 and longest_overlapping_delay(tree) <= _SHORT_DELAY


def _depth(tree: Tree) -> int:
    """Nested temporal operators, where a bounded one counts once for each step that it spans."""
    depths: list[int] = []
    for node in tree:
        depth = max((depths[operand] for operand in node.operands), default=0)
        if node.window:
            depth += (node.window.high or node.window.low) + 1
        elif node.is_temporal:
            depth += 1
        depths.append(depth)
    return depths[-1]


def positions(word: Word) -> Iterator[int]:
    return chain(range(word.loop), cycle(range(word.loop, len(word.letters))))


def states_along(table: Table, word: Word) -> Iterator[frozenset[int]]:
    """The states that the automaton can be in after each step. Each of its states accepts some word."""
    states = frozenset([table.initial])
    successors: dict[object, frozenset[int]] = {}
    for position in positions(word):
        letter = word.letters[position]
        key = (states, letter)
        if key not in successors:
            successors[key] = frozenset(edge.target for edge in table.enabled({ALIVE, *letter}, states))
        states = successors[key]
        yield states


def is_hopeless(spec: Spec, past: list[Step], finite: bool, limits: Limits) -> bool:
    """Whether no word at all that starts with `past` satisfies the spec.

    Of a timed spec, it does not see that two patterns are at odds by their bounds alone.
    """
    if spec._is_timed:
        times = [milliseconds(step.time or 0) for step in past]
        word = Word([step.true for step in past], len(past), times)
        if past and any(timeline_of(each, word).broken is not None for each in spec._patterns or ()):
            return True
        return is_hopeless(_without_time(spec), past, finite, limits)
    # Its comparisons count as unrelated propositions, so a break may show late, but never early.
    options = Options(finite=finite, undeclared="free")
    problem = Problem(free_system(), (spec,), options, spec._props, 0, tuple(past), free=True)
    # A finite word may also end here, which no plan of one step or more would show.
    if finite and past and satisfies(Word([step.true for step in past], len(past)), spec, limits):
        return False
    return Planner(problem, limits).conflict_within([0]) is not None
