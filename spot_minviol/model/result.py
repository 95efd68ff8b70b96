"""What is known about a problem once a search has ended."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ..base.errors import shown
from ..logic.deadlines import holds_only_by_ending
from ..logic.trees import Tree
from ..logic.vacuity import idle_triggers
from .amounts import Exact
from .meaning import CHOSEN_INPUTS, MOVED_MEMBERS
from .problem import Problem, Step
from .route import Cost, Route
from .score import Score
from .timed_specs import ended_early

if TYPE_CHECKING:
    from .machine import Machine

Price = Exact | dict[int, Exact]


class Play(NamedTuple):
    """A strategy against one environment. The steps have the inputs, and the cycle repeats forever."""

    prefix: list[Step]
    cycle: list[Step]


class _Reasons(NamedTuple):
    conflict: tuple[str, ...] | None = None
    price: Price | None = None
    broken_at: int | None = None
    unsatisfiable: bool = False
    unproven: tuple[str, ...] = ()
    cycle_price: Price = 0


class Explanation(_Reasons):
    """Why a spec gave way. The fields named in `unproven` were not settled before a limit."""

    # For its one deadline, in steps or seconds. It is beside the tuple, which unpacks into six.
    least_bound: float | None = None
    # For a strategy: a play in which the environment defeats the spec, and assumptions that each save it.
    play: Play | None = None
    remedies: tuple[str, ...] = ()


class DeadTrigger(NamedTuple):
    """A trigger that cannot occur, and a minimal set of the kept specs that forbid it."""

    trigger: Tree
    conflict: tuple[str, ...]


class Defeat(NamedTuple):
    """How the environment keeps a strategy from a spec."""

    play: Route | None = None  # it meets the assumptions, follows the strategy, and breaks the spec
    remedies: tuple[str, ...] = ()  # assumptions about one input, any of which would save the spec

    def steps(self, problem: Problem) -> Play | None:
        if self.play is None:
            return None
        hidden = problem.system.hidden  # the places show what the environment picked
        steps = [
            step._with(tuple(name for name in step.true if name not in hidden))
            for step in self.play.steps(problem)
        ]
        loop = len(self.play.prefix)
        return Play(steps[:loop], steps[loop:])


@dataclass(frozen=True)
class Result:
    """What a search found, and what it has proven."""

    problem: Problem
    status: str
    route: Route | None = None
    score: Score | None = None
    bound: Exact | None = None
    cost_proven: bool = False
    stopped_by: str | None = None
    seconds: float = 0
    role: str = "best"  # or "alternative", "strategy", or "trace" for one made elsewhere
    fault: str | None = None  # why that trace is no plan
    explained: bool = False
    explanations: dict[int, Explanation] = field(default_factory=dict)
    hard_conflict: Explanation | None = None
    alternatives: "tuple[Result, ...] | None" = None
    cost_bound: float | None = None
    penalty_bound: Exact | None = (
        None  # what the best plan pays in each pass, at least, if this one is unproven
    )
    system_alone: bool = False
    own_warnings: tuple[str, ...] = ()
    conflicts: tuple[frozenset[int], ...] = ()  # so that explaining need not find them again
    # Once explained, the vacuous specs that are settled. It is None for one whose triggers can all occur.
    triggers: dict[int, DeadTrigger | None] | None = None
    # With the role "strategy" there is no route. `score` has the specs that these guarantee.
    machines: "tuple[Machine, ...]" = ()
    defeats: dict[int, Defeat] | None = None  # once explained, for each spec that gave way

    def names(self, satisfied: bool) -> list[str]:
        """Of the specs that are kept, or of the others. A strategy's assumptions are neither."""
        if self.score is None:
            return []
        return [
            spec.name
            for at, spec in enumerate(self.problem.specs)
            if (at in self.score.satisfied) == satisfied and not (spec.assume and self.role == "strategy")
        ]

    @cached_property
    def vacuous(self) -> dict[int, list[Tree]]:
        """The kept specs with a trigger that never holds, and those triggers."""
        if self.route is None or self.score is None:
            return {}
        word, specs = self.route.word(self.problem), self.problem.specs
        trees = ((index, specs[index]._tree) for index in sorted(self.score.satisfied))
        return {index: idle for index, tree in trees if tree and (idle := idle_triggers(tree, word))}

    @cached_property
    def dead_triggers(self) -> dict[int, DeadTrigger]:
        return {spec: dead for spec, dead in (self.triggers or {}).items() if dead is not None}

    @property
    def warnings(self) -> list[str]:
        posed = self.problem.warnings
        if self.route is None:
            posed = tuple(text for text in posed if not text.startswith((CHOSEN_INPUTS, MOVED_MEMBERS)))
        return [*self.problem.system.warnings, *posed, *self._cut_short, *self.own_warnings]

    @cached_property
    def _cut_short(self) -> list[str]:
        if self.route is None or self.score is None or not self.problem.options.finite:
            return []
        word = self.route.word(self.problem)
        warnings = []
        for index in sorted(self.score.satisfied):
            spec = self.problem.specs[index]
            if spec._is_timed:
                warnings += ended_early(spec, word)
            elif spec._tree and holds_only_by_ending(spec._tree, word):
                warnings.append(
                    f"Spec {shown(spec.name)} holds only because the plan ends before its X or its "
                    "deadline is due. To ask for those steps, write X[!] for X, and F<=b or F[a..b!] for "
                    "F[a..b]. To allow this, write WX."
                )
        return warnings

    @property
    def cost(self) -> Cost | None:
        if self.route is None:
            return None
        cost = self.route.cost(self.problem)._replace(proven=self.cost_proven)
        if self.problem.options.optimize:
            cost.bound = self.cost_bound
            if cost.bound is None:  # as in a pickle of release 1.0.0
                cost.bound = cost.total if self.cost_proven else 0.0
        return cost

    def __setstate__(self, state: dict[str, Any]) -> None:
        state.pop("vacuous", None)  # release 1.1.0 cached it in another form
        # Release 1.0.0 said "optimal" with a reservation, which it kept in this field.
        vars(self).update(state | ({"status": "feasible"} if state.pop("product_only", False) else {}))
