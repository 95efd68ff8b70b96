"""Turns the witness of a choice into a first route, with bounded effort. It proves nothing."""

from typing import NamedTuple

from ...model.budget import Budget, OutOfBudget
from ..bounds import Bounds
from ..decide.explicit.witness import ProductWitness
from ..witness import Witness
from ..workspace import Workspace
from .lassos import offer_lasso
from .shortener import Shortener
from .trimming import trimmed


class Tuning(NamedTuple):
    work_to_translate: int = 3_000_000  # enough for a mission small enough to be searched exactly


TUNING = Tuning()


class LassoShortening:
    name = "lasso shortening"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        choice = bounds.choice
        budget.left -= offer_shortened(self._workspace, bounds, choice.witness, choice.kept, choice.forgone)


def offer_shortened(
    workspace: Workspace, bounds: Bounds, witness: Witness, kept: frozenset[int], claimed_loss: int | None
) -> int:
    """Offers a short route that still keeps those specs. Returns the work of its searches."""
    if isinstance(witness, ProductWitness):
        product = workspace.product()
        if witness.encoding is product.encoding and kept <= product.encoding.parts_of.keys():
            shortener = Shortener(product, kept)
            lasso = shortener.joined_early(shortener.shortest(witness.lasso))
            offer_lasso(bounds, product.encoding, lasso, claimed_loss)
            return shortener.work
    # The witness came from elsewhere. Its detours can go, and the product may have a shorter one.
    bounds.offer(trimmed(workspace.problem, witness.route.folded(), kept, workspace.limits), claimed_loss)
    try:
        product = workspace.oracle.explicit.emptiness(Budget(TUNING.work_to_translate))
    except OutOfBudget:
        return 0
    if not kept <= product.encoding.parts_of.keys():
        return 0
    shortener = Shortener(product, kept)
    fresh = shortener.afresh()
    if fresh is not None:
        offer_lasso(bounds, product.encoding, shortener.joined_early(fresh), claimed_loss)
    return shortener.work
