"""For each violated spec: what rules it out, what keeping it would cost, and when it was lost."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, Protocol

from ..model.amounts import from_fraction
from ..model.limits import Limits
from ..model.problem import Problem
from ..model.result import DeadTrigger, Explanation, Price, Result
from ..search.bounds import Bounds
from ..search.decide.protocol import Undecided
from ..search.decide.shrinking import minimal
from ..search.planner import Planner
from .breaking import broken_at, is_hopeless
from .least_bound import has_one_deadline, least_bound

# A trigger can be far harder to bring about than the mission was to plan, so that search has its own limit.
_SECONDS_FOR_TRIGGERS, _SECONDS_IF_UNASKED = 10, 2


class Solver(Protocol):
    """A planner, or a synthesizer of strategies."""

    problem: Problem
    limits: Limits

    def best(self, insisted: frozenset[int] = ..., *, loss_only: bool = ...) -> Bounds: ...

    def conflict_within(self, specs: list[int], /) -> frozenset[int] | None: ...


def explain(result: Result, planner: Planner, is_asked_for: bool = True) -> Result:
    """At a limit, what is left is marked as unproven. A report is explained even if nobody asked for that."""
    if result.score:
        explainer = _PlanExplainer(result, planner, is_asked_for)
        result = replace(result, explanations=explainer.run(), triggers=explainer.triggers)
    elif result.status == "infeasible" and result.role == "best":
        result = replace(result, hard_conflict=hard_conflict(planner, planner.problem.hard))
    return marked_as_explained(result, planner.limits)


def marked_as_explained(result: Result, limits: Limits) -> Result:
    unproven = any(why and why.unproven for why in (result.hard_conflict, *result.explanations.values()))
    if len(result.triggers or ()) < len(result.vacuous):
        unproven = True
    if unproven and not result.stopped_by:
        result = replace(result, stopped_by=limits.stopped_by)
    return replace(result, explained=True)


def minimal_conflict(planner: Solver, base: list[int], others: frozenset[int]) -> tuple[str, ...] | None:
    """Some of `others` that cannot hold with `base`, of which none is needless."""
    conflict = planner.conflict_within([*base, *others])
    if conflict is None:
        return None
    needed = minimal(
        sorted(conflict & others), lambda fewer: planner.conflict_within(base + fewer) is not None
    )
    return tuple(planner.problem.specs[spec].name for spec in needed)


def hard_conflict(planner: Solver, hard: frozenset[int]) -> Explanation:
    with planner.limits.stoppable(), suppress(Undecided):
        return Explanation(minimal_conflict(planner, [], hard))
    return Explanation(unproven=("conflict",))


class Explainer:
    """Conflicts and prices, which mean the same for a plan and for a strategy."""

    def __init__(self, result: Result, planner: Solver, fields: tuple[str, ...]) -> None:
        """Each of `fields` is unproven until it is settled."""
        assert result.score is not None
        self._result = result
        self._problem = result.problem
        self._score = result.score
        self._planner = planner
        self._limits: Limits = planner.limits
        self._blamable = self._score.satisfied
        self._least_bounds: dict[int, float | None] = {}
        self._found: dict[int, Explanation] = {}
        for index, spec in enumerate(self._problem.specs):
            if index in self._score.satisfied:
                continue
            unproven = list(fields)
            if has_one_deadline(spec):
                unproven.append("least_bound")
            self._found[index] = Explanation(unproven=tuple(unproven))

    def _in_turn(self, *answers: Callable[[], None]) -> dict[int, Explanation]:
        for answer in answers:
            if self._limits.stopped_by != "interrupt":
                with self._limits.stoppable():
                    answer()
        for spec, bound in self._least_bounds.items():
            self._found[spec].least_bound = bound
        return self._found

    @contextmanager
    def _side_task(self, fraction: float, seconds: float) -> Iterator[Limits]:
        """Its own timeout ends only the task."""
        limits = self._limits.for_a_side_task(fraction, seconds)
        with limits.stoppable():
            yield limits
        if limits.stopped_by in ("interrupt", "max_memory"):
            self._limits.stopped_by = limits.stopped_by
        elif limits.stopped_by:
            self._limits.poll()

    def _settle(self, spec: int, field: str, **values: Any) -> None:
        unproven = tuple(name for name in self._found[spec].unproven if name != field)
        self._found[spec] = self._found[spec]._replace(unproven=unproven, **values)

    def _conflicts(self) -> None:
        for spec in self._found:
            self._limits.stage = "finding conflicts"
            with suppress(Undecided):
                self._conflict(spec)

    def _conflict(self, spec: int) -> None:
        # Where the hard specs rule it out, blaming a soft one would suggest a trade that does not exist.
        conflict = minimal_conflict(self._planner, [spec], self._blamable & self._problem.hard)
        if conflict is None:
            conflict = minimal_conflict(self._planner, [spec], self._blamable)
        unsatisfiable = conflict == () and self._is_unsatisfiable(spec)
        self._settle(spec, "conflict", conflict=conflict, unsatisfiable=unsatisfiable)

    def _is_unsatisfiable(self, spec: int) -> bool:
        """Of a spec that has an empty conflict."""
        return is_hopeless(self._problem.specs[spec], [], self._problem.options.finite, self._limits)

    def _prices(self) -> None:
        """A price is measured from the best plan, which the one being explained need not be."""
        hard = {spec.name for spec in self._problem.specs if spec.hard}
        for spec, why in self._found.items():
            if why.conflict is not None and hard.issuperset(why.conflict):
                self._settle(spec, "price")  # nothing could buy it
        unpriced = [spec for spec, why in self._found.items() if "price" in why.unproven]
        if not unpriced:
            return
        best = self._score.rank
        if self._result.status != "optimal":
            bounds = self._planner.best(loss_only=True)
            if not bounds.is_loss_proven:
                return
            best = bounds.weights.rank(bounds.loss or 0)
        for spec in unpriced:
            bounds = self._planner.best(frozenset([spec]), loss_only=True)
            if bounds.is_infeasible:
                self._settle(spec, "price")
            elif bounds.is_loss_proven:
                # A rank has two amounts for each priority: what is lost in each cycle, and what once.
                pairs = list(zip(best, bounds.weights.rank(bounds.loss or 0), strict=True))
                per_cycle = [after[0] - before[0] for before, after in pairs]
                once = [after[1] - before[1] for before, after in pairs]
                cycle_price = self._price(per_cycle) if any(per_cycle) else 0
                self._settle(spec, "price", price=self._price(once), cycle_price=cycle_price)
            elif self._limits.stopped_by:
                return

    def _price(self, amounts: list[Fraction]) -> Price:
        prices = dict(zip(self._problem.priorities, map(from_fraction, amounts), strict=True))
        return prices if len(prices) > 1 else from_fraction(amounts[0])


class _PlanExplainer(Explainer):
    def __init__(self, result: Result, planner: Planner, is_asked_for: bool) -> None:
        super().__init__(result, planner, ("conflict", "price", "broken_at"))
        self._is_asked_for = is_asked_for
        self.triggers: dict[int, DeadTrigger | None] = {}

    def run(self) -> dict[int, Explanation]:
        """Prices are by far the dearest, so they come last, and a limit costs only them."""
        return self._in_turn(
            self._conflicts, self._breaking_points, self._triggers, self._deadlines, self._prices
        )

    def _is_unsatisfiable(self, spec: int) -> bool:
        return (self._problem.free and not self._problem.history) or super()._is_unsatisfiable(spec)

    def _breaking_points(self) -> None:
        assert self._result.route is not None
        word = self._result.route.word(self._problem)
        for spec in self._found:
            step = broken_at(self._problem, self._problem.specs[spec], word, self._limits)
            self._settle(spec, "broken_at", broken_at=step)

    def _triggers(self) -> None:
        if not self._result.vacuous:
            return
        from .triggers import settled_triggers

        seconds: float = _SECONDS_IF_UNASKED
        if self._is_asked_for or self._problem.free:  # the report of a rule book is all about them
            seconds = float("inf") if self._limits.has_a_timeout else _SECONDS_FOR_TRIGGERS
        with self._side_task(1 / 2 if self._found else 1, seconds) as limits:
            self.triggers = settled_triggers(self._result, limits)

    def _deadlines(self) -> None:
        self._limits.stage = "easing deadlines"
        for spec, why in self._found.items():
            if "least_bound" not in why.unproven:
                continue
            with suppress(Undecided):
                kept = self._score.satisfied
                self._least_bounds[spec] = least_bound(self._problem, spec, kept, self._limits)
                self._settle(spec, "least_bound")
