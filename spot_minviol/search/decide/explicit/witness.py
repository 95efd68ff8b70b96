"""A lasso of the collapsed space as a witness. It is spelt out as a route only if that is asked for."""

from collections.abc import Iterable
from functools import cached_property

from .... import _core
from ....model.route import Route
from ....product.encoding import Encoding
from ..protocol import Witness


class ProductWitness(Witness):
    def __init__(self, encoding: Encoding, specs: Iterable[int], lasso: _core.Lasso) -> None:
        super().__init__(encoding.problem, encoding.limits, specs, Route([], []))
        self.encoding = encoding
        self.lasso = lasso

    @cached_property
    def route(self) -> Route:
        return self.encoding.route(self.encoding.areas.expand(self.lasso))

    def kept(self, specs: Iterable[int]) -> set[int]:
        """A spec that has automata is checked by them, which needs no route."""
        asked = set(specs)
        with_automata = sorted((asked - self.specs) & self.encoding.parts_of.keys())
        others = asked.difference(with_automata)
        return self._accepted(with_automata) | super().kept(others)

    def _accepted(self, specs: list[int]) -> set[int]:
        """The specs whose parts all accept the lasso."""
        encoding = self.encoding
        parts = [part for spec in specs for part in encoding.parts_of[spec]]
        accepting: set[int] = set()
        if parts:
            found, _ = _core.accepting(encoding.areas.collapsed, self.lasso, parts, encoding.limits.poll)
            accepting = set(found)
        return {spec for spec in specs if accepting.issuperset(encoding.parts_of[spec])}
