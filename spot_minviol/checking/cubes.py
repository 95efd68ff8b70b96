"""Questions about sets of cubes, answered without listing letters."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import reduce
from operator import and_

from ..model.limits import Limits
from ..model.system import Cube, bits

ANY: Cube = (0, 0)


def within(cubes: Iterable[Cube], known: Cube) -> list[Cube]:
    """What the cubes still ask of a letter of `known`."""
    true, false = known
    return [(yes & ~true, no & ~false) for yes, no in cubes if not yes & false and not no & true]


def covers(cubes: Collection[Cube], region: Cube, limits: Limits) -> bool:
    return next(gaps(cubes, region, limits), None) is None


def gaps(cubes: Collection[Cube], region: Cube, limits: Limits) -> Iterator[Cube]:
    """The parts of the region that none of the cubes touches."""
    waiting = [(region, cubes)]
    while waiting:
        limits.poll()
        (true, false), wider = waiting.pop()
        rest = within(wider, (true, false))
        if not rest:
            yield true, false
        elif ANY not in rest:
            yes, no = min(rest, key=lambda cube: (cube[0] | cube[1]).bit_count())
            bit = 1 << next(bits(yes | no))
            waiting += [((true | bit, false), rest), ((true, false | bit), rest)]


def is_partition(cubes: Collection[Cube], limits: Limits) -> bool:
    """Whether each letter is in just one. Disjoint cubes cover every letter if their sizes add up."""
    lengths = [(yes | no).bit_count() for yes, no in cubes]
    longest = max(lengths, default=0)
    if any(yes & no for yes, no in cubes) or sum(1 << longest - each for each in lengths) != 1 << longest:
        return False
    waiting = [list(cubes)]
    while waiting:
        limits.poll()
        group = waiting.pop()
        if len(group) > 1:
            if ANY in group:
                return False
            waiting += _split(group)
    return True


def _split(cubes: list[Cube]) -> list[list[Cube]]:
    """Groups of shorter cubes. Two cubes overlap just if they do so within a group."""
    shared = reduce(and_, (yes | no for yes, no in cubes))
    if not shared:
        [(commonest, _)] = Counter(bit for yes, no in cubes for bit in bits(yes | no)).most_common(1)
        return [within(cubes, (1 << commonest, 0)), within(cubes, (0, 1 << commonest))]
    groups: dict[int, list[Cube]] = {}
    for yes, no in cubes:
        groups.setdefault(yes & shared, []).append((yes & ~shared, no & ~shared))
    return list(groups.values())
