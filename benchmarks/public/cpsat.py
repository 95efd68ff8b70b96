"""Solves an instance with CP-SAT and prints the result as JSON: -m benchmarks.public.cpsat FILE SECONDS."""

import json
import math
import sys
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path

from ortools.sat.python.cp_model import FEASIBLE, OPTIMAL, CpModel, CpSolver, IntVar

from .files import read
from .instance import Instance, Result
from .legs import cheapest_legs, cost_in_order, timed_legs

Legs = dict[tuple[int, int], int]
Choices = dict[tuple[int, int], IntVar]


def choose_among(model: CpModel, legs: Legs) -> Choices:
    """A variable for each leg, with the cost of the chosen ones as the objective."""
    chosen = {leg: model.new_bool_var(f"leg {leg}") for leg in legs}
    model.minimize(sum(cost * chosen[leg] for leg, cost in legs.items()))
    return chosen


def arcs(chosen: Choices) -> list[tuple[int, int, IntVar]]:
    return [(start, end, variable) for (start, end), variable in chosen.items()]


def tour(model: CpModel, instance: Instance) -> Choices:
    chosen = choose_among(model, cheapest_legs(instance))
    model.add_circuit(arcs(chosen))
    return chosen


def ordered_path(model: CpModel, instance: Instance) -> Choices:
    places = range(instance.size)
    legs = {
        (start, end): cost
        for (start, end), cost in cheapest_legs(instance).items()
        if end != 0 and not instance.has_place_between(start, end)
    }
    # A free leg back to the start makes a circuit of the path.
    not_last = {earlier for earlier, _ in instance.precedences}
    legs |= {(place, 0): 0 for place in places[1:] if place not in not_last}
    chosen = choose_among(model, legs)
    model.add_circuit(arcs(chosen))

    position = [model.new_int_var(0, instance.size - 1, f"position {place}") for place in places]
    model.add(position[0] == 0)
    for start, end, variable in arcs(chosen):
        if end != 0:
            model.add(position[end] - position[start] == 1).only_enforce_if(variable)
    for earlier, later in sorted(instance.precedences):
        model.add(position[later] > position[earlier])
    return chosen


def cluster_tour(model: CpModel, instance: Instance) -> Choices:
    cluster_of = {place: number for number, cluster in enumerate(instance.clusters) for place in cluster}
    legs = {
        (start, end): cost
        for (start, end), cost in cheapest_legs(instance).items()
        if cluster_of[start] != cluster_of[end]
    }
    chosen = choose_among(model, legs)

    # A circuit leaves a place out by taking its loop.
    loops = {(place, place): model.new_bool_var(f"loop {place}") for place in cluster_of}
    model.add_circuit(arcs(chosen | loops))
    for cluster in instance.clusters:
        model.add_exactly_one([loops[place, place].negated() for place in cluster])

    # A second circuit, of whole clusters, changes no solution but tightens the linear relaxation.
    crossings = defaultdict(list)
    for start, end, variable in arcs(chosen):
        crossings[cluster_of[start], cluster_of[end]].append(variable)
    crossed = {pair: model.new_bool_var(f"crossing {pair}") for pair in crossings}
    for pair, variables in crossings.items():
        model.add(crossed[pair] == sum(variables))
    model.add_circuit(arcs(crossed))
    return chosen


def timed_trip(model: CpModel, instance: Instance) -> Choices:
    assert instance.allowance is not None
    windows = [(0, instance.allowance), *instance.windows[1:]]
    legs = timed_legs(instance)
    if instance.windows:
        legs = {(a, b): cost for (a, b), cost in legs.items() if windows[a][0] + cost <= windows[b][1]}
    chosen = choose_among(model, legs)
    loops = {(place, place): model.new_bool_var(f"loop {place}") for place in range(1, len(instance.scores))}
    model.add_circuit(arcs(chosen | loops))
    model.add(sum(cost * chosen[leg] for leg, cost in legs.items()) <= instance.allowance)
    if instance.scores:
        model.minimize(sum(instance.scores[place] * loop for (place, _), loop in loops.items()))
    if instance.windows:
        served = [model.new_int_var(*window, f"time {place}") for place, window in enumerate(windows)]
        for start, end, variable in arcs(chosen):
            leaves = served[start] if start else 0  # the time of place 0 is that of the return
            model.add(served[end] >= leaves + legs[start, end]).only_enforce_if(variable)
    return chosen


MODELS = {
    "op": timed_trip,
    "tsptw": timed_trip,
    "optw": timed_trip,
    "tsp": tour,
    "atsp": tour,
    "sop": ordered_path,
    "gtsp": cluster_tour,
}


def stops(solver: CpSolver, chosen: Choices) -> list[int]:
    following = {start: end for start, end, variable in arcs(chosen) if solver.value(variable)}
    route = [0]
    while following[route[-1]] != 0:
        route.append(following[route[-1]])
    return route


def solve(instance: Instance, seconds: float) -> Result:
    model = CpModel()
    chosen = MODELS[instance.family](model, instance)
    solver = CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 2
    # Routing proofs need the cuts of the full linear relaxation, which two workers do not run unasked.
    solver.parameters.subsolvers.append("max_lp")
    solver.parameters.linearization_level = 2
    if solver.solve(model) not in (OPTIMAL, FEASIBLE):
        return Result()
    bound = math.ceil(solver.best_objective_bound - 1e-6)
    cost: float = round(solver.objective_value)
    if instance.precedences:
        # The model's legs are optimistic here, so the route counts at what it really costs.
        cost = cost_in_order(instance, stops(solver, chosen))
    return Result(cost, bound, proven=cost == bound)


if __name__ == "__main__":
    print(json.dumps(asdict(solve(read(Path(sys.argv[1])), float(sys.argv[2])))))
