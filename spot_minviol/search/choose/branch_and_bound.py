"""One pass over the product of all the specs, cut off wherever as much is lost as by the best plan so far.

It wins when the specs are few, or when the system causes the conflicts. Specs that have no automaton yet are
taken for kept, so its bound stays true.
"""

from ... import _core
from ...model.budget import Budget
from ...product.encoding import Encoding, from_row, to_row
from ..decide.explicit.witness import ProductWitness
from .standing import Standing


def branch_and_bound(encoding: Encoding, standing: Standing, budget: Budget) -> None:
    # Deciding the dearest specs first lets the cap cut the choices short.
    order = [spec for spec in standing.prices if spec in encoding.parts_of]
    order.sort(key=standing.prices.__getitem__, reverse=True)
    query = encoding.query(standing.required, {spec: standing.prices[spec] for spec in order})
    query.floor, query.work_limit = to_row(standing.floor), max(0, budget.left)
    if standing.loss is not None:
        query.cap = to_row(standing.loss)
    answer = _core.explore(encoding.areas.collapsed, query, encoding.limits.poll)
    least = from_row(answer.loss) if answer.met else standing.loss
    if lasso := answer.lasso:
        kept = (standing.required & encoding.parts_of.keys()) | {order[goal - 1] for goal in answer.met[1:]}
        standing.offer(ProductWitness(encoding, kept, lasso))
    if answer.complete:
        standing.infeasible = least is None
        standing.raise_floor(least or 0)
