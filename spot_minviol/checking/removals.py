"""Counts the steps that must be removed from a word for a safety spec to hold."""

from collections.abc import Collection, Sequence

from ..automata.tables import ALIVE, Table
from ..logic.words import Word
from ..model.limits import Limits
from ..model.violations import Violations

Removals = dict[int, int]  # for each monitor state, the fewest removals that lead there


def count_violations(monitor: Table, word: Word, limits: Limits) -> Violations:
    reader = _Reader(monitor, limits)
    start = reader.read({monitor.initial: 0}, word.letters[: word.loop])
    if word.finite:
        # Only ended words can go on without ALIVE, and every state of a translation accepts some word.
        may_end = {edge.source for edge in monitor.enabled(())}
        return Violations(min(count for state, count in start.items() if state in may_end), 0)
    passes: dict[int, Removals] = {}
    waiting = list(start)
    while waiting:
        if (state := waiting.pop()) not in passes:
            passes[state] = reader.read({state: 0}, word.letters[word.loop :])
            waiting += passes[state]
    rate, steady = _steady_states(passes, limits)
    # The monitor may need a few passes to settle. What they remove beyond the steady rate counts as prefix.
    excess, changed = dict(start), start
    for _ in range(len(passes) - 1):
        before, changed = changed, {}
        for state, count in before.items():
            limits.poll()
            for target, more in passes[state].items():
                if target not in excess or count + more - rate < excess[target]:
                    excess[target] = changed[target] = count + more - rate
        if not changed or any(count <= 0 and state in steady for state, count in changed.items()):
            break
    return Violations(max(0, min(count for state, count in excess.items() if state in steady)), rate)


def _steady_states(passes: dict[int, Removals], limits: Limits) -> tuple[int, set[int]]:
    """The fewest removals that can be repeated in every pass, and the states from which they can."""
    ways_on = {state: sum(not count for count in after.values()) for state, after in passes.items()}
    sources: dict[int, list[int]] = {}
    for state, after in passes.items():
        for target in (target for target, count in after.items() if not count):
            sources.setdefault(target, []).append(state)
    stuck = [state for state, ways in ways_on.items() if not ways]
    for state in stuck:
        limits.poll()
        for source in sources.get(state, ()):
            ways_on[source] -= 1
            stuck += [source] * (not ways_on[source])
    clean = set(passes).difference(stuck)
    if clean:
        return 0, clean
    rate = min(after[state] for state, after in passes.items())
    return rate, {state for state, after in passes.items() if after[state] == rate}


class _Reader:
    def __init__(self, monitor: Table, limits: Limits) -> None:
        self._monitor, self._limits = monitor, limits
        self._moves: dict[frozenset[str], dict[int, list[int]]] = {}

    def read(self, removals: Removals, letters: Sequence[Collection[str]]) -> Removals:
        for letter in letters:
            self._limits.poll()
            moves = self._moves_on(frozenset(letter))
            after = {state: count + 1 for state, count in removals.items()}
            for state, count in removals.items():
                for target in moves.get(state, ()):
                    after[target] = min(count, after.get(target, count))
            removals = after
        return removals

    def _moves_on(self, letter: frozenset[str]) -> dict[int, list[int]]:
        if letter not in self._moves:
            self._moves[letter] = {}
            for edge in self._monitor.enabled(letter | {ALIVE}):
                self._moves[letter].setdefault(edge.source, []).append(edge.target)
        return self._moves[letter]
