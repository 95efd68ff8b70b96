"""Checks the steps of a team on its robots' own systems, and adds them to the team's sketch."""

from collections.abc import Sequence

from ..base.errors import shown
from ..model.derived import holds_among, members_of
from ..model.names import Formation, name_text
from ..model.route import Move, Route
from ..model.system import NONE, TransitionSystem, bits, closed_label
from ..model.team import Row, Team


class NoWalk(Exception):
    """Its argument says why."""


def walk_in(sketch: TransitionSystem, rows: Sequence[Row], loop: int) -> Route:
    """The rows become new states, so what the sketch held before stays as it was."""
    team, first, moves = sketch.team, sketch.states, []
    assert team is not None and isinstance(sketch.names, Formation) and isinstance(sketch.labels, list)
    onward = [*range(1, len(rows)), loop]
    if team.collides(rows[0]) or any(
        state not in each.initial for each, state in zip(team.members, rows[0], strict=True)
    ):
        raise NoWalk("step 0: the robots do not start there")
    costs = [_step_cost(team, rows[at], rows[to], at + 1) for at, to in enumerate(onward) if to < len(rows)]
    gathered = {name: members_of(sketch, name) for name in sketch.props[len(team.props) :]}
    labels: dict[int, int] = {}
    for at, (row, to) in enumerate(zip(rows, onward, strict=True)):
        if (letter := team.letter(row)) not in labels:
            true = [team.props[bit] for bit in bits(letter)]
            more = sum(
                holds_among(name, members, true) << n for n, (name, members) in enumerate(gathered.items())
            )
            labels[letter] = len(sketch.labels)
            sketch.labels.append(closed_label(letter | more << len(team.props), len(sketch.props)))
        label, edge = labels[letter], len(sketch.targets) if to < len(rows) else NONE
        if edge != NONE:
            sketch.targets.append(first + to)
            sketch.edge_labels.append(label)
            sketch.costs.append(costs[at])
        sketch.offsets.append(len(sketch.targets))
        sketch.state_labels.append(label)
        sketch.names.rows.extend(row)
        moves.append(Move(first + at, edge, sketch.labels[label].cubes[0][0]))
    sketch.initial.append(first)
    return Route(moves[:loop], moves[loop:])


def _step_cost(team: Team, before: Row, after: Row, number: int) -> float:
    ways = list(zip(team.robots.items(), before, after, strict=True))
    costs = {
        robot: min((each.cost(edge) for edge in each.edges(a) if each.targets[edge] == b), default=None)
        for (robot, each), a, b in ways
    }
    moving = [way for way in ways if team.synchronous or way[1] != way[2]]
    for (robot, each), a, b in moving:
        if costs[robot] is None:
            ends = (shown(name_text(each.names[state])) for state in (a, b))
            raise NoWalk(f"step {number}: robot {shown(robot)} has no edge from {' to '.join(ends)}")
    if team.collides(after, before):
        raise NoWalk(f"step {number}: two robots collide, or swap places")
    possible = [cost for cost in costs.values() if cost is not None]
    if not team.synchronous and (len(moving) > 1 or not possible):
        raise NoWalk(f"step {number}: exactly one robot must take an edge")
    return sum(costs[robot] or 0 for (robot, _), _, _ in moving) if moving else min(possible)
