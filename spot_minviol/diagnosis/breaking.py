"""The first step after which no continuation of a word could satisfy a spec."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import chain, cycle

from ..automata.tables import ALIVE, Table
from ..automata.translation import tables_of
from ..checking.truth import satisfies
from ..logic.words import Word
from ..model.limits import Limits
from ..model.problem import Options, Problem, Step, pose
from ..model.spec import Spec
from ..search.planner import Planner


def broken_at(problem: Problem, spec: Spec, word: Word, limits: Limits) -> int | None:
    """Steps count from the plan's first, through as many passes as it takes. The past is negative."""
    tables = tables_of(spec, word.finite, limits)
    letters, seen, broken = [], set(), False
    runs = zip(*(states_along(table, word) for table in tables), strict=False)
    for position, states in zip(positions(word), runs, strict=False):
        limits.poll()
        letters.append(word.letters[position])
        if (broken := not all(states)) or (position, states) in seen:
            break
        seen.add((position, states))
    first = len(letters) - broken
    if len(tables) > 1:
        # Parts that could each go on may be unable to go on together.
        past = [Step(0, 0, tuple(letter)) for letter in letters]
        first = bisect_left(
            range(first), True, key=lambda step: is_hopeless(spec, past[: step + 1], word.finite, limits)
        )
    return first - len(problem.history) if first < len(letters) else None


def positions(word: Word) -> Iterator[int]:
    return chain(range(word.loop), cycle(range(word.loop, len(word.letters))))


def states_along(table: Table, word: Word) -> Iterator[frozenset[int]]:
    """The states that the automaton can be in after each step. Each of its states accepts some word."""
    states, known = frozenset([table.initial]), dict[object, frozenset[int]]()
    for position in positions(word):
        key = states, (letter := word.letters[position])
        if key not in known:
            known[key] = frozenset(e.target for e in table.enabled({ALIVE, *letter}) if e.source in states)
        yield (states := known[key])


def is_hopeless(spec: Spec, past: list[Step], finite: bool, limits: Limits) -> bool:
    """Whether no word at all that starts with `past` satisfies the spec."""
    problem = pose(None, (spec,), Options(finite=finite), tuple(past))
    if finite and past and satisfies(Word([step.true for step in past], len(past)), spec, limits):
        return False
    return Planner(problem, limits).portfolio.conflict_within([0]) is not None
