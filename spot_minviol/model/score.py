"""The independent check: whether a route is one of the system, and what it earns."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .amounts import Exact, from_fraction
from .limits import Limits
from .problem import Problem
from .route import Route
from .semantics import Word
from .spotlib import spot
from .system import NONE, bits
from .translation import tables_of
from .violations import Violations, count_violations


class Tier(NamedTuple):
    """The account of one priority."""

    earned: Fraction
    lost: Fraction
    prefix_penalty: Fraction
    cycle_penalty: Fraction


@dataclass(frozen=True)
class Score:
    satisfied: frozenset[int]
    violations: dict[int, Violations]
    tiers: dict[int, Tier]  # from the highest priority

    @property
    def reward(self) -> Exact:
        return total(tier.earned for tier in self.tiers.values())

    @property
    def penalty(self) -> tuple[Exact, Exact]:
        """In the prefix, and in each pass of the cycle."""
        tiers = self.tiers.values()
        return total(tier.prefix_penalty for tier in tiers), total(tier.cycle_penalty for tier in tiers)

    @property
    def rank(self) -> list[tuple[Fraction, Fraction]]:
        """Lower is better."""
        return [(tier.cycle_penalty, tier.lost + tier.prefix_penalty) for tier in self.tiers.values()]


def total(amounts: Iterable[Exact | Fraction]) -> Exact:
    return from_fraction(sum((Fraction(amount) for amount in amounts), Fraction()))


def word_along(problem: Problem, route: Route) -> Word:
    masks = [move.true for move in route.prefix + route.cycle]
    true = {mask: problem.true_in(mask) for mask in set(masks)}
    letters = [*(step.true for step in problem.history), *map(true.__getitem__, masks)]
    return Word(letters, len(letters) - len(route.cycle))


def score(problem: Problem, route: Route, limits: Limits) -> Score:
    word = word_along(problem, route)
    satisfied = frozenset(index for index, spec in enumerate(problem.specs) if word.satisfies(spec, limits))
    violations = {}
    accounts = {priority: [Fraction()] * 4 for priority in problem.priorities}
    for index, spec in enumerate(problem.specs):
        if spec.penalty is not None:
            violations[index] = Violations(0, 0)
            if index not in satisfied:
                [monitor] = tables_of(spec, word.finite, limits)
                violations[index] = count_violations(monitor, word, limits)
            accounts[spec.priority][2] += Fraction(spec.penalty) * violations[index].prefix
            accounts[spec.priority][3] += Fraction(spec.penalty) * violations[index].cycle
        elif not spec.hard:
            accounts[spec.priority][0 if index in satisfied else 1] += Fraction(spec.reward)
    return Score(satisfied, violations, {priority: Tier(*account) for priority, account in accounts.items()})


def allows(problem: Problem, label: int, true: int) -> bool:
    cubes = problem.system.labels[label].cubes
    return any(true & yes == yes and not true & (no | problem.always_false) for yes, no in cubes)


def starts_right(problem: Problem, route: Route) -> bool:
    return any(move.state in problem.system.initial for move in (route.prefix or route.cycle)[:1])


def is_walk(problem: Problem, route: Route) -> bool:
    """Whether the route follows edges, reads what their labels allow, and has a cycle unless it is finite."""
    system, moves, readings = problem.system, route.prefix + route.cycle, set()
    if bool(route.cycle) == problem.options.finite:
        return False
    for move, following in zip(moves, [*moves[1:], route.cycle[0] if route.cycle else None], strict=True):
        if move.edge == NONE and following is None:
            readings.add((system.state_labels[move.state], move.true))
        elif move.edge not in system.edges(move.state) or (
            following and system.targets[move.edge] != following.state
        ):
            return False
        else:
            readings.add((system.edge_labels[move.edge], move.true))
    return all(label != NONE and allows(problem, label, true) for label, true in readings)


def is_fair(problem: Problem, route: Route) -> bool:
    """Whether the cycle meets the system's acceptance."""
    system = problem.system
    if system.acceptance == "t":
        return True
    marks = [system.labels[system.edge_labels[move.edge]].marks for move in route.cycle]
    return Word([[f"m{bit}" for bit in bits(mask)] for mask in marks], 0).models(
        spot.formula(system.fairness())
    )
