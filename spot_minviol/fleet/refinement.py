"""The steps of abstraction refinement for a team: solve the relaxation, learn a jam, route the robots."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..checking.scoring import score
from ..checking.teams import walk_in
from ..model.route import Move, Route
from ..model.score import Score
from ..model.team import Row
from ..search.abstraction.regions import Zones
from ..search.bounds import Bounds
from ..search.decide.protocol import Conflict, Undecided
from ..search.planner import Planner
from ..search.workspace import Workspace
from .events import Editor, Events
from .jams import jam_in
from .relaxation import Relaxation
from .routing import Router, Walk


class Tuning(NamedTuple):
    relaxation_share: float = 0.8  # of the time that is left; routing needs the rest
    most_jams: int = 60  # for one question. More means a crowd that only the joint search can sort out


TUNING = Tuning()


@dataclass
class Question:
    """What the methods need to know of the current question, beside its bounds."""

    insisted: frozenset[int] = frozenset()
    loss_only: bool = False
    wanted: frozenset[int] | None = None  # the specs that the relaxation's plan keeps, if it has one


class Refinement:
    """The fleet's methods share one, so a jam that is learnt serves all later questions."""

    def __init__(self, workspace: Workspace) -> None:
        self.question = Question()
        self._problem = workspace.problem
        self._limits = workspace.limits
        self._relaxation = Relaxation(self._problem, self._limits)
        self._relaxed = self._relaxed_planner(())

    # Solve

    def solve_relaxed(self) -> Bounds:
        """The relaxation's answer to the current question. It also notes which specs that wants."""
        relaxed = self._relaxed.best(self.question.insisted, self.question.loss_only)
        self._limits.stopped_by = self._limits.stopped_by or self._relaxed.limits.stopped_by
        self.question.wanted = None
        if relaxed.route is not None:
            kept = score(self._relaxed.problem, relaxed.route, self._limits).satisfied
            self.question.wanted = kept.difference(self._team_rules())
        return relaxed

    def relaxed_conflict(self, specs: Iterable[int]) -> Conflict | None:
        """Each word of the team keeps the team's rules, so a conflict beside those is the team's too."""
        rules = self._team_rules()
        conflict = self._relaxed.conflict_within([*specs, *rules])
        return None if conflict is None else conflict.difference(rules)

    def conflict_within(self, specs: frozenset[int]) -> Conflict | None:
        """None only if the robots were routed so that the specs hold."""
        for _ in range(TUNING.most_jams):
            conflict = self.relaxed_conflict(specs)
            if conflict is not None:
                return conflict
            events = self.witnessed_events(specs)
            if self.learn_a_jam(events):
                continue
            if any(specs <= scored.satisfied for _, scored in self.routes(events, specs)):
                return None
            break
        raise Undecided

    def events_of(self, route: Route, kept: frozenset[int]) -> Events:
        """Of a route of the relaxation, tidied as far as the kept specs allow."""
        self._limits.stage = "ordering the events"
        lacking = (1 << len(self._problem.props)) - (1 << len(self._problem.system.props))
        chosen = [move.true & lacking for move in route.prefix + route.cycle]
        events = Events(self._relaxation.rows(route), chosen, len(route.prefix))
        return self._editor(kept).tidied(events)

    def witnessed_events(self, specs: frozenset[int]) -> Events:
        """For specs that the relaxation has just found to hold together."""
        asked = specs.union(self._team_rules())
        newest_first = reversed(self._relaxed.workspace.oracle.witnesses)
        witness = next(each for each in newest_first if asked <= each.specs)
        return self.events_of(witness.route.folded(), specs)

    # Refine

    def learn_a_jam(self, events: Events) -> bool:
        """Whether the events have one. If so, the relaxation forbids it from now on."""
        jam = jam_in(self._relaxation, events)
        if jam is None:
            return False
        self._relaxation.forbid(jam.before, jam.after)
        # One more rule leaves every conflict a conflict, but a witness may break it.
        self._relaxed = self._relaxed_planner(self._relaxed.workspace.oracle.conflicts)
        return True

    # Check

    def routes(self, events: Events, specs: frozenset[int]) -> Iterator[tuple[Route, Score]]:
        """Walks of the team that follow the events. Only the score tells whether one keeps the specs."""
        self._limits.stage = "routing the robots"
        for zones, stretchable in self._ways_to_route(events, specs):
            in_zones = events._replace(rows=[self._in_zones(row, zones) for row in events.rows])
            walk = Router(self._relaxation.team, zones, in_zones, stretchable, self._limits).walk()
            if walk is not None:
                route = self._checked(walk)
                yield route, score(self._problem, route, self._limits)

    def _ways_to_route(self, events: Events, specs: frozenset[int]) -> list[tuple[list[Zones], list[bool]]]:
        """First with a choice among areas that look alike; last with no regard for specs that count steps."""
        stretchable = self._editor(specs).stretchable(events)
        loose = [regions.by_letter for regions in self._relaxation.regions]
        exact = [regions.areas for regions in self._relaxation.regions]
        ways = [(loose, stretchable)]
        if exact != loose:
            ways.append((exact, stretchable))
        if not all(stretchable):
            ways.append((exact, [True] * len(stretchable)))
        return ways

    def _in_zones(self, areas: Row, zones: list[Zones]) -> Row:
        row = []
        for robot, area in enumerate(areas):
            some_state = self._relaxation.regions[robot].areas.states[area][0]
            row.append(zones[robot].of[some_state])
        return tuple(row)

    def _checked(self, walk: Walk) -> Route:
        """The walk as a route of the implicit product, whose steps are checked on each robot's system."""
        rows = list(dict.fromkeys(walk.rows))
        numbers = {row: at for at, row in enumerate(rows)}
        moves = [Move(numbers[row], 0, chosen) for row, chosen in zip(walk.rows, walk.chosen, strict=True)]
        prefix, cycle = Route(moves[: walk.loop], moves[walk.loop :]).folded()
        route = walk_in(self._problem.system, [rows[move.state] for move in prefix + cycle], len(prefix))
        pairs = zip(route.prefix + route.cycle, prefix + cycle, strict=True)
        moves = [move._replace(true=move.true | given.true) for move, given in pairs]
        return Route(moves[: len(prefix)], moves[len(prefix) :])

    def _relaxed_planner(self, conflicts: Iterable[Conflict]) -> Planner:
        limits = self._limits.share(TUNING.relaxation_share)
        return Planner(self._relaxation.problem(), limits, conflicts, is_quiet=True)

    def _team_rules(self) -> range:
        """Their numbers in the relaxed problem, where they follow the mission's specs."""
        return range(len(self._problem.specs), len(self._relaxed.problem.specs))

    def _editor(self, specs: Iterable[int]) -> Editor:
        return Editor(self._relaxation, [self._problem.specs[spec] for spec in sorted(specs)], self._limits)
