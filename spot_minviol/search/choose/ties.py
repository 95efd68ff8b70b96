"""Every way to lose no more than the best plan does, since another set of specs may have a cheaper route."""

from ..bounds import Bounds
from ..decide.oracle import Oracle

_MOST_TRIED = 3_000  # sets, each of which may be a question to the oracle


def ways_to_lose(oracle: Oracle, bounds: Bounds, most: int) -> list[frozenset[int]]:
    """Sets of specs, of which each plan that loses no more than the incumbent keeps one in full.

    It branches on the members of a conflict, since every plan gives up one of them. With more than `most`
    ways, what they all share stands in for them.
    """
    required = bounds.required
    loss = bounds.incumbent.loss
    prices = {spec: price for spec, price in bounds.weights.least_prices.items() if spec not in required}
    waiting: list[frozenset[int]] = [frozenset()]
    seen: set[frozenset[int]] = set()
    found: dict[frozenset[int], None] = {}
    while waiting:
        dropped = waiting.pop()
        if dropped in seen:
            continue
        seen.add(dropped)
        if len(seen) > _MOST_TRIED or len(found) > most:
            return [required.union(spec for spec, price in prices.items() if price > loss)]
        affordable = loss - sum(prices[spec] for spec in dropped)
        others = [spec for spec in prices if spec not in dropped]
        conflict = oracle.conflict_within([*required, *others])
        if conflict is None:
            found[required.union(spec for spec in others if prices[spec] > affordable)] = None
        else:
            waiting += [
                dropped | {spec} for spec in sorted(conflict - required) if prices[spec] <= affordable
            ]
    return [kept for kept in found if not any(other < kept for other in found)]
