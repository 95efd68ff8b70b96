"""A team as a game: the environment moves its members, and then the robots move.

Each of the environment's members has a few hidden inputs, which spell the number of its next place.
"""

from array import array
from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from ..base.errors import InputError, UnsupportedError, shown
from ..model.limits import Limits
from ..model.picks import Branch, Pick, bits_to_pick, codes, unused_name
from ..model.situations import has_variables
from ..model.system import NONE, Columns, Cube, Label, TransitionSystem
from ..model.team import Row, Team
from .team import is_plain, joint_label

_MOST_EDGES = 50_000_000  # which take about a minute to list
_STATES_BETWEEN_POLLS = 64
Way = tuple[int, int]  # from one site to another


class Walk(NamedTuple):
    """One step of all the environment's members."""

    to: Row
    code: Cube
    sites: frozenset[int]  # that they go to
    ways_back: frozenset[Way]  # by which a robot would swap with one


class Drive(NamedTuple):
    """One step of all the robots, in which no two of them collide."""

    to: Row
    labels: Row
    cost: float
    sites: frozenset[int]
    ways: frozenset[Way]


def team_arena(team: Team, limits: Limits) -> TransitionSystem:
    _require_a_game(team)
    limits.begin_building("listing the team's states")
    return _Builder(team, limits).arena()


def _require_a_game(team: Team) -> None:
    if not team.synchronous:
        raise UnsupportedError(
            "with a member that is not controlled, a strategy needs the mode 'synchronous': "
            "in an interleaved team nothing says whose turn it is"
        )
    for name in team.uncontrolled:
        if has_variables(team.robots[name]):
            raise UnsupportedError(f"{shown(name)} is not controlled, so it cannot have variables or actions")
        if not is_plain(team.robots[name]):
            raise UnsupportedError(
                f"{shown(name)} is not controlled, so it needs labels on its states that leave nothing open"
            )
        if len(team.robots[name].initial) > 1:
            raise UnsupportedError(f"{shown(name)} is not controlled, so it needs a single start")
    states, edges = team.size
    if states > team.most_states or edges > _MOST_EDGES:
        raise InputError(
            f"a strategy needs the team listed, and it may have more than {team.most_states:,} states "
            f"(max_states) or {_MOST_EDGES:,} edges. Use fewer members or coarser cells"
        )


def _next_places(member: TransitionSystem) -> list[list[int]]:
    """At a dead end it stays, since the robots could not win by its getting stuck."""
    return [
        list(dict.fromkeys(member.targets[edge] for edge in member.edges(state))) or [state]
        for state in range(member.states)
    ]


