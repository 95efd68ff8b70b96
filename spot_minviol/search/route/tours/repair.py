"""Has the product drive a tour whose plain walk breaks a spec. native/repair.hpp has the search."""

from typing import NamedTuple

from .... import _core
from ....product.encoding import NEVER, Encoding
from ...abstraction import closure as closures
from ...bounds import Bounds
from ...workspace import Workspace
from ..lassos import offer_lasso
from ..shortener import Shortener
from .problem import Driven

_NEVER_DUE = 2**32 - 1


class Tuning(NamedTuple):
    work: int = 30_000_000  # a third of a second, and as much again for each 300,000 edges
    work_per_edge: int = 100
    divisor_to_shorten: int = 10  # without optimize, nothing hangs on it but the plan's length


TUNING = Tuning()


def offer_repaired(workspace: Workspace, bounds: Bounds, specs: frozenset[int], driven: Driven) -> int:
    """Offers a plan that keeps the specs and follows the waypoints, if it finds one. Returns the work."""
    product = workspace.product()
    encoding = product.encoding
    parts = encoding.parts(specs)
    query = _core.Query([_core.Goal(parts, NEVER, NEVER, NEVER)])
    query.nogoods = product.nogoods(parts)
    work = TUNING.work + TUNING.work_per_edge * encoding.whole.edges
    query.work_limit = work if bounds.optimize else work // TUNING.divisor_to_shorten
    noticed = [_noticed_by(part, encoding, workspace.closure) for part in parts]
    labels = workspace.closure.labels.of_state
    lead_in = driven.lead_in, _due_legs(noticed, [labels[state] for state in driven.lead_in])
    # A pass of the cycle starts by leaving its last waypoint, and at its end every part is due.
    lap_dues = _due_legs(noticed, [labels[state] for state in driven.lap[-1:] + driven.lap[:-1]])
    lap = driven.lap, [max(0, min(due - 1, len(driven.lap) - 1)) for due in lap_dues]
    answer = _core.repair(encoding.whole, query, not bounds.optimize, lead_in, lap, workspace.limits.poll)
    lasso = answer.lasso
    if lasso is not None:
        offer_lasso(bounds, encoding, Shortener(product, specs).joined_early(lasso), None)
    return answer.work


def _noticed_by(part: int, encoding: Encoding, closure: closures.MetricClosure) -> int:
    """The labels that concern it, if that is known."""
    if part not in encoding.spec_of or encoding.tables[part].states > closures.TUNING.small_automaton:
        return 0
    spec = encoding.spec_of[part]
    return closure.projection(spec, encoding.parts_of[spec].index(part)).noticed


def _due_legs(noticed: list[int], labels: list[int]) -> list[int]:
    """For each part, the leg that leaves the last waypoint which concerns it."""
    dues = []
    for mask in noticed:
        concerned = (leg for leg in reversed(range(len(labels))) if mask >> labels[leg] & 1)
        dues.append(next((leg + 1 for leg in concerned), _NEVER_DUE))
    return dues
