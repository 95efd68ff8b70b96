"""A strategy as Dot. An edge reads "inputs / what the robot sets"."""

from ..formats.results.mealy import place_text
from ..model.environment import PLACE, controls, hidden
from ..model.machine import Transition
from ..model.names import name_text
from ..model.problem import Problem
from ..model.result import Result
from ..model.system import NONE, bits
from . import sentences
from .graphs import Link, Node, to_dot


def strategy_dot(result: Result) -> str:
    """Machines that run side by side are drawn apart, each with its own start."""
    problem = result.problem
    nodes: list[Node] = []
    links: list[Link] = []
    starts: list[int] = []
    for number, machine in enumerate(result.machines):
        has_places = number == 0 and not problem.free
        if not has_places and not machine.outputs and len(result.machines) > 1:
            continue  # it has nothing to show
        first = len(nodes)
        starts.append(first)
        for state, transitions in enumerate(machine.transitions):
            place = machine.places[state]
            nodes.append(Node(first + state, place_text(problem.system, place) if has_places else str(state)))
            answers: dict[int, dict[str, list[str]]] = {}
            for each in transitions:
                answer = _answer(problem, each, place if has_places else None)
                guard = _guard(problem, each, place)
                answers.setdefault(each.target, {}).setdefault(answer, []).append(guard)
            for target, guards in answers.items():
                lines = [_line(guards[answer], answer) for answer in guards]
                links.append(Link(first + state, first + target, "\n".join(lines)))
    return to_dot(nodes, links, starts, f"{result.status}: {sentences.headline(result)}")


def _line(guards: list[str], answer: str) -> str:
    inputs = "\n| ".join(dict.fromkeys(guards))
    return f"{inputs} / {answer}" if answer else inputs


def _guard(problem: Problem, transition: Transition, place: int) -> str:
    """The inputs that spell the environment's choice of an edge are shown as the places it may lead to."""
    yes, no = transition.yes, transition.no
    literals = [
        problem.props[bit] if yes >> bit & 1 else _negated(problem.props[bit])
        for bit in bits((yes | no) & ~hidden(problem))
    ]
    for control in controls(problem, place) if (yes | no) & hidden(problem) else ():
        taken = [option.value for option in control.options if not (option.yes & no or option.no & yes)]
        if control.kind == PLACE and len(taken) < len(control.options):
            literals.append(f"{control.name} to {' or '.join(map(name_text, taken))}")
    return " & ".join(literals) or "any input"


def _negated(name: str) -> str:
    return f"!({name})" if " " in name else f"!{name}"


def _answer(problem: Problem, transition: Transition, place: int | None) -> str:
    """The action, and the outputs that hold. Those that the place itself fixes are left out."""
    if place is None:
        return ", ".join(problem.true_in(transition.true))
    if transition.edge == NONE:
        return "no move"
    system, fixed = problem.system, -1
    for label in {system.edge_labels[edge] for edge in system.edges(place)}:
        for yes, _ in system.labels[label].cubes:
            fixed &= yes
    action = system.action(transition.edge)
    return ", ".join([*([f"[{action}]"] if action else []), *problem.true_in(transition.true & ~fixed)])
