"""One pass over the product of all the specs, cut off wherever as much is forgone as by the best plan so far.

It wins when the specs are few, or when the system causes the conflicts. Specs that have no automaton yet are
taken for kept, so its bound stays true.
"""

from typing import NamedTuple

from ... import _core
from ...model.budget import Budget, OutOfBudget
from ...model.limits import Stop
from ...product.encoding import Encoding, from_row, to_row
from ..bounds import Bounds
from ..decide.explicit.emptiness import LARGE_SPACE
from ..decide.explicit.witness import ProductWitness
from ..workspace import Workspace


class Tuning(NamedTuple):
    # The odds against exhausting the product grow with the specs, the space and open labels.
    few_specs: int = 32  # beyond that, the share is divided by a quarter of their number
    divisor_on_a_large_space: int = 8
    # A space that outgrows the processor's cache makes each unit of this search's work several times dearer.
    cached_edges: int = 1_000_000
    divisor_beyond_the_cache: int = 4


TUNING = Tuning()


class BranchAndBound:
    name = "branch and bound"

    def __init__(self, workspace: Workspace) -> None:
        self._explicit = workspace.oracle.explicit

    def obstacle(self, bounds: Bounds) -> None:
        return None

    def advance(self, bounds: Bounds, budget: Budget) -> None:
        has_many_specs = len(bounds.prices) > TUNING.few_specs
        divisor = max(1, len(bounds.prices) // 4) if has_many_specs else 1
        own = Budget(budget.left // divisor)
        product = self._explicit.emptiness(own)
        is_large = product.space.edges >= LARGE_SPACE or product.encoding.has_open_letters
        if is_large and not has_many_specs:
            own.left //= TUNING.divisor_on_a_large_space
        if product.space.edges > TUNING.cached_edges:
            own.left //= TUNING.divisor_beyond_the_cache
        try:
            work = _search(product.encoding, bounds, max(0, own.left))
        except (Stop, MemoryError) as stop:
            if stop.args == ("timeout",):
                raise
            return  # the product has outgrown memory, which leaves the other methods to go on
        budget.left -= min(work, budget.left)
        raise OutOfBudget  # even a complete search is worth repeating once more specs have automata


def _search(encoding: Encoding, bounds: Bounds, work_limit: int) -> int:
    """Returns the work that it took."""
    # Deciding the dearest specs first lets the cap cut the choices short.
    order = [spec for spec in bounds.prices if spec in encoding.parts_of]
    order.sort(key=bounds.prices.__getitem__, reverse=True)
    query = encoding.query(bounds.required, {spec: bounds.prices[spec] for spec in order})
    query.floor = to_row(bounds.least_forgone)
    query.work_limit = work_limit
    least = None  # that a lasso of the product is known to forgo
    if bounds.has_choice:
        least = bounds.choice.forgone
        query.cap = to_row(least)
    answer = _core.explore(encoding.areas.collapsed, query, encoding.limits.poll)
    if answer.met:
        least = from_row(answer.loss)
    lasso = answer.lasso
    if lasso is not None:
        required = bounds.required & encoding.parts_of.keys()
        chosen = {order[goal - 1] for goal in answer.met[1:]}  # goal 0 is what is required
        bounds.offer_witness(ProductWitness(encoding, required | chosen, lasso))
    if answer.complete and least is None:
        bounds.refute()
    elif answer.complete and least is not None:
        bounds.raise_least_forgone(least)
    return answer.work
