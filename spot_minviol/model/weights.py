"""A mission's order of preference as one whole number, the loss, for the searches to minimise.

The loss has mixed-radix digits. From the least: specs worth nothing that were lost, and specs with a
penalty that were not kept outright, which only break ties; then for each priority, from the lowest, lost
rewards plus prefix penalties, and cycle penalties. No digit can carry into the next.
"""

from fractions import Fraction
from math import lcm

from .amounts import Exact
from .problem import Problem
from .score import Score, total

_MOST_STEPS = 2**40
# A timed spec's violations are in seconds, and are weighed by the millisecond. "Never met" is one in the
# cycle.
_PER_SECOND = NEVER_MET = 1000


class Weights:
    def __init__(self, problem: Problem) -> None:
        soft = {index: spec for index, spec in enumerate(problem.specs) if not spec.hard}
        worth = {index: Fraction(spec.penalty or spec.reward) for index, spec in soft.items()}
        self._timed = problem.timed
        worth |= {index: worth[index] / _PER_SECOND for index in self._timed if problem.specs[index].penalty}
        self._scale = lcm(*(amount.denominator for amount in worth.values()))
        self.prices = {index: 1 for index in soft if not worth[index]}
        penalised = [index for index, spec in soft.items() if spec.penalty]
        self.prices |= dict.fromkeys(penalised, len(self.prices) + 1)
        self._tie_breaks = unit = sum(self.prices.values()) + 1
        self.penalties: dict[int, tuple[int, int]] = {}
        self._units: list[tuple[int, int, Fraction]] = []  # from the highest priority
        tiers: dict[int, list[int]] = {priority: [] for priority in reversed(problem.priorities)}
        for index, spec in soft.items():
            if worth[index]:
                tiers[spec.priority].append(index)
        for tier in tiers.values():
            rewards = {index: int(worth[index] * self._scale) for index in tier if not soft[index].penalty}
            amounts = {index: int(worth[index] * self._scale) for index in tier if soft[index].penalty}
            room = sum(amounts.values()) * _MOST_STEPS + 1
            cycle_unit = unit * (sum(rewards.values()) + room)
            self.prices |= {index: amount * unit for index, amount in rewards.items()}
            self.penalties |= {
                index: (amount * unit, amount * cycle_unit) for index, amount in amounts.items()
            }
            self._units.insert(0, (unit, cycle_unit, Fraction(sum(rewards.values()), self._scale)))
            unit = cycle_unit * room
        self.prices = dict(sorted(self.prices.items()))

    def without_ties(self, loss: int) -> int:
        return loss - loss % self._tie_breaks

    @property
    def least_prices(self) -> dict[int, int]:
        """What a plan loses by each spec that it does not keep, at least. A penalty is paid for one step."""
        prices = {index: self.without_ties(price) for index, price in self.prices.items()}
        prices |= {index: prefix for index, (prefix, _) in self.penalties.items()}
        return {index: price for index, price in prices.items() if price}

    def loss(self, score: Score) -> int:
        """The true loss of a scored route, without tie-breaks."""
        lost = (price for index, price in self.prices.items() if index not in score.satisfied)
        loss = self.without_ties(sum(lost))
        for index, (prefix, cycle) in self.penalties.items():
            violations = score.violations[index]
            units = _PER_SECOND if index in self._timed else 1
            loss += prefix * int(units * violations.prefix) + cycle * units * violations.cycle
        return loss

    def rank(self, loss: int) -> list[tuple[Fraction, Fraction]]:
        """The inverse: what Score.rank is for a route with this loss."""
        digits = []
        for unit, cycle_unit, _ in self._units:
            cycle, loss = divmod(loss, cycle_unit)
            prefix, loss = divmod(loss, unit)
            digits.append((Fraction(cycle, self._scale), Fraction(prefix, self._scale)))
        return digits

    def pays_each_pass(self, loss: int) -> bool:
        return any(cycle for cycle, _ in self.rank(loss))

    def before_cycle_penalties(self, loss: int) -> int:
        """The least loss that agrees with this one down to its highest cycle penalty, and has one there."""
        rest = loss
        for unit, cycle_unit, _ in self._units:
            if rest >= cycle_unit:
                return (
                    loss
                    - rest
                    + min(penalty for _, penalty in self.penalties.values() if penalty >= cycle_unit)
                )
            rest %= unit
        return loss

    def least_cycle_penalty(self, least_loss: int, loss: int) -> Exact:
        """What the best plan pays in each pass, at least, if it loses from `least_loss` to `loss`."""
        amounts = []
        for low, high in zip(self.rank(least_loss), self.rank(loss), strict=True):
            amounts.append(low[0])
            if low != high:
                break
        return total(amounts)

    def reward(self, loss: int) -> Exact:
        """What is earned by forgoing these prices."""
        return self.bound(loss, loss, ignore_penalties=True)

    def bound(self, floor: int, loss: int | None, ignore_penalties: bool = False) -> Exact:
        """The most that the best plan can earn, if it forgoes at least `floor` and at most `loss`.

        A priority's digit of the floor bounds it only while all higher digits are settled.
        """
        bounds, settled = [], True
        for unit, _, offered in self._units:
            digit, rest = divmod(floor, unit)
            bounds.append(offered - Fraction(digit, self._scale) if settled else offered)
            settled &= loss is not None and loss // unit == digit and (ignore_penalties or not self.penalties)
            floor, loss = rest, None if loss is None else loss % unit
        return total(bounds)
