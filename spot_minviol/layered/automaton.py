"""A Spot automaton with a weight on each edge and a component for each state."""

import re
from typing import TYPE_CHECKING, Any

from ..base.errors import InputError
from ..base.spotlib import spot
from ..formats.hoa.reader import COMPONENTS, WEIGHTS
from ..model.amounts import Exact, number_text
from ..model.printing import mended
from ..model.spec import Spec

if TYPE_CHECKING:
    from .drawing import Annotations

Component = tuple[int, int]
ACCEPTING: Component = (0, 0)


class WeightedAutomaton(spot.twa_graph):
    """A Büchi automaton, usable wherever Spot takes a twa_graph. It accepts in component (0, 0).

    Weights belong to edge numbers, so copy it with spot.make_twa_graph before changing it in place.
    """

    def __init__(self) -> None:
        super().__init__(spot._bdd_dict)
        self.set_buchi()
        self.prop_state_acc(True)
        self._weights: list[Exact] = [0]  # Spot numbers edges from 1
        self._components: list[Component] = []
        self._specs: tuple[Spec, ...] = ()

    def weight(self, edge: Any) -> Exact:
        """Of an edge from out() or edges(), or of an edge number."""
        self._require_unchanged()
        return self._weights[edge if isinstance(edge, int) else self.edge_number(edge)]

    def component(self, state: int) -> Component:
        """(j, l): the state waits for acceptance set l of spec j, both counted from 1."""
        self._require_unchanged()
        return self._components[state]

    def to_str(self, format: str = "hoa", opt: str | None = None) -> str:
        """As in Spot, but 'hoa' carries the weights and components, and 'dot' shows them."""
        if format.lower() == "dot" and not opt:
            from .drawing import dot_in_layers

            return dot_in_layers(self, self._annotations())
        text: str = super().to_str(format, opt)
        if format.lower() != "hoa":
            return text
        text = mended(text, self)
        if "i" in (opt or ""):  # implicit labels split the edges
            return text
        self._require_unchanged()
        texts = {weight: number_text(weight) for weight in set(self._weights)}
        weights = " ".join(map(texts.__getitem__, self._weights[1:]))
        components = " ".join(f"{layer},{part}" for layer, part in self._components)
        first, gap, rest = re.split(r"(?<=\d)(\s)", text, maxsplit=1)
        return gap.join([first, f'{WEIGHTS}: "{weights}"', f'{COMPONENTS}: "{components}"', rest])

    def _repr_svg_(self, opt: str | None = None) -> str:
        from .drawing import picture

        return picture(self, self._annotations(), opt)

    def _annotations(self) -> "Annotations":
        from .drawing import Annotations

        return Annotations(
            weight=self.weight,
            layer=lambda state: self.component(state)[0],
            spec_names=[spec.name for spec in self._specs],
        )

    def __reduce__(self) -> tuple[Any, ...]:
        self._require_unchanged()
        # Version 1.1 of HOA has the highlights.
        return WeightedAutomaton._of, (
            mended(super().to_str("hoa", "1.1"), self),
            self._weights,
            self._components,
            self._specs,
        )

    def __copy__(self) -> "WeightedAutomaton":
        return WeightedAutomaton._of(*self.__reduce__()[1])

    @staticmethod
    def _of(
        hoa: str, weights: list[Exact], components: list[Component], specs: tuple[Spec, ...] = ()
    ) -> "WeightedAutomaton":
        """For HOA of our own, whose edges Spot numbers in the order of the text."""
        automaton = WeightedAutomaton()
        parser = spot.automaton_stream_parser(hoa, "automaton", spot.automaton_parser_options())
        # The proxy takes over the parsed graph, which spares a copy of every edge.
        automaton.__dict__["this"] = parser.parse(spot._bdd_dict).aut.this
        automaton._weights, automaton._components, automaton._specs = weights, components, specs
        return automaton

    def _require_unchanged(self) -> None:
        if (self.num_states(), self.num_edges() + 1) != (len(self._components), len(self._weights)):
            raise InputError("the weighted automaton was changed in place, so its weights no longer fit")
