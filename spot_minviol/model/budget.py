"""Work is counted, not timed, so the same input always gives the same plan. A unit is about 10 ns."""

UNLIMITED = 2**64 - 1


class OutOfBudget(Exception):
    pass


class Budget:
    def __init__(self, units: int = UNLIMITED) -> None:
        self.left = units

    def spend(self, units: int) -> None:
        self.left -= units
        if self.left <= 0:
            raise OutOfBudget

    def pay(self, units: int) -> None:
        """For work that is yet to be done. If it cannot be afforded, nothing is charged."""
        if units >= self.left:
            raise OutOfBudget
        self.left -= units