class _Builder:
    """Here a state is a row of the robots, and a row of the others."""

    def __init__(self, team: Team, limits: Limits) -> None:
        self._team = team
        self._limits = limits
        self._names = list(team.robots)
        self._others = [at for at, name in enumerate(self._names) if name in team.uncontrolled]
        self._robots = [at for at in range(len(self._names)) if at not in self._others]
        self._next = {at: _next_places(team.members[at]) for at in self._others}
        self._props = list(team.props)
        self._masks = {at: self._new_inputs(at) for at in self._others}
        self._walks: dict[Row, list[Walk]] = {}
        self._drives: dict[Row, list[Drive]] = {}
        self._labels: list[Label] = []
        self._label_numbers: dict[tuple[Row, Row, Cube], int] = {}

    def arena(self) -> TransitionSystem:
        states = self._starts()
        initial = list(range(len(states)))
        numbers = {state: number for number, state in enumerate(states)}
        columns = Columns()
        rows = array("I")
        while len(columns.state_labels) < len(states):
            done = len(columns.state_labels)
            if done % _STATES_BETWEEN_POLLS == 0:
                self._limits.poll()
            robots, others = states[done]
            seen = self._state_labels(self._others, others)
            edges = []
            for walk, drive in product(self._walks_from(others), self._drives_from(robots)):
                if walk.sites.isdisjoint(drive.sites) and walk.ways_back.isdisjoint(drive.ways):
                    target = numbers.setdefault((drive.to, walk.to), len(states))
                    if target == len(states):
                        states.append((drive.to, walk.to))
                    edges.append((target, self._label(drive.labels, seen, walk.code), drive.cost))
            own = self._state_labels(self._robots, robots)
            columns.add_state(NONE if NONE in own and edges else self._label(own, seen, (0, 0)), edges)
            rows.extend(self._in_order(robots, others))
        hidden = tuple(self._props[len(self._team.props) :])
        system = self._team.named(rows, columns.system(self._props, self._labels, initial, range(0)))
        picks = tuple(self._pick(at, rows) for at in self._others)
        return replace(system, inputs=hidden, hidden=hidden, picks=picks)

    def _starts(self) -> list[tuple[Row, Row]]:
        members = self._team.members
        others = tuple(members[at].initial[0] for at in self._others)
        taken = self._sites(self._others, others)
        starts = []
        for robots in product(*(members[at].initial for at in self._robots)):
            sites = self._sites(self._robots, robots)
            if len(set(sites).difference(taken)) == len(sites):
                starts.append((robots, others))
        if not starts:
            raise InputError("a robot starts in the same place as another member")
        return starts

    def _new_inputs(self, member: int) -> int:
        first = len(self._props)
        for bit in range(bits_to_pick(max(map(len, self._next[member])))):
            self._props.append(unused_name(f"{self._names[member]}_pick{bit}", self._props))
        return (1 << len(self._props)) - (1 << first)

    def _pick(self, member: int, rows: "array[int]") -> Pick:
        names = self._team.members[member].names
        branches = [[Branch(names[to]) for to in places] for places in self._next[member]]
        return Pick(self._names[member], self._masks[member], rows[member :: len(self._names)], branches)

    def _walks_from(self, row: Row) -> list[Walk]:
        if row not in self._walks:
            choices = []
            for at, state in zip(self._others, row, strict=True):
                places = self._next[at][state]
                choices.append(list(zip(places, codes(len(places), self._masks[at]), strict=True)))
            self._walks[row] = [self._walk(row, chosen) for chosen in product(*choices)]
        return self._walks[row]

    def _walk(self, row: Row, chosen: tuple[tuple[int, Cube], ...]) -> Walk:
        to = tuple(place for place, _ in chosen)
        code = sum(yes for _, (yes, _) in chosen), sum(no for _, (_, no) in chosen)
        sites = self._sites(self._others, to)
        return Walk(
            to, code, frozenset(sites), frozenset(zip(sites, self._sites(self._others, row), strict=True))
        )

    def _drives_from(self, row: Row) -> list[Drive]:
        if row not in self._drives:
            members = [self._team.members[at] for at in self._robots]
            before = self._sites(self._robots, row)
            self._drives[row] = []
            for edges in product(*map(TransitionSystem.edges, members, row)):
                taken = list(zip(members, edges, strict=True))
                to = tuple(member.targets[edge] for member, edge in taken)
                sites = self._sites(self._robots, to)
                ways = frozenset(way for way in zip(before, sites, strict=True) if way[0] != way[1])
                if len(set(sites)) == len(sites) and not any((end, start) in ways for start, end in ways):
                    labels = tuple(member.edge_labels[edge] for member, edge in taken)
                    cost = sum(member.cost(edge) for member, edge in taken)
                    self._drives[row].append(Drive(to, labels, cost, frozenset(sites), ways))
        return self._drives[row]

    def _sites(self, members: list[int], row: Row) -> list[int]:
        """Empty if collisions do not matter."""
        if not self._team.avoid_collisions:
            return []
        return [self._team.sites[at][state] for at, state in zip(members, row, strict=True)]

    def _state_labels(self, members: list[int], row: Row) -> Row:
        return tuple(self._team.members[at].state_labels[s] for at, s in zip(members, row, strict=True))

    def _in_order(self, of_robots: Row, of_others: Row) -> Iterable[int]:
        pairs = zip(self._robots + self._others, of_robots + of_others, strict=True)
        return [value for _, value in sorted(pairs)]

    def _label(self, of_robots: Row, of_others: Row, code: Cube) -> int:
        key = of_robots, of_others, code
        if key not in self._label_numbers:
            self._label_numbers[key] = len(self._labels)
            joint = joint_label(self._team.members, list(self._in_order(of_robots, of_others)))
            self._labels.append(Label(tuple((yes | code[0], no | code[1]) for yes, no in joint.cubes)))
        return self._label_numbers[key]
