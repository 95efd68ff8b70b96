"""Plans for a team without listing its joint states.

    relax   see of each robot only its area, and let it cross an area in no time
    solve   have the engine choose the specs and an order of events, which is a true bound
    check   route the robots between the events, and check the moves on their own systems
    refine  if the robots of one step cannot all get through, forbid that step, and solve again

Three robots and `F(r1_lift & r2_lift & r3_lift)`, with a lift of two cells: the relaxation sends all
three in. No three states are free for them, so that phase is forbidden, and the spec is impossible.
"""

from collections.abc import Iterable
from functools import cached_property

from ..base.errors import shown
from ..checking.scoring import score
from ..checking.teams import walk_in
from ..model.route import Move, Route
from ..model.score import Score
from ..search.bounds import Bounds
from ..search.decide.protocol import Conflict, Undecided
from ..search.planner import Planner
from .cost_bound import least_cost
from .events import Editor, Events, counts_steps, jam_in
from .relaxation import Relaxation
from .routing import Router, Walk

_SHARE_OF_THE_RELAXATION = 0.8  # of the time that is left; routing needs the rest
_MOST_JAMS = 60  # that one question may learn. More means a crowd that only the joint search can sort out
_MOST_NAMED = 3


class FleetPlanner(Planner):
    @cached_property
    def _relaxation(self) -> Relaxation:
        return Relaxation(self.problem, self.limits)

    @cached_property
    def _relaxed(self) -> Planner:
        return Planner(self._relaxation.problem(), self.limits.share(_SHARE_OF_THE_RELAXATION))

    def best(self, insisted: frozenset[int] = frozenset(), loss_only: bool = False) -> Bounds:
        optimize = self.problem.options.optimize and not loss_only
        finding = Bounds(self.problem, self.weights, self.limits, insisted, optimize)
        required, wanted = finding.required, frozenset[int]()
        with self.limits.stoppable():
            for _ in range(_MOST_JAMS):
                relaxed = self._relaxed.best(insisted, loss_only)
                self.limits.stopped_by = self.limits.stopped_by or self._relaxed.limits.stopped_by
                finding.raise_least_forgone(relaxed.least_forgone)
                finding.raise_least_loss(relaxed.least_loss)
                if relaxed.is_infeasible:
                    finding.refute()
                if relaxed.route is None:
                    return finding
                kept = score(self._relaxed.problem, relaxed.route, self.limits).satisfied
                wanted = kept.intersection(range(len(self.problem.specs)))
                if not self._learns_a_jam(events := self._events(relaxed.route, wanted)):
                    self._offer(finding, events, wanted)
                    break
            if finding.route is None and wanted != required:
                self._make_do(finding, required)
            if finding.route and optimize:
                loss = finding.incumbent.loss
                dear = {spec for spec, price in self.weights.least_prices.items() if price > loss}
                finding.raise_least_cost(least_cost(self.problem, required | dear, self.limits))
        if not finding.is_loss_proven and not self.limits.stopped_by:
            finding.warnings.append(
                self._in_the_way(wanted - finding.score.satisfied if finding.score else required)
            )
        return finding

    def has_no_plan_at_all(self) -> bool:
        return self._relaxed_conflict([]) is not None

    def conflict_within(self, specs: Iterable[int]) -> Conflict | None:
        asked = frozenset(specs)
        for _ in range(_MOST_JAMS):
            if (conflict := self._relaxed_conflict(asked)) is not None:
                return conflict
            if not self._learns_a_jam(events := self._some_events(asked)):
                if any(asked <= scored.satisfied for _, scored in self._routes(events, asked)):
                    return None
                break
        raise Undecided

    def _relaxed_conflict(self, specs: Iterable[int]) -> Conflict | None:
        own = range(len(self.problem.specs), len(self._relaxed.problem.specs))
        conflict = self._relaxed.conflict_within([*specs, *own])
        return None if conflict is None else conflict.difference(own)

    def _some_events(self, specs: frozenset[int]) -> Events:
        """For specs that the relaxation has just found to hold together."""
        asked = specs.union(range(len(self.problem.specs), len(self._relaxed.problem.specs)))
        witnesses = reversed(self._relaxed.workspace.oracle.witnesses)
        return self._events(next(each for each in witnesses if asked <= each.specs).route.folded(), specs)

    def _make_do(self, finding: Bounds, required: frozenset[int]) -> None:
        if self._relaxed_conflict(required) is None:
            self._offer(finding, self._some_events(required), required)

    def _editor(self, specs: Iterable[int]) -> Editor:
        return Editor(self._relaxation, [self.problem.specs[spec] for spec in sorted(specs)], self.limits)

    def _events(self, route: Route, kept: frozenset[int]) -> Events:
        self.limits.stage = "ordering the events"
        lacking = (1 << len(self.problem.props)) - (1 << len(self.problem.system.props))
        chosen = [move.true & lacking for move in route.prefix + route.cycle]
        return self._editor(kept).tidied(Events(self._relaxation.rows(route), chosen, len(route.prefix)))

    def _learns_a_jam(self, events: Events) -> bool:
        if (jam := jam_in(self._relaxation, events)) is None:
            return False
        self._relaxation.forbid(*jam)
        conflicts = vars(self).pop("_relaxed").workspace.oracle.conflicts
        self._relaxed.workspace.oracle.conflicts |= conflicts
        return True

    def _offer(self, finding: Bounds, events: Events, wanted: frozenset[int]) -> None:
        for route, scored in self._routes(events, wanted):
            finding.offer_scored(route, scored)
            if wanted <= scored.satisfied:
                return

    def _routes(self, events: Events, specs: frozenset[int]) -> Iterable[tuple[Route, Score]]:
        """First with a choice among areas that look alike; last with no regard for specs that count steps."""
        self.limits.stage = "routing the robots"
        team, sights, stretchable = (
            self._relaxation.team,
            self._relaxation.sights,
            self._editor(specs).stretchable(events),
        )
        loose, exact = [sight.by_letter for sight in sights], [sight.areas for sight in sights]
        ways = [(loose, stretchable), *[(exact, stretchable)] * (exact != loose)]
        for zones, may_last in [*ways, *[(exact, [True] * len(stretchable))] * (not all(stretchable))]:
            rows = [
                tuple(
                    own.of[sight.areas.states[area][0]]
                    for own, sight, area in zip(zones, sights, row, strict=True)
                )
                for row in events.rows
            ]
            if walk := Router(team, zones, events._replace(rows=rows), may_last, self.limits).walk():
                route = self._checked(walk)
                yield route, score(self.problem, route, self.limits)

    def _checked(self, walk: Walk) -> Route:
        rows = list(dict.fromkeys(walk.rows))
        numbers = {row: at for at, row in enumerate(rows)}
        moves = [Move(numbers[row], 0, chosen) for row, chosen in zip(walk.rows, walk.chosen, strict=True)]
        prefix, cycle = Route(moves[: walk.loop], moves[walk.loop :]).folded()
        route = walk_in(self.problem.system, [rows[move.state] for move in prefix + cycle], len(prefix))
        pairs = zip(route.prefix + route.cycle, prefix + cycle, strict=True)
        moves = [move._replace(true=move.true | given.true) for move, given in pairs]
        return Route(moves[: len(prefix)], moves[len(prefix) :])

    def _in_the_way(self, specs: Iterable[int]) -> str:
        missed = [self.problem.specs[spec] for spec in sorted(specs)]
        counting = list(filter(counts_steps, missed)) or [
            s for s in self.problem.specs if s.penalty and not missed
        ]
        names = ", ".join(shown(spec.name) for spec in (counting or missed)[:_MOST_NAMED]) or "any plan"
        cause = "it counts steps" if counting else "the robots could not be routed past each other"
        return f"The team is too large to list, and without that there is no proof about {names}: {cause}."
