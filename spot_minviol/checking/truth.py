"""Whether a word satisfies a spec. Only PSL and automata need Spot for that."""

from collections.abc import Callable

from ..automata.isolation import isolated
from ..automata.tables import ALIVE, automaton_of, from_own_hoa, word_of
from ..automata.translation import tables_of
from ..base.bdds import Automaton, variables_of
from ..base.spotlib import spot
from ..logic.words import Word
from ..model.limits import Limits
from ..model.spec import Spec

# Below these sizes of an automaton's HOA, and of its product with the word, Spot takes milliseconds.
# Then it needs no process of its own for a limit to stop.
_QUICK_AUTOMATON, _QUICK_PRODUCT = 1_000, 1_000_000


def satisfies(word: Word, spec: Spec, limits: Limits) -> bool:
    if spec._tree is not None:
        return word.models(spec._tree)
    if word.finite:
        [table] = tables_of(spec, True, limits)
        states = {table.initial}
        for letter in word.letters:
            limits.poll()
            states = {edge.target for edge in table.enabled({ALIVE, *letter}, states)}
        return bool(table.enabled((), states))
    if (hoa := spec.hoa) is not None:
        return _ask_spot(lambda: _accepts(from_own_hoa(hoa), word), len(hoa), word, limits)
    tables = tables_of(spec, False, limits)
    return _ask_spot(
        lambda: all(_accepts(automaton_of(table, spot.make_bdd_dict()), word) for table in tables),
        sum(10 * len(table.edges) for table in tables),
        word,
        limits,
    )


def _ask_spot(question: Callable[[], bool], size: int, word: Word, limits: Limits) -> bool:
    if size <= _QUICK_AUTOMATON and size * len(word.letters) <= _QUICK_PRODUCT:
        return question()
    return isolated(question, "check the plan", limits)


def _accepts(automaton: Automaton, word: Word) -> bool:
    if not automaton.is_existential():
        automaton = spot.remove_alternation(automaton)
    automaton.prop_reset()
    letters = word_of(word.letters, word.loop, variables_of(automaton), automaton.get_dict())
    return bool(letters.as_automaton().intersects(automaton))
