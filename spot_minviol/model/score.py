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
    letters = [step.true for step in (*problem.history, *route.steps(problem))]
    return Word(letters, len(letters) - len(route.cycle))


def score(problem: Problem, route: Route) -> Score:
    word = word_along(problem, route)
    satisfied = frozenset(index for index, spec in enumerate(problem.specs) if word.satisfies(spec))
    violations = {}
    accounts = {priority: [Fraction()] * 4 for priority in problem.priorities}
    for index, spec in enumerate(problem.specs):
        if spec.penalty is not None:
            [monitor] = tables_of(spec, word.finite, Limits())
            violations[index] = count_violations(monitor, word)
            accounts[spec.priority][2] += Fraction(spec.penalty) * violations[index].prefix
            accounts[spec.priority][3] += Fraction(spec.penalty) * violations[index].cycle
        elif not spec.hard:
            accounts[spec.priority][0 if index in satisfied else 1] += Fraction(spec.reward)
    return Score(satisfied, violations, {priority: Tier(*account) for priority, account in accounts.items()})


def is_walk(problem: Problem, route: Route) -> bool:
    """Whether the route starts at an initial state, follows edges and reads what their labels allow."""
    system, moves = problem.system, route.prefix + route.cycle
    if not moves or moves[0].state not in system.initial or bool(route.cycle) == problem.options.finite:
        return False
    for move, following in zip(moves, [*moves[1:], route.cycle[0] if route.cycle else None], strict=True):
        if move.edge == NONE and following is None:
            label = system.state_labels[move.state]
        elif move.edge in system.edges(move.state):
            label = system.edge_labels[move.edge]
        else:
            return False
        if label == NONE or (following and system.targets[move.edge] != following.state):
            return False
        cubes = system.labels[label].cubes
        if not any(
            move.true & yes == yes and not move.true & (no | problem.always_false) for yes, no in cubes
        ):
            return False
    return True


def is_fair(problem: Problem, route: Route) -> bool:
    """Whether the cycle meets the system's acceptance."""
    system = problem.system
    if system.acceptance == "t":
        return True
    marks = [system.labels[system.edge_labels[move.edge]].marks for move in route.cycle]
    return Word([[f"m{bit}" for bit in bits(mask)] for mask in marks], 0).models(
        spot.formula(system.fairness())
    )
