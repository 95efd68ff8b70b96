"""Labels that no letter satisfies. Such an edge is no edge, and such a dead end has no label."""

from array import array
from dataclasses import replace
from functools import cache
from itertools import accumulate, compress, pairwise

from ...model.system import NONE, Label, TransitionSystem, closed_label
from .header import tokens


def without_false_labels(system: TransitionSystem, text: bytes) -> tuple[TransitionSystem, bytes | None]:
    """Also gives a flag for each edge that stays, or None if all do. `text` is the system's HOA."""
    false = {number for number, label in enumerate(system.labels) if not label.cubes}
    pruned, kept = system, None
    if not false.isdisjoint(system.edge_labels):
        kept = bytes(map([bool(label.cubes) for label in system.labels].__getitem__, system.edge_labels))
        degrees = (kept.count(1, first, last) for first, last in pairwise(system.offsets))
        pruned = replace(
            system,
            offsets=array("I", accumulate(degrees, initial=0)),
            targets=array("I", compress(system.targets, kept)),
            edge_labels=array("I", compress(system.edge_labels, kept)),
        )
    written_marks = cache(lambda: _state_marks(text))

    def marks_of(state: int) -> int:
        """Spot holds the marks of a dead end on a [f] loop. Those of other [f] edges are lost."""
        own, on_loops, on_all = system.state_labels[state], 0, -1
        for edge in system.edges(state):
            marks = system.labels[system.edge_labels[edge]].marks
            on_loops |= marks if system.targets[edge] == state else 0
            on_all &= marks
        if own != NONE:
            return on_loops | system.labels[own].marks
        # The scanner has added the state's marks to its edges, so only the text can tell them apart.
        return on_loops | (written_marks().get(state, 0) if on_all & ~on_loops else 0)

    state_labels, added = array("I", system.state_labels), dict[int, int]()
    for state in pruned.dead_ends:
        if state_labels[state] == NONE or state_labels[state] in false:
            state_labels[state] = added.setdefault(marks_of(state), len(system.labels) + len(added))
    nothing_holds = closed_label(0, len(system.props)).cubes
    labels = [*system.labels, *(Label(nothing_holds, marks) for marks in added)]
    return replace(pruned, state_labels=state_labels, labels=labels), kept


def _state_marks(text: bytes) -> dict[int, int]:
    """Of the states without a label, in text that is known to be valid."""
    words, marks = (token[0] for token in tokens(text) if not token[0].startswith(b'"')), {}
    word = next(words, None)
    while word is not None:
        before, word = word, next(words, None)
        if before == b"State:" and word and word.isdigit():
            state, word = int(word), next(words)
            if word == b"{":
                marks[state] = sum({1 << int(mark) for mark in iter(words.__next__, b"}")})
    return marks
