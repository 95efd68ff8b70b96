"""How often a spec with a penalty is broken."""

from decimal import Decimal
from typing import NamedTuple


class Violations(NamedTuple):
    """Steps to remove before the cycle settles, and from each pass of it.

    For a deadline with a unit of time, `prefix` is the seconds that it is late, and `cycle` is 1 if it is
    never met.
    """

    prefix: int | Decimal
    cycle: int


NEVER_MET = Violations(0, 1)  # worse than any lateness
