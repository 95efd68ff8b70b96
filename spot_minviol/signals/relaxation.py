"""The mission with each comparison as a proposition, and what is known of arithmetic as hard specs.

Every run with real values keeps those, so the relaxation's conflicts and bounds are true. Its routes are
plans once they have values. Where Z3 finds none, the facts that the route breaks are added.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from ..model.budget import Budget
from ..model.cells import cells_of
from ..model.route import Route
from ..model.signals import Value
from ..search.decide.protocol import Conflict, Decision, Undecided, Witness
from ..search.planner import Planner
from ..search.workspace import Workspace
from .axioms import order_of_constants

if TYPE_CHECKING:
    from .arithmetic import Arithmetic

_WORK_PER_SPEC = 20_000  # to start the search again


class Relaxation:
    name = "comparisons as propositions"

    def __init__(self, workspace: Workspace) -> None:
        problem = workspace.problem
        assert problem.theory is not None
        self._problem = problem
        self._theory = problem.theory
        self._limits = workspace.limits
        self._axioms = [axiom for _, axiom in order_of_constants(self._theory)]
        self._cells = cells_of(self._theory)
        self.planner = self._planner()
        if not self._theory.is_relational:  # or else they may rest on facts that it lacks
            facts = frozenset(range(len(problem.specs), len(self.planner.problem.specs)))
            known = [conflict | facts for conflict in workspace.oracle.conflicts]
            self.planner.oracle.conflicts |= dict.fromkeys(known)

    def _planner(self, conflicts: Iterable[Conflict] = ()) -> Planner:
        relaxed = replace(self._problem, specs=(*self._problem.specs, *self._axioms), theory=None)
        return Planner(relaxed, self._limits, conflicts, is_quiet=True)

    def own(self, specs: frozenset[int]) -> frozenset[int]:
        """Without the axioms."""
        return frozenset(spec for spec in specs if spec < len(self._problem.specs))

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        while True:
            axioms = range(len(self._problem.specs), len(self.planner.problem.specs))
            decision = self.planner.oracle.decide([*axioms, *specs], budget)
            if decision.witness is None:
                return Decision(None, list(map(self.own, decision.conflicts)), self._near_miss(decision))
            route = self.with_values(decision.witness.route, budget)
            if route is not None:
                return Decision(Witness(self._problem, self._limits, specs, route))
            if not self.refine(decision.witness.route, budget):
                raise Undecided

    def _near_miss(self, decision: Decision) -> Witness | None:
        """Only where values cost nothing to find."""
        witness = decision.near_miss
        if witness is None or self._theory.is_relational:
            return None
        route = self.with_values(witness.route, Budget())
        return route and Witness(self._problem, self._limits, self.own(witness.specs), route)

    def with_values(self, route: Route, budget: Budget, rounds: bool = False) -> Route | None:
        """The same word, if some values bear it out."""
        if not self._theory.is_relational:
            return self._completed(route, [{}] * (len(route.prefix) + len(route.cycle)))
        candidates = [route]
        if self._theory.depth and route.cycle:  # values may settle later than letters, or alternate
            candidates.append(Route(route.prefix + route.cycle, 2 * route.cycle))
        for candidate in candidates:
            solved = self._arithmetic.values_along(candidate, budget, rounds)
            if solved is not None:
                return self._completed(candidate, solved)
        return None

    def _completed(self, route: Route, solved: list[dict[str, Value]]) -> Route | None:
        """Each signal that Z3 has not given a value takes that of its cell."""
        moves = []
        for move, known in zip(route.prefix + route.cycle, solved, strict=True):
            row = []
            true = set(self._problem.true_in(move.true))
            for name, cells in self._cells.items():
                value = cells.value_in(true)
                if value is None:
                    return None
                row.append(known.get(name, value))
            moves.append(move._replace(values=tuple(row)))
        return Route(moves[: len(route.prefix)], moves[len(route.prefix) :])

    def refine(self, route: Route, budget: Budget) -> bool:
        """Rules out a route that has no values. False if no fact about one or two steps does that."""
        lemmas = self._arithmetic.lemmas_against(route, budget)
        if not lemmas:
            return False
        self._axioms += lemmas
        self.planner = self._planner(self.planner.oracle.conflicts)
        budget.left -= _WORK_PER_SPEC * len(self.planner.problem.specs)
        return True

    @cached_property
    def _arithmetic(self) -> "Arithmetic":
        from .arithmetic import Arithmetic

        return Arithmetic(self._problem, self._theory, self._limits)
