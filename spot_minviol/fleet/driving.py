"""The ways to drive an order of events, from the one with the shortest plans to the most patient."""

from collections.abc import Iterator, Sequence

from ..checking.teams import walk_in
from ..model.limits import Limits
from ..model.route import Move, Route
from ..model.system import TransitionSystem
from ..model.team import Row
from ..search.abstraction.regions import Zones
from .clauses import Clause
from .editing import Editor
from .events import Events
from .pacing import paced_walk
from .relaxation import Relaxation
from .routing import Router
from .timetable import Timetable
from .traffic import Traffic, Walk


class Driver:
    """Only its score tells whether a walk keeps the clauses."""

    def __init__(
        self, relaxation: Relaxation, events: Events, clauses: Sequence[Clause], limits: Limits
    ) -> None:
        self._relaxation = relaxation
        self._team = relaxation.team
        self._events = events
        self._clauses = clauses
        self._limits = limits
        self._exact = [regions.areas for regions in relaxation.regions]
        self.stuck: set[int] = set()  # the robots that ever found no path

    def by_timetable(self) -> Iterator[Walk]:
        """A timetable counts steps in which all robots move, so it is none for robots that take turns."""
        if not self._team.synchronous:
            return
        traffic = Traffic(self._team, self._exact, self._limits)
        for may_overtake in (False, True):
            timetable = Timetable(self._relaxation, self._events, self._clauses, may_overtake, self._limits)
            if not timetable.exists:
                continue
            walk = paced_walk(timetable, traffic, self.stuck)
            if walk is not None:
                yield walk
            if not timetable.has_rivals:
                return

    def phase_by_phase(self) -> Iterator[Walk]:
        """First with a choice among areas that look alike; last with no regard for specs that count steps."""
        editor = Editor(self._relaxation, self._clauses, self._limits)
        events = editor.without_repeats(self._events)
        stretchable = editor.stretchable(events)
        loose = [regions.by_letter for regions in self._relaxation.regions]
        ways = [(loose, events, stretchable)]
        if self._exact != loose:
            ways.append((self._exact, events, stretchable))
        if events != self._events and any(clause.counts_steps for clause in self._clauses):
            ways.append((self._exact, self._events, editor.stretchable(self._events)))
        if not all(stretchable):
            ways.append((self._exact, events, [True] * len(stretchable)))
        for zones, order, may_stretch in ways:
            in_zones = order._replace(rows=[self._in_zones(row, zones) for row in order.rows])
            router = Router(self._team, zones, in_zones, may_stretch, self._limits)
            walk = router.walk()
            self.stuck |= router.stuck
            if walk is not None:
                yield walk

    def _in_zones(self, areas: Row, zones: list[Zones]) -> Row:
        some_states = (exact.states[area][0] for exact, area in zip(self._exact, areas, strict=True))
        return tuple(own.of[state] for own, state in zip(zones, some_states, strict=True))


def checked(walk: Walk, implicit_product: TransitionSystem) -> Route:
    """The walk as a route, whose steps are checked on each robot's system."""
    rows = list(dict.fromkeys(walk.rows))
    numbers = {row: at for at, row in enumerate(rows)}
    moves = [Move(numbers[row], 0, chosen) for row, chosen in zip(walk.rows, walk.chosen, strict=True)]
    prefix, cycle = Route(moves[: walk.loop], moves[walk.loop :]).folded()
    route = walk_in(implicit_product, [rows[move.state] for move in prefix + cycle], len(prefix))
    pairs = zip(route.prefix + route.cycle, prefix + cycle, strict=True)
    moves = [move._replace(true=move.true | given.true) for move, given in pairs]
    return Route(moves[: len(prefix)], moves[len(prefix) :])
