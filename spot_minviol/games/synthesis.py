"""The stages of synthesis: the richest set of specs that can be guaranteed, its machines, and their check."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..checking.scoring import worth_of
from ..checking.strategies import require_sound
from ..model.budget import UNLIMITED
from ..model.limits import Limits
from ..model.machine import Machine
from ..model.problem import Problem
from ..model.result import Result
from ..model.route import Route
from ..search.bounds import Bounds
from ..search.workspace import Workspace
from . import methods
from .arena import Manner
from .doubts import warnings_about
from .oracle import Games, Guarantee

_RESERVE = 0.2  # of a timeout, to write the best strategy so far and check it
_UNEXAMINED = "A limit came before it was settled whether the strategy can break an assumption."


class Synthesizer:
    def __init__(self, problem: Problem, limits: Limits, conflicts: Iterable[frozenset[int]] = ()) -> None:
        self.problem = problem
        self.limits = limits
        self._workspace = Workspace(problem, limits, conflicts)
        self._games = self._workspace.shared(Games)
        self.oracle = self._workspace.shared(methods.oracle_of_games)
        self.weights = self._workspace.weights

    def best(self, insisted: frozenset[int] = frozenset(), loss_only: bool = False) -> Bounds:
        """At a limit it returns what it has. Unless `loss_only`, it leaves time to write that out."""
        bounds = Bounds(self.problem, self.weights, self.limits, insisted)
        self._workspace.journal.is_quiet = loss_only
        with self.limits.stoppable(), self.limits.holding_back(0 if loss_only else _RESERVE):
            self.limits.stage = "pricing" if loss_only else "solving games"
            self._workspace.run(methods.GUARANTEE_THE_HARD, bounds)
            self._games.on_the_way = bounds.offer_witness
            self._workspace.run(methods.CHOOSE, bounds)
        self._workspace.journal.sum_up()
        return bounds

    def conflict_within(self, specs: Iterable[int], work: int = UNLIMITED) -> frozenset[int] | None:
        """None if the specs can be guaranteed together. The conflict need not be minimal."""
        return self.oracle.conflict_within(specs, work)

    def result(self, bounds: Bounds) -> Result:
        """With machines that have passed a check which uses nothing of the solver."""
        result = Result(self.problem, "unknown", role="strategy", conflicts=tuple(self.oracle.conflicts))
        if bounds.is_infeasible:
            with self.limits.stoppable():
                result = replace(result, system_alone=self.conflict_within([]) is not None)
            return replace(result, status="infeasible", seconds=self.limits.seconds)
        result = replace(result, bound=self.weights.bound(bounds.least_forgone, None))
        if bounds.has_choice:
            with self.limits.stoppable(), self.limits.winding_up():
                result = self._with_machines(result, bounds)
                result = replace(result, own_warnings=(_UNEXAMINED,))  # in case a limit ends the next line
                warnings = warnings_about(self.problem, result.machines, self.limits)
                result = replace(result, own_warnings=tuple(warnings))
        is_settled = result.status == "optimal" and self.limits.stopped_by != "interrupt"
        return replace(
            result, stopped_by=None if is_settled else self.limits.stopped_by, seconds=self.limits.seconds
        )

    def _with_machines(self, result: Result, bounds: Bounds) -> Result:
        guarantee, kept, _ = bounds.choice
        assert isinstance(guarantee, Guarantee)
        self.limits.stage = "writing the strategy"
        machines = self._games.solver.machines(guarantee.matches)
        self.limits.stage = "checking the strategy"
        require_sound(self.problem, machines, kept, self.limits)
        scored = worth_of(self.problem, kept, {})
        result = replace(result, machines=machines, score=scored)
        if self.weights.loss(scored) == bounds.least_loss:
            return replace(result, status="optimal", bound=scored.reward)
        bound = self.weights.bound(bounds.least_forgone, self.weights.loss(scored))
        return replace(result, status="feasible", bound=max(scored.reward, bound))

    def defeat(self, specs: Iterable[int], machines: Sequence[Machine]) -> Route | None:
        """The play of the machines against an environment that wins against those specs, if one does."""
        from .plays import play_against

        solver = self._games.solver
        rules = [*solver.rules.assumptions, *solver.rules.laws, *solver.rules.guarantees(specs)]
        game = solver.arena.game(
            dict.fromkeys(rules), Manner(is_honest=False, is_pruned=True), machines[0].places[:1]
        )
        if game.robot_wins(UNLIMITED)[0]:
            return None
        return play_against(self.problem, solver.arena, game, machines, self.limits)
