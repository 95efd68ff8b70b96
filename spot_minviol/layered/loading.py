"""Reads a weighted automaton from HOA."""

import re

from ..automata.tables import condition_of
from ..base.errors import InputError
from ..formats.files import PathLike
from ..formats.hoa.header import HoaError
from ..formats.hoa.reader import COMPONENTS, WEIGHTS, reading, scan_hoa
from ..formats.systems import only_source
from ..model.amounts import exact
from ..model.limits import Limits
from .automaton import WeightedAutomaton
from .building import Graph, Propositions, assembled


def load_weighted(path: PathLike, *, encoding: str | None = None) -> WeightedAutomaton:
    """Reads what `spot-minviol build` and WeightedAutomaton.to_str() write."""
    source = only_source(path, encoding)
    with reading(source):
        scan = scan_hoa(source, Limits())
        if (
            scan is None
            or not {WEIGHTS, COMPONENTS} <= scan.header.items.keys()
            or len(scan.system.initial) != 1
        ):
            raise HoaError(f"a weighted automaton has one initial state, {WEIGHTS}: and {COMPONENTS}:", 0)
        system, texts = scan.system, (scan.header.string(COMPONENTS) or "").split()
        if len(texts) != system.states or not all(re.fullmatch("[0-9]{1,9},[0-9]{1,9}", t) for t in texts):
            raise HoaError(f"{COMPONENTS}: needs a pair such as 2,1 for each state", 0)
        weights = [0, *scan.weights(lambda text: exact(text, "a weight"))]
    components = [(int(layer), int(part)) for layer, part in (text.split(",") for text in texts)]
    for state, (before, _) in enumerate(components):
        for edge in system.edges(state):
            after = components[target := system.targets[edge]][0]
            if 0 < after < before or (weights[edge + 1] and after <= before):
                raise InputError(
                    f"the edge from {state} to {target} does not respect the layers", source.file
                )
    props = Propositions(system.props)
    conditions = [condition_of(label.cubes, props.variables) for label in system.labels]
    graph = Graph(system.offsets, system.targets, system.edge_labels, system.initial)
    names = [str(system.names[state]) for state in range(system.states)]
    return assembled(graph, conditions, weights, components, names, props, Limits())
