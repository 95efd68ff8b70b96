"""The methods for one problem, their shares, and the conflicts that they have found.

| method    | works on                  | good at                                              |
|-----------|---------------------------|------------------------------------------------------|
| explicit  | the product with automata | large systems, and small sets of specs               |
| deadlines | distances between places  | several deadlines on one system                      |
| unrolling | the formulas, by SAT      | witnesses among many open propositions               |
| cores     | the same                  | finding many small conflicts in a large set          |
| induction | the formulas, by SAT      | proofs where the automata or their product are huge  |
"""

from collections import deque
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ...model.budget import Budget
from ...model.limits import Limits
from ...model.problem import Problem
from .explicit.method import Explicit
from .protocol import Conflict, Decision, Decider, Witness
from .scheduler import Scheduler

if TYPE_CHECKING:
    from ..abstraction.closure import MetricClosure
    from .deadlines import Deadlines

# SAT steps through a system one state at a time, in Python. Where the system leaves the specs no propositions
# to choose, that only pays if the system is tiny.
_TINY_SYSTEM, _SHARE_ELSEWHERE = 300, 1 / 16
_SHARE_AMONG_OPEN_LABELS = 1 / 3  # where a state of the product has very many successors
_WORK_PER_EDGE = 100  # a search of the product gets nowhere on less than some passes over the system
_WITNESSES_KEPT = 200  # the latest; each may be a long lasso
_WORK_TO_IMPORT = 2_000_000  # python-sat takes about 20 ms to load


class Portfolio:
    def __init__(self, problem: Problem, limits: Limits) -> None:
        self._problem, self._limits = problem, limits
        is_open = _has_open_labels(problem)
        self.explicit = Explicit(problem, limits, is_expected=not is_open)
        self.conflicts: dict[Conflict, None] = {}
        self.witnesses: deque[Witness] = deque(maxlen=_WITNESSES_KEPT)
        share = 1 if is_open or len(problem.system.targets) <= _TINY_SYSTEM else _SHARE_ELSEWHERE
        cores, unrolling, induction = (_Deferred(self, name) for name in ("cores", "unrolling", "induction"))
        least = 0 if is_open else _WORK_PER_EDGE * len(problem.system.targets)
        self._referee = Scheduler({self.explicit: 1, induction: share, unrolling: share / 2}, least)
        explicit = _SHARE_AMONG_OPEN_LABELS if is_open else 1
        shares: dict[Decider, float] = {self.explicit: explicit, cores: share, induction: share}
        self._scheduler = Scheduler(shares if is_open else {**shares, _Deferred(self, "deadlines"): 1}, least)

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        decision = self._scheduler.decide(specs, budget)
        self.conflicts |= dict.fromkeys(decision.conflicts)
        self.witnesses.extend(filter(None, (decision.witness, decision.near_miss)))
        return decision

    def conflict_within(self, specs: Iterable[int]) -> Conflict | None:
        """None if the specs can all hold. The conflict need not be minimal."""
        asked = frozenset(specs)
        known = [conflict for conflict in self.conflicts if conflict <= asked]
        if not known and any(asked <= witness.specs for witness in self.witnesses):
            return None
        return min(known or self.decide(sorted(asked), Budget()).conflicts, key=len, default=None)

    @cached_property
    def closure(self) -> "MetricClosure":
        from ..abstraction.closure import MetricClosure

        return MetricClosure(self._problem, self.explicit.translations.tables, self._limits)

    @cached_property
    def deadlines(self) -> "Deadlines":
        from .deadlines import Deadlines

        return Deadlines(self.closure, lambda rest: Explicit(rest, self._limits, True))

    def method(self, name: str, budget: Budget) -> Decider:
        if name == "deadlines":
            return self.deadlines
        if "_sat_methods" not in vars(self):
            budget.pay(_WORK_TO_IMPORT)
        return self._sat_methods[name]

    @cached_property
    def _sat_methods(self) -> dict[str, Decider]:
        from .sat.bmc import BoundedModelChecking
        from .sat.cores import Cores
        from .sat.ic3 import IC3
        from .sat.obligations import Obligations

        obligations = Obligations(self._problem, self._limits)
        return {
            "cores": Cores(obligations, self._referee),
            "unrolling": BoundedModelChecking(obligations),
            "induction": IC3(obligations),
        }


class _Deferred:
    """A method that is not even imported until a budget can pay for that."""

    def __init__(self, portfolio: Portfolio, name: str) -> None:
        self._portfolio, self._name = portfolio, name

    def decide(self, specs: Sequence[int], budget: Budget) -> Decision:
        return self._portfolio.method(self._name, budget).decide(specs, budget)


def _has_open_labels(problem: Problem) -> bool:
    read = problem.read & ~problem.always_false
    return any(read & ~(yes | no) for label in problem.system.labels for yes, no in label.cubes)
