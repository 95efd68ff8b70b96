"""Pictures of a weighted automaton, with its weights and whatever Spot has highlighted on it."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..base.bdds import Automaton
from ..base.spotlib import spot
from ..formats.results.templating import render, to_svg
from ..model.amounts import Exact, number_text

_MOST_DRAWN_EDGES = 400  # beyond that Graphviz takes seconds, and nothing can be read
_NOTE = '<svg xmlns="http://www.w3.org/2000/svg" width="700" height="24"><text y="17">{}</text></svg>'
# Spot's palette, by the numbers that highlight() takes.
_COLOURS = (
    "#1F78B4", "#FF4DA0", "#FF7F00", "#6A3D9A", "#33A02C", "#E31A1C", "#C4C400", "#505050",
    "#6BF6FF", "#FF9AFF", "#FF9C67", "#B2A4FF", "#A7ED79", "#FF6868", "#FFE040", "#C0C090",
)  # fmt: skip


class Annotations(NamedTuple):
    """What a picture shows beside Spot's graph."""

    weight: Callable[[Any], Exact]  # of an edge, or of an edge number
    layer: Callable[[int], int]  # of a state
    spec_names: Sequence[str]  # of the layers, from layer 1 on


def picture(automaton: Automaton, annotations: Annotations, options: str | None) -> str:
    """SVG. With options it is Spot's own drawing, of which `<N` shows the first N states."""
    if automaton.num_edges() > _MOST_DRAWN_EDGES and "<" not in (options or ""):
        size = f"{automaton.num_states():,} states and {automaton.num_edges():,} edges"
        note = f"Too large to draw: {size}. show('.&lt;20') draws the first 20 states."
        return _NOTE.format(note)
    if options:
        return to_svg(_spots_dot(automaton, annotations, options))
    return to_svg(dot_in_layers(automaton, annotations))


def dot_in_layers(automaton: Automaton, annotations: Annotations) -> str:
    names = automaton.get_state_names()
    layers: dict[int, list[tuple[int, str, str | None]]] = {}
    for state in range(automaton.num_states()):
        colour = _colour(automaton.get_highlight_state(state))
        name = names[state] if names else str(state)
        layers.setdefault(annotations.layer(state), []).append((state, name, colour))
    edges = [
        (
            edge.src,
            edge.dst,
            spot.bdd_format_formula(automaton.get_dict(), edge.cond),
            number_text(annotations.weight(edge)),
            _colour(automaton.get_highlight_edge(automaton.edge_number(edge))),
        )
        for edge in automaton.edges()
    ]
    titles = {layer: f"layer {layer}: {name}" for layer, name in enumerate(annotations.spec_names, 1)}
    initial = automaton.get_init_state_number()
    return render("weighted.dot", layers=sorted(layers.items()), titles=titles, edges=edges, initial=initial)


def _colour(number: int | None) -> str | None:
    return None if number is None else _COLOURS[number % len(_COLOURS)]


def _spots_dot(automaton: Automaton, annotations: Annotations, options: str) -> str:
    """Option i gives each edge an id, beside which its weight goes."""

    def weighed(match: re.Match[str]) -> str:
        weight = annotations.weight(int(match[1]))
        return f'{match[0]}, xlabel="+{number_text(weight)}"' if weight else match[0]

    dot = spot.twa_graph.to_str(automaton, "dot", f"{options}i")
    return re.sub(r'(?<=, )id="E(\d+)"(?=[,\]])', weighed, dot)
