"""Every way to lose no more than the best plan does, since another set of specs may have a cheaper route."""

from ..decide.portfolio import Portfolio

_MOST_TRIED = 3_000  # sets, each of which may be a question to the portfolio


def ways_to_lose(
    portfolio: Portfolio, required: frozenset[int], prices: dict[int, int], loss: int, most: int
) -> list[frozenset[int]]:
    """Sets of specs, of which each plan that loses at most `loss` keeps one in full.

    A spec costs at least its price if it is not kept. With more than `most` ways, what they share stands in.
    """
    shared = required.union(spec for spec, price in prices.items() if price > loss)
    waiting, seen, found = [frozenset[int]()], set(), dict[frozenset[int], None]()
    while waiting:
        if (dropped := waiting.pop()) in seen:
            continue
        seen.add(dropped)
        if len(seen) > _MOST_TRIED or len(found) > most:
            return [shared]
        left = loss - sum(map(prices.__getitem__, dropped))
        others = [spec for spec in prices if spec not in dropped]
        if (conflict := portfolio.conflict_within([*required, *others])) is None:
            found[required.union(spec for spec in others if prices[spec] > left)] = None
        else:
            waiting += [dropped | {spec} for spec in sorted(conflict - required) if prices[spec] <= left]
    return [kept for kept in found if not any(other < kept for other in found)]
