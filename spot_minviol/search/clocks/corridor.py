"""A route as a system of its own: its places in a row, with a wait wherever the real system has one."""

from array import array
from dataclasses import replace

from ...model.problem import Problem
from ...model.route import Move, Route
from ...model.system import NONE, Columns


class Corridor:
    def __init__(self, problem: Problem, route: Route) -> None:
        system = problem.system
        prefix = [move for move in route.prefix if move.edge not in system.waits_at(move.state)]
        cycle = [move for move in route.cycle if move.edge not in system.waits_at(move.state)]
        if route.cycle and not cycle:
            prefix.append(route.cycle[0]._replace(edge=NONE))  # it stays there
        moves = prefix + cycle
        self._states = [move.state for move in moves]  # the real one of each
        self._edges: list[int] = []  # likewise
        columns = Columns()
        for position, move in enumerate(moves):
            ways = [(edge, position) for edge in system.waits_at(move.state)]
            if position + 1 < len(moves):
                ways.append((move.edge, position + 1))
            elif cycle:
                ways.append((move.edge, len(prefix)))
            edges = [(target, system.edge_labels[edge], system.cost(edge)) for edge, target in ways]
            columns.add_state(system.state_labels[move.state], edges)
            self._edges += [edge for edge, _ in ways]
        row = columns.system(system.props, system.labels, [0], range(len(moves)))
        timing = system.timing
        if timing is not None:
            timing = timing._replace(durations=array("I", map(timing.durations.__getitem__, self._edges)))
        row = replace(
            row, sets=system.sets, acceptance=system.acceptance, timing=timing, inputs=system.inputs
        )
        self.problem = replace(problem, system=row)

    def real(self, route: Route) -> Route:
        """A route of the corridor, on the real system."""
        return Route(list(map(self._real_move, route.prefix)), list(map(self._real_move, route.cycle)))

    def _real_move(self, move: Move) -> Move:
        edge = NONE if move.edge == NONE else self._edges[move.edge]
        return move._replace(state=self._states[move.state], edge=edge)
