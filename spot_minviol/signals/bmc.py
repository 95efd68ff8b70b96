"""Bounded model checking modulo arithmetic: the clauses of a word, with each atom tied to its comparison.

A lasso whose values repeat is a witness. If no values fit even the first n steps, however the word goes on,
the specs that Z3 blames are a conflict. A run that counts upwards forever is neither, so it may give up.
"""

from collections.abc import Sequence
from itertools import chain, cycle, islice
from typing import NamedTuple

from ..model.budget import Budget
from ..model.route import Route
from ..search.decide.protocol import Decision, Undecided, Witness
from ..search.decide.sat.obligations import Obligations
from ..search.decide.sat.unrolling import Unrolling
from ..search.workspace import Workspace
from . import smt
from .arithmetic import require_history, values_in


class Tuning(NamedTuple):
    first_length: int = 4
    longest: int = 256  # each doubling takes Z3 about four times as long
    effort_per_position: int = 200_000  # a word that is just too short is hard to refute; a longer one is not
    work_per_atom: int = 1_500


TUNING = Tuning()


class BoundedRuns:
    name = "bounded runs by Z3"

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._obligations = Obligations(workspace.problem, workspace.limits)
        self._runs: dict[int, Runs] = {}
        self._specs: Sequence[int] = ()
        self._length = TUNING.first_length
        self._given_up: list[set[int]] = []

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        if any(core <= set(specs) for core in self._given_up):
            raise Undecided
        if specs != self._specs:
            self._specs = specs
            self._length = TUNING.first_length
        while True:
            runs = self.runs(self._length, budget)
            fits, core = runs.solve(specs, budget, is_closed=True)
            witness = runs.witness(specs, budget) if fits else None
            if witness is not None:
                return Decision(witness)
            if fits is False:
                may_go_on, conflict = runs.solve(specs, budget, is_closed=False)
                if may_go_on is False:
                    return Decision(conflicts=[frozenset(conflict)])
            if self._length >= TUNING.longest:
                self._given_up.append(set(core if fits is False else specs))
                raise Undecided
            self._length *= 2

    def runs(self, length: int, budget: Budget) -> "Runs":
        """Of that many steps after the past."""
        if length not in self._runs:
            self._runs[length] = Runs(self._workspace, self._obligations, length, budget)
        return self._runs[length]


class Runs:
    """The runs of one length as an SMT problem."""

    def __init__(self, workspace: Workspace, obligations: Obligations, steps: int, budget: Budget) -> None:
        problem = workspace.problem
        assert problem.theory is not None
        length = len(problem.history) + steps
        budget.pay(TUNING.work_per_atom * len(problem.theory.atoms) * length)
        self._workspace = workspace
        self._theory = problem.theory
        self._solver = smt.Solver(problem.theory, workspace.limits)
        self._unrolling = Unrolling(
            obligations, length, problem.free, self._solver.add_clause, may_stay_open=True
        )
        self._tie_the_atoms()
        require_history(self._solver, problem, list(self._theory.columns))
        if not problem.options.finite:
            self._close_the_cycle()

    def _tie_the_atoms(self) -> None:
        solver = self._solver
        for signal in self._theory.signals:  # even one that no atom reads now must keep to its type
            for step in range(self._unrolling.length):
                solver.signal(signal.name, step)
        for name in self._theory.atoms:
            self._workspace.limits.poll()
            for step, variable in enumerate(self._unrolling.proposition(name)):
                atom = solver.atom(name, lambda back, step=step: max(0, step - back))  # type: ignore[misc]
                solver.require(f"(= {solver.literal(variable)} {atom})")

    def _close_the_cycle(self) -> None:
        """Its first step has the same values behind it in the second pass as in the first."""
        solver = self._solver
        in_cycle = self._unrolling.in_cycle
        readings = {reading for atom in self._theory.atoms.values() for reading in atom.readings}
        behind = sorted({(each.signal, back) for each in readings for back in range(1, each.back + 1)})
        for step, variable in enumerate(in_cycle):
            was_outside = solver.literal(-in_cycle[step - 1]) if step else "true"
            for name, back in behind:
                in_first_pass = solver.signal(name, max(0, step - back))
                in_second_pass = solver.signal(name, max(0, len(in_cycle) - back))
                starts_here = f"(and {solver.literal(variable)} {was_outside})"
                solver.require(f"(=> {starts_here} (= {in_first_pass} {in_second_pass}))")

    def solve(self, specs: Sequence[int], budget: Budget, is_closed: bool) -> tuple[bool | None, list[int]]:
        """Whether a run fits, or with `is_closed` false the start of one. If not, the specs to blame."""
        assumptions = self._unrolling.assumptions(specs, budget)
        if is_closed:
            assumptions.append(self._unrolling.closed)
        fits = self._solver.check(assumptions, budget, TUNING.effort_per_position * self._unrolling.length)
        if fits is not False:
            return fits, []
        return False, self._unrolling.blamed(specs, set(self._solver.core(assumptions)))

    def witness(self, specs: Sequence[int], budget: Budget) -> Witness | None:
        """For the run that has just been found."""
        problem = self._workspace.problem
        model = self._solver.model()
        literals = [each if model.is_true(each) else -each for each in range(1, self._unrolling.variables)]
        route = self._unrolling.route(literals, budget)
        if route is None:
            return None
        moves = route.prefix + route.cycle
        loop = self._unrolling.loop(literals)
        positions = chain(range(loop), cycle(range(loop, self._unrolling.length)))
        places = list(islice(positions, len(problem.history), len(problem.history) + len(moves)))
        rows = values_in(model, problem, list(self._theory.columns), places)
        moves = [move._replace(values=tuple(row.values())) for move, row in zip(moves, rows, strict=True)]
        route = Route(moves[: len(route.prefix)], moves[len(route.prefix) :])
        return Witness(problem, self._workspace.limits, specs, route)
