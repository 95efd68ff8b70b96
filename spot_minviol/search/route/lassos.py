"""What the searches of the product share: how they measure a lasso, and how they hand one in."""

from ... import _core
from ...product.encoding import Encoding
from ..bounds import Bounds

BOUND_ROOM = 1 << 23  # entries in the table of a landmark bound, which is then about 300 MB


def metric_of(bounds: Bounds) -> tuple[bool, float]:
    """Whether the core counts steps in place of costs, and the weight of the cycle."""
    if bounds.optimize:
        return False, bounds.problem.options.cycle_weight
    return True, 1


def offer_lasso(bounds: Bounds, encoding: Encoding, lasso: _core.Lasso, claimed_loss: int | None) -> None:
    """For a lasso of the whole space."""
    cost = encoding.whole.travel(lasso, False, bounds.problem.options.cycle_weight)
    bounds.offer(encoding.route(lasso), claimed_loss, cost)


def rewards_at_stake(bounds: Bounds) -> dict[int, int]:
    """What is lost with each soft spec that has a reward. Ties are no concern of the cost."""
    losses = {spec: bounds.weights.without_ties(price) for spec, price in bounds.prices.items()}
    return {spec: loss for spec, loss in losses.items() if loss}


def penalties_at_stake(bounds: Bounds) -> dict[int, tuple[int, int]]:
    """For a step of the prefix, and for one of the cycle."""
    return {
        spec: penalty for spec, penalty in bounds.weights.penalties.items() if spec not in bounds.required
    }


def parts_at_stake(bounds: Bounds, encoding: Encoding) -> list[int]:
    return encoding.parts({*bounds.required, *rewards_at_stake(bounds), *penalties_at_stake(bounds)})
