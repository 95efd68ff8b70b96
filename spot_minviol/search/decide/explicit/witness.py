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
        self.encoding, self.lasso = encoding, lasso

    @cached_property
    def route(self) -> Route:
        return self.encoding.route(self.encoding.areas.expand(self.lasso))

    def kept(self, specs: Iterable[int]) -> set[int]:
        asked, parts_of = set(specs), self.encoding.parts_of
        in_doubt = sorted((asked - self.specs) & parts_of.keys())
        parts = [part for spec in in_doubt for part in parts_of[spec]]
        space, poll = self.encoding.areas.collapsed, self.encoding.limits.poll
        accepting = set(_core.accepting(space, self.lasso, parts, poll)[0]) if parts else set()
        return {spec for spec in in_doubt if accepting.issuperset(parts_of[spec])} | super().kept(
            asked.difference(in_doubt)
        )
