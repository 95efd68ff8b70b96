"""A plan in a world with variables, seen from above: the same route on the system of its places."""

from dataclasses import replace

from ..model.result import Result
from ..model.route import Move, Route
from ..model.situations import Situations
from ..model.system import NONE


def on_the_ground(result: Result) -> Result:
    """An action takes no edge there. A world of variables alone has no places to show, so it stays."""
    system = result.problem.system
    if not isinstance(world := system.names, Situations) or world.ground.states == 1:
        return result
    ground = world.ground

    def lowered(move: Move) -> Move:
        place = world.places[move.state]
        way = move.edge != NONE and (world.places[system.targets[move.edge]], system.action(move.edge))
        edges = (edge for edge in ground.edges(place) if (ground.targets[edge], ground.action(edge)) == way)
        return Move(place, min(edges, key=ground.cost, default=NONE), move.true, values=move.values)

    route = result.route and Route(*([lowered(move) for move in moves] for moves in result.route))
    return replace(result, problem=replace(result.problem, system=ground), route=route)


def actions_at(result: Result) -> dict[int, str]:
    """For each place, the actions that are taken there."""
    system, route, found = result.problem.system, result.route, dict[int, dict[str, None]]()
    if route and isinstance(world := system.names, Situations) and world.ground.states > 1:
        for state, edge, *_ in route.prefix + route.cycle:
            if (action := system.action(edge)) and world.places[system.targets[edge]] == world.places[state]:
                found.setdefault(world.places[state], {})[action] = None
    return {place: ", ".join(actions) for place, actions in found.items()}
