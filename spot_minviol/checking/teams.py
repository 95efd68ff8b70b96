"""Checks the steps of a team on its robots' own systems, and adds them to its implicit product."""

from collections.abc import Sequence

from ..base.errors import shown
from ..model.derived import holds_among, members_of
from ..model.names import Formation, name_text
from ..model.route import Move, Route
from ..model.system import NONE, TransitionSystem, bits, closed_label
from ..model.team import Row, Team, team_of


class NoWalk(Exception):
    """Its argument says why."""


def walk_in(implicit_product: TransitionSystem, rows: Sequence[Row], loop: int) -> Route:
    """The rows become new states, so what the implicit product held before stays as it was.

    The cycle starts at row `loop`. For a finite walk that is the number of rows.
    """
    team = team_of(implicit_product)
    assert team is not None
    successors = _successors(rows, loop)
    # Every step is checked before any is added, so a bad walk leaves nothing behind.
    costs = check_walk(team, rows, loop)
    labels = _add_labels(implicit_product, team, rows)

    assert isinstance(implicit_product.names, Formation)
    first = implicit_product.states
    moves = []
    for at, (row, label) in enumerate(zip(rows, labels, strict=True)):
        edge = NONE
        if at < len(successors):
            edge = len(implicit_product.targets)
            implicit_product.targets.append(first + successors[at])
            implicit_product.edge_labels.append(label)
            implicit_product.costs.append(costs[at])
        implicit_product.offsets.append(len(implicit_product.targets))
        implicit_product.state_labels.append(label)
        implicit_product.names.rows.extend(row)
        true, _ = implicit_product.labels[label].cubes[0]
        moves.append(Move(first + at, edge, true))
    implicit_product.initial.append(first)
    return Route(moves[:loop], moves[loop:])


def check_walk(team: Team, rows: Sequence[Row], loop: int) -> list[float]:
    """The cost of each step."""
    _require_start(team, rows[0])
    return [_step_cost(team, rows[at], rows[to], at + 1) for at, to in enumerate(_successors(rows, loop))]


def _successors(rows: Sequence[Row], loop: int) -> list[int]:
    successors = list(range(1, len(rows)))
    if loop < len(rows):
        successors.append(loop)
    return successors


def _require_start(team: Team, row: Row) -> None:
    at_their_starts = all(state in member.initial for member, state in zip(team.members, row, strict=True))
    if team.collides(row) or not at_their_starts:
        raise NoWalk("step 0: the robots do not start there")


def _add_labels(implicit_product: TransitionSystem, team: Team, rows: Sequence[Row]) -> list[int]:
    """The number of each row's label. Rows with the same letter share one."""
    labels = implicit_product.labels
    assert isinstance(labels, list)
    props = implicit_product.props
    # The propositions any_x and all_x come after the robots' own.
    gathered = {bit: members_of(implicit_product, props[bit]) for bit in range(len(team.props), len(props))}
    letters = [team.letter(row) for row in rows]
    numbers = {}
    for letter in dict.fromkeys(letters):
        true_names = [team.props[bit] for bit in bits(letter)]
        true = letter
        for bit, members in gathered.items():
            if holds_among(props[bit], members, true_names):
                true |= 1 << bit
        numbers[letter] = len(labels)
        labels.append(closed_label(true, len(props)))
    return [numbers[letter] for letter in letters]


def _step_cost(team: Team, before: Row, after: Row, number: int) -> float:
    """What the team's step costs, if it can take it."""
    moves = []  # the cost for each robot that has to take an edge
    loops = []  # likewise for each of the others that could take one and stay
    for (robot, system), source, target in zip(team.robots.items(), before, after, strict=True):
        cost = _cheapest_edge_cost(system, source, target)
        if team.synchronous or source != target:
            if cost is None:
                ends = " to ".join(shown(name_text(system.names[state])) for state in (source, target))
                raise NoWalk(f"step {number}: robot {shown(robot)} has no edge from {ends}")
            moves.append(cost)
        elif cost is not None:
            loops.append(cost)
    if team.collides(after, before):
        raise NoWalk(f"step {number}: two robots collide, or swap places")
    if team.synchronous or len(moves) == 1:
        return sum(moves)
    if moves or not loops:
        raise NoWalk(f"step {number}: exactly one robot must take an edge")
    # The robots take turns and none has moved, so one of them took a loop.
    return min(loops)


def _cheapest_edge_cost(system: TransitionSystem, source: int, target: int) -> float | None:
    edges = [edge for edge in system.edges(source) if system.targets[edge] == target]
    return min(map(system.cost, edges), default=None)
