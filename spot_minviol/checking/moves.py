"""What can be seen of a strategy one step at a time: it answers every input, and moves legally."""

from collections.abc import Iterator, Sequence
from itertools import chain

from ..model.limits import Limits
from ..model.machine import Machine
from ..model.problem import Problem
from ..model.system import NONE
from .comparisons import consistencies
from .cubes import covers, is_partition, within

_STATES_BETWEEN_POLLS = 256


def faults_of_steps(problem: Problem, machines: Sequence[Machine], limits: Limits) -> Iterator[str]:
    """Only the first is meaningful: each test relies on those before it."""
    if not machines:
        yield "it has no machine"
    owned = 0
    for machine in machines:
        if machine.outputs & (owned | problem.environment):
            yield "a machine sets an input, or the output of another"
        owned |= machine.outputs
    for machine in machines:
        yield from _faults_of_form(problem, machine, limits)
        yield from _faults_of_outputs(problem, machine)
    yield from _faults_of_signals(problem, machines)
    yield from _faults_of_moves(problem, machines[0], ~(owned | problem.environment), limits)


def _faults_of_form(problem: Problem, machine: Machine, limits: Limits) -> Iterator[str]:
    states = len(machine.transitions)
    if not states or len(machine.places) != states:
        yield "a machine lacks states or places"
    targets = {each.target for each in chain.from_iterable(machine.transitions)}
    if not all(0 <= target < states for target in targets):
        yield "a transition leads to no state"
    seen = set()
    for state, transitions in enumerate(machine.transitions):
        if not state % _STATES_BETWEEN_POLLS:
            limits.poll()
        guards = tuple([each[:2] for each in transitions])
        if guards in seen:
            continue
        seen.add(guards)
        if any((yes | no) & ~problem.environment for yes, no in guards):
            yield "a guard reads more than inputs"
        if not is_partition(guards, limits):
            yield "it has no answer to some input, or has two"


def _outputs_of(machine: Machine) -> set[int]:
    return {each.true for each in chain.from_iterable(machine.transitions)}


def _faults_of_outputs(problem: Problem, machine: Machine) -> Iterator[str]:
    if any(true & (problem.always_false | ~machine.outputs) for true in _outputs_of(machine)):
        yield "a machine sets a proposition that it may not"


def _faults_of_signals(problem: Problem, machines: Sequence[Machine]) -> Iterator[str]:
    for atoms, possible in consistencies(problem):
        if atoms & problem.environment:
            continue
        letters = {0}
        for machine in machines:
            if machine.outputs & atoms:
                own = {true & atoms for true in _outputs_of(machine)}
                letters = {letter | true for letter in letters for true in own}
        if not letters <= possible:
            yield "no value of a signal bears out its comparisons"


def _faults_of_moves(problem: Problem, machine: Machine, unowned: int, limits: Limits) -> Iterator[str]:
    system, places = problem.system, machine.places
    if places[0] not in system.initial:
        yield "it does not start in an initial state"
    if not 0 <= min(places) <= max(places) < system.states:
        yield "it goes to no state of the system"
    targets, edge_labels = system.targets, system.edge_labels
    readings, standstills = set(), set()
    for state, transitions in enumerate(machine.transitions):
        if not state % _STATES_BETWEEN_POLLS:
            limits.poll()
        edges = system.edges(places[state])
        for yes, no, true, edge, target in transitions:
            if edge in edges and targets[edge] == places[target]:
                readings.add((edge_labels[edge], yes, no, true))
            elif edge == NONE:
                standstills.add((system.state_labels[places[state]], true))
            else:
                yield "it does not follow the edges of the system"
    for label, yes, no, true in readings:
        false = machine.outputs & ~true | unowned
        allowed = within(system.labels[label].cubes, (true, false))
        if not covers(allowed, (yes, no), limits):
            yield "it takes an edge that the letter does not allow"
    # A false label could break an assumption, and so excuse being stuck.
    for label, true in standstills:
        false = machine.outputs & ~true | unowned
        if label != NONE and not within(system.labels[label].cubes, (true, false)):
            yield "it belies the label of a state where it is stuck"
