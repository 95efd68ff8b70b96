"""How often a spec with a penalty is broken."""

from typing import NamedTuple


class Violations(NamedTuple):
    """Steps to remove before the cycle settles, and from each pass of it."""

    prefix: int
    cycle: int
