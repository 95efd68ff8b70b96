"""The first step after which no continuation of a word could satisfy a spec."""

from bisect import bisect_left
from collections.abc import Collection, Iterator
from itertools import chain, cycle, islice

from ..automata.tableau import longest_overlapping_delay
from ..automata.tables import ALIVE, Table
from ..automata.translation import affordable_tables, tables_of
from ..checking.truth import satisfies
from ..logic.trees import Tree
from ..logic.words import Word
from ..model.limits import Limits
from ..model.problem import Options, Problem, Step, pose
from ..model.spec import Spec
from ..search.planner import Planner

_WORK_FOR_AUTOMATA = 3_000_000  # past that, asking the engine about a few prefixes is cheaper
_SHORT_DELAY = 4  # each step more doubles the automaton


def broken_at(problem: Problem, spec: Spec, word: Word, limits: Limits) -> int | None:
    """Steps count from the plan's first, through as many passes as it takes. The past is negative."""
    tables = affordable_tables(spec, word.finite, limits, _WORK_FOR_AUTOMATA)
    if tables is None and spec._tree is not None and not _is_a_counter(spec._tree):
        # More passes than the formula is deep cannot be told from fewer.
        steps = word.loop + (len(word.letters) - word.loop) * (_depth(spec._tree) + 2)
        letters = [word.letters[position] for position in islice(positions(word), steps)]
        first = _first_hopeless(spec, letters, word.finite, limits)
    else:
        tables = tables or tables_of(spec, word.finite, limits)
        letters, is_stuck = _until_stuck_or_repeating(tables, word, limits)
        first = len(letters) - is_stuck
        if len(tables) > 1:  # parts that could each go on may be unable to go on together
            first = _first_hopeless(spec, letters[:first], word.finite, limits)
    return first - len(problem.history) if first < len(letters) else None


def _until_stuck_or_repeating(
    tables: list[Table], word: Word, limits: Limits
) -> tuple[list[Collection[str]], bool]:
    letters, seen = [], set()
    runs = zip(*(states_along(table, word) for table in tables), strict=False)
    for position, states in zip(positions(word), runs, strict=False):
        limits.poll()
        letters.append(word.letters[position])
        if not all(states) or (position, states) in seen:
            return letters, not all(states)
        seen.add((position, states))
    return letters, False


def _first_hopeless(spec: Spec, letters: list[Collection[str]], finite: bool, limits: Limits) -> int:
    """The number of letters if no prefix is hopeless. Short prefixes are cheaper, so they come first."""
    past = [Step(0, 0, tuple(letter)) for letter in letters]

    def is_lost(step: int) -> bool:
        return is_hopeless(spec, past[: step + 1], finite, limits)

    low = 0
    while low < len(past):
        if is_lost(high := min(4 * low, len(past) - 1)):
            return bisect_left(range(high), True, low, key=is_lost)
        low = high + 1
    return len(past)


def _is_a_counter(tree: Tree) -> bool:
    """Then its automaton grows only with the bound, as the steps to be read do."""
    return sum(bool(node.window) for node in tree) == 1 and longest_overlapping_delay(tree) <= _SHORT_DELAY


def _depth(tree: Tree) -> int:
    depths: list[int] = []
    for node in tree:
        steps = (node.window.high or node.window.low) + 1 if node.window else node.is_temporal
        depths.append(steps + max((depths[operand] for operand in node.operands), default=0))
    return depths[-1]


def positions(word: Word) -> Iterator[int]:
    return chain(range(word.loop), cycle(range(word.loop, len(word.letters))))


def states_along(table: Table, word: Word) -> Iterator[frozenset[int]]:
    """The states that the automaton can be in after each step. Each of its states accepts some word."""
    states, known = frozenset([table.initial]), dict[object, frozenset[int]]()
    for position in positions(word):
        key = states, (letter := word.letters[position])
        if key not in known:
            known[key] = frozenset(edge.target for edge in table.enabled({ALIVE, *letter}, states))
        yield (states := known[key])


def is_hopeless(spec: Spec, past: list[Step], finite: bool, limits: Limits) -> bool:
    """Whether no word at all that starts with `past` satisfies the spec."""
    problem = pose(None, (spec,), Options(finite=finite), tuple(past), spec._comparisons)
    if finite and past and satisfies(Word([step.true for step in past], len(past)), spec, limits):
        return False
    return Planner(problem, limits).portfolio.conflict_within([0]) is not None
