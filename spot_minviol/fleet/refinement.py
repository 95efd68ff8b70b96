"""The steps of abstraction refinement for a team: solve the relaxation, route the robots, learn."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

from ..checking.scoring import score
from ..model.route import Route
from ..model.score import Score
from ..search.bounds import Bounds
from ..search.decide.protocol import Conflict, Undecided
from ..search.workspace import Workspace
from .clauses import Clause, clauses_of
from .driving import Driver, checked
from .editing import Editor
from .effort import SPENT, Allowance, GivesWay
from .events import Events
from .jams import jam_in
from .questions import Outcome, Proposal, Question
from .relaxation import Relaxation
from .setbacks import Setback
from .sizing import why_too_large
from .solving import Solver
from .traffic import Walk


class Tuning(NamedTuple):
    most_lessons: int = 60  # for one question. More means a crowd that only the joint search can sort out
    work_per_place: int = 20_000  # to route one robot through one phase


TUNING = Tuning()


class Refinement:
    """The fleet's methods share one, so what is learnt serves all later questions."""

    def __init__(self, workspace: Workspace) -> None:
        self.question = Question()
        self._problem = workspace.problem
        self._limits = workspace.limits
        self._allowance = Allowance()

    @cached_property
    def obstacle(self) -> str | None:
        return why_too_large(self._problem)

    def begin(self, bounds: Bounds | None = None) -> None:
        """Each question has its own allowance of work. Once that is spent, the steps raise GivesWay."""
        self._allowance.renew(self._problem.system.team, self._limits, bounds)

    # Solve

    def solve(self, bounds: Bounds) -> Proposal | None:
        """The relaxation's answer to the current question. It also notes which specs that wants."""
        self._allowance.require_some()
        if self._solver.has_distances:
            bounds.raise_least_forgone(self._solver.choose(self.question.insisted, frozenset()).least_forgone)
        relaxed = self._solver.planner.best(self.question.insisted, self.question.loss_only)
        self._limits.stopped_by = self._limits.stopped_by or self._solver.planner.limits.stopped_by
        # Every word of the team is a word of the relaxation, so the team can do no better than that.
        bounds.raise_least_forgone(relaxed.least_forgone)
        bounds.raise_least_loss(relaxed.least_loss)
        if relaxed.is_infeasible:
            bounds.refute()
        self.question.wanted = None
        if relaxed.route is None:
            if not relaxed.is_infeasible and not self._limits.stopped_by:
                raise GivesWay(SPENT)
            return None
        if not relaxed.is_loss_proven:
            self.question.gave_way = SPENT
        kept = score(self._solver.planner.problem, relaxed.route, self._limits).satisfied
        proposal = Proposal(relaxed.route, kept.difference(self._solver.team_rules()))
        if relaxed.is_choice_proven:
            self.question.wanted = proposal.specs
        return proposal

    def solve_without(self, dropped: frozenset[int]) -> Proposal | None:
        """To drop specs is a guess, so this proves nothing."""
        self._allowance.require_some()
        relaxed = self._solver.choose(self.question.insisted, dropped)
        if not relaxed.has_choice:
            return None
        witness, kept, _ = relaxed.choice
        return Proposal(witness.route.folded(), kept.difference(self._solver.team_rules()))

    def conflict_within(self, specs: frozenset[int]) -> Conflict | None:
        """None only if the robots were routed so that the specs hold."""
        if self.obstacle is not None:
            raise Undecided
        self.begin()
        try:
            return self._refined_conflict(specs)
        except GivesWay:
            raise Undecided from None

    def _refined_conflict(self, specs: frozenset[int]) -> Conflict | None:
        for _ in range(TUNING.most_lessons):
            self._allowance.require_some()
            # Each word of the team keeps the team's rules, so a conflict beside those is the team's too.
            asked = specs.union(self._solver.team_rules())
            conflict = self._solver.planner.conflict_within(sorted(asked), self._solver.work)
            if conflict is not None:
                return conflict.difference(self._solver.team_rules())
            witness = next(
                each for each in reversed(self._solver.planner.oracle.witnesses) if asked <= each.specs
            )
            outcome = self.drive(Proposal(witness.route.folded(), specs), lambda *_: None)
            if outcome.setback is not None:
                break
            if not outcome.has_learnt:
                return None
        raise Undecided

    # Check, and refine

    def drive(self, proposal: Proposal, offer: Callable[[Route, Score], None]) -> Outcome:
        """Offers walks of the team until one keeps the proposal's specs, or the relaxation learns why not."""
        clauses = self.clauses(proposal.specs)
        self._limits.stage = "ordering the events"
        proposed = self._events_of(proposal.route)
        events = Editor(self._relaxation, clauses, self._limits).tidied(proposed)
        self._allowance.left -= TUNING.work_per_place * sum(map(len, events.rows))
        if jam := jam_in(self._relaxation, events):
            if self._relaxation.forbid(*jam):
                return self._learnt()
            events = proposed  # the editor brought a known jam back
            jam = jam_in(self._relaxation, events)
            if jam and self._relaxation.forbid(*jam):
                return self._learnt()
        self._limits.stage = "routing the robots"
        driver = Driver(self._relaxation, events, clauses, self._limits)
        misses: list[frozenset[int]] = []

        def any_keeps_all(walks: Iterable[Walk]) -> bool:
            for walk in walks:
                route = checked(walk, self._problem.system)
                scored = score(self._problem, route, self._limits)
                offer(route, scored)
                if proposal.specs <= scored.satisfied:
                    return True
                misses.append(proposal.specs - scored.satisfied)
            return False

        if any_keeps_all(driver.by_timetable()):
            return Outcome()
        if misses and self._learn_distances(events, misses[0], clauses):
            return self._learnt()
        if any_keeps_all(driver.phase_by_phase()):
            return Outcome()
        missed = min(misses, key=len, default=frozenset[int]())
        if self._learn_distances(events, missed or proposal.specs, clauses):
            return self._learnt()
        return Outcome(setback=Setback(missed, frozenset(driver.stuck)))

    def clauses(self, specs: Iterable[int]) -> list[Clause]:
        return [clause for spec in sorted(specs) for clause in self._clauses[spec]]

    def robots_of(self, spec: int) -> set[int]:
        return {robot for clause in self._clauses[spec] for robot in self._relaxation.robots_of(clause.read)}

    def _events_of(self, route: Route) -> Events:
        lacking = (1 << len(self._problem.props)) - (1 << len(self._problem.system.props))
        chosen = [move.true & lacking for move in route.prefix + route.cycle]
        return Events(self._relaxation.rows(route), chosen, len(route.prefix))

    def _learn_distances(self, events: Events, missed: frozenset[int], wanted: list[Clause]) -> bool:
        return self._solver.learn_distances(events, self.clauses(missed), wanted, missed)

    def _learnt(self) -> Outcome:
        self._solver.take_in_new_rules()
        return Outcome(has_learnt=True)

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self._problem, self._relaxation, self._limits, self._allowance)

    @cached_property
    def _relaxation(self) -> Relaxation:
        try:
            return Relaxation(self._problem, self._limits)
        except GivesWay as reason:
            self.obstacle = str(reason)  # for all later questions too
            raise

    @cached_property
    def _clauses(self) -> list[list[Clause]]:
        return clauses_of(self._problem)
