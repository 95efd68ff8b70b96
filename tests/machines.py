"""Small games and Mealy machines made by hand, and what Spot says of them."""

from dataclasses import replace
from itertools import product

import spot

import spot_minviol as mv
from spot_minviol.model.machine import Machine, Transition
from spot_minviol.model.problem import Options, pose
from spot_minviol.model.system import NONE, Columns, Label


def game(specs, assumptions=(), inputs=("i", "j"), system=None, **options):
    mission = [mv.Spec(each, name=f"g{at}") for at, each in enumerate(specs)]
    mission += [mv.Spec(each, name=f"a{at}", assume=True) for at, each in enumerate(assumptions)]
    return pose(system, tuple(mission), Options(inputs=tuple(inputs), **options))


def mask(problem, names):
    return sum(1 << problem.props.index(name) for name in names if name in problem.props)


def machine(problem, outputs, rows, places=None):
    """A row has, for each guard such as "i !j", the true outputs, the target and perhaps the edge."""
    transitions = []
    for row in rows:
        transitions.append([])
        for guard, (true, target, *edge) in row.items():
            yes = mask(problem, guard.split())
            no = mask(problem, [word[1:] for word in guard.split() if word[0] == "!"])
            transitions[-1].append(Transition(yes, no, mask(problem, true.split()), *edge or [0], target))
    return Machine(mask(problem, outputs.split()), places or [0] * len(rows), transitions)


def random_machine(problem, outputs, rng):
    inputs = [name for name in problem.inputs if name in problem.props]
    states = rng.randint(1, 3)
    rows = []
    for _ in range(states):
        read = [name for name in inputs if rng.random() < 0.6]
        guards = map(" ".join, product(*[(name, f"!{name}") for name in read]))
        rows.append({})
        for guard in guards:
            true = " ".join(name for name in outputs.split() if rng.random() < 0.5)
            rows[-1][guard] = true, rng.randrange(states)
    return machine(problem, outputs, rows)


def as_automaton(problem, machines):
    whole = spot.translate("1")
    for each in machines:
        automaton = spot.make_twa_graph(whole.get_dict())
        automaton.new_states(len(each.places))
        for name in problem.props:
            automaton.register_ap(name)
        for state, transitions in enumerate(each.transitions):
            for yes, no, true, _, target in transitions:
                false = [f"!{name}" for name in problem.true_in(no | each.outputs & ~true)]
                letter = spot.formula(" & ".join(["1", *problem.true_in(yes | true), *false]))
                automaton.new_edge(state, target, spot.formula_to_bdd(letter, whole.get_dict(), automaton))
        whole = spot.product(whole, automaton)
    return whole


def doorway(acceptance="t"):
    """A hall, 0, and a doorway, 1, that can be entered unless it is shut.

    Edge 0 stays in the hall, 1 enters, 2 stays in the doorway, and 3 leaves it and is in set 0.
    """
    door, shut = 1, 2
    labels = [Label(((0, door),)), Label(((0, door | shut),)), Label(((door, 0),)), Label(((door, 0),), 1)]
    columns = Columns()
    columns.add_state(NONE, [(0, 0, 1), (1, 1, 1)])
    columns.add_state(NONE, [(1, 2, 1), (0, 3, 1)])
    system = columns.system(("door", "shut"), labels, [0], range(2))
    return replace(system, inputs=("shut",), sets=1, acceptance=acceptance)
