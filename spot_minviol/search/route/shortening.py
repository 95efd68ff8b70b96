"""Turns the witness of a choice into a first route, with bounded effort. It proves nothing."""

from math import inf
from typing import NamedTuple

from ... import _core
from ...model.budget import Budget, OutOfBudget
from ...model.route import Route
from ..bounds import Bounds
from ..decide.explicit.emptiness import Emptiness
from ..decide.explicit.witness import ProductWitness
from ..witness import Witness
from ..workspace import Workspace
from .shortener import Shortener
from .tidying import tidied
from .trimming import trimmed


class Tuning(NamedTuple):
    work_to_translate: int = 3_000_000  # enough for a mission small enough to be searched exactly


TUNING = Tuning()


class _Candidate(NamedTuple):
    route: Route
    claimed_cost: float = inf  # by the search that found it, for the final check


class LassoShortening:
    name = "lasso shortening"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        choice = bounds.choice
        if choice.witness.is_shortest:
            bounds.spell_out()
            return
        budget.left -= offer_shortened(self._workspace, bounds, choice.witness, choice.kept, choice.forgone)


def offer_shortened(
    workspace: Workspace, bounds: Bounds, witness: Witness, kept: frozenset[int], claimed_loss: int | None
) -> int:
    """Offers a short route that still keeps those specs. Returns the work of its searches."""
    candidates, work = _candidates(workspace, witness, kept, bounds.optimize)
    if not bounds.optimize:
        routes = [candidate.route.folded() for candidate in candidates]
        shortest = min(routes, key=lambda route: len(route.prefix) + len(route.cycle))
        bounds.offer(tidied(workspace.problem, shortest, kept, workspace.limits), claimed_loss)
    if bounds.optimize or workspace.weights.penalties:  # then fewer steps need not be better
        for route, claimed_cost in candidates:
            bounds.offer(route, claimed_loss, claimed_cost)
    return work


def _candidates(
    workspace: Workspace, witness: Witness, kept: frozenset[int], optimize: bool
) -> tuple[list[_Candidate], int]:
    """At least one, and the work of the searches."""
    candidates = []
    product = _own_product(workspace, witness, kept)
    if product is not None:
        assert isinstance(witness, ProductWitness)
        shortener = Shortener(product, kept)
        lassos: list[_core.Lasso | None] = [shortener.shortest(witness.lasso)]
    else:
        # The witness came from elsewhere. Its detours can go, and the product may have a shorter one.
        route = trimmed(workspace.problem, witness.route.folded(), kept, workspace.limits)
        candidates.append(_Candidate(route))
        product = _quick_product(workspace, kept)
        if product is None:
            return candidates, 0
        shortener = Shortener(product, kept)
        lassos = [shortener.afresh()]
    if not optimize:
        lassos.append(shortener.by_earliest_arrival())
    for lasso in filter(None, lassos):
        joined = shortener.joined_early(lasso)
        cost = product.encoding.whole.travel(joined, False, workspace.problem.options.cycle_weight)
        candidates.append(_Candidate(product.encoding.route(joined), cost))
    return candidates, shortener.work


def _own_product(workspace: Workspace, witness: Witness, kept: frozenset[int]) -> Emptiness | None:
    """The product that the witness is a lasso of, if it has all those specs."""
    if not isinstance(witness, ProductWitness):
        return None
    product = workspace.product()
    if witness.encoding is product.encoding and kept <= product.encoding.parts_of.keys():
        return product
    return None


def _quick_product(workspace: Workspace, kept: frozenset[int]) -> Emptiness | None:
    """With all those specs, if they are soon translated."""
    try:
        product = workspace.oracle.explicit.emptiness(Budget(TUNING.work_to_translate))
    except OutOfBudget:
        return None
    return product if kept <= product.encoding.parts_of.keys() else None
