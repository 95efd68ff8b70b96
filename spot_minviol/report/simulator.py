"""A strategy as compact data, for templates/simulator.js to run.

A proposition is its number in the problem. Whatever repeats is listed once, and known by its number.
"""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

from jinja2.utils import htmlsafe_json_dumps

from ..automata.tables import Table
from ..automata.translation import affordable_tables
from ..model.environment import PLACE, TRUTH, Control, controls, hidden
from ..model.limits import Limits
from ..model.machine import Machine, Transition
from ..model.names import name_text, values_text
from ..model.problem import Problem
from ..model.result import Result
from ..model.route import Move, Route
from ..model.situations import Situations
from ..model.system import NONE, bits
from . import sentences
from .book import Book
from .graphs import route_picture
from .ground import on_the_ground
from .maps import map_of

MOST_TRANSITIONS = 50_000  # at about 10 bytes each
_MOST_WATCHED_EDGES, _WORK_PER_ASSUMPTION, _TRANSLATION_SECONDS = 5_000, 5_000_000, 2


class Simulator(NamedTuple):
    flags: list[tuple[int, str]]  # the inputs that are true or false
    choosers: list[str]  # the signals and the members
    has_places: bool
    depth: int | None  # how many steps it can take, if not any number
    unwatched: str  # the assumptions that it cannot follow
    stage: dict[str, Any]  # the map or the picture
    data: str


class _Numbers(dict[Hashable, int]):
    """Numbers things in the order in which they are first asked for."""

    def __missing__(self, key: Hashable) -> int:
        self[key] = len(self)
        return self[key]


def simulator_of(result: Result, book: Book) -> Simulator:
    problem = result.problem
    depth, orders = _within_reach(result.machines)
    places = _Numbers()
    machines = [
        _machine_data(problem, machine, order, places if number == 0 else None)
        for number, (machine, order) in enumerate(zip(result.machines, orders, strict=True))
    ]
    states: list[Any] = list(places)
    stage, spots = _stage(result, states)
    menus = _Numbers()
    for state, spot in zip(states, spots, strict=True):
        spot["name"] = _place_text(problem, state)
        spot["menus"] = [menus[_menu(each)] for each in controls(problem, state) if each.kind != TRUTH]
    first = controls(problem, states[0])
    flags = [(problem.props.index(each.name), each.name) for each in first if each.kind == TRUTH]
    choosers = [each.name for each in first if each.kind != TRUTH]
    watches, unwatched = _watches(problem, book)
    secret = hidden(problem)
    data = {
        "names": [None if secret >> bit & 1 else name for bit, name in enumerate(problem.props)],
        "machines": machines,
        "places": spots,
        "hasPlaces": not problem.free,
        "choosers": choosers,
        "menus": list(menus),
        "watches": watches,
    }
    text = htmlsafe_json_dumps(data, separators=(",", ":"))
    return Simulator(flags, choosers, not problem.free, depth, sentences.quoted(unwatched), stage, text)


def _within_reach(machines: tuple[Machine, ...]) -> tuple[int | None, list[list[int]]]:
    """The steps from the start whose transitions all fit, and each machine's states that they leave from."""
    orders: list[list[int]] = [[] for _ in machines]
    layers = [[0] for _ in machines]
    seen = [{0} for _ in machines]
    room = MOST_TRANSITIONS
    depth = 0
    while any(layers):
        pairs = list(zip(machines, layers, strict=True))
        room -= sum(len(machine.transitions[state]) for machine, layer in pairs for state in layer)
        if room < 0:
            return depth, orders
        for number, (machine, layer) in enumerate(pairs):
            orders[number] += layer
            targets = {each.target for state in layer for each in machine.transitions[state]}
            layers[number] = sorted(targets - seen[number])
            seen[number] |= targets
        depth += 1
    return None, orders


def _machine_data(
    problem: Problem, machine: Machine, order: list[int], places: _Numbers | None
) -> dict[str, Any]:
    """A state is its place, its list of guards, and an answer and a target for each.

    One that is left out has only its place. Only the machine that drives the system is given `places`.
    """
    numbers = _Numbers((state, number) for number, state in enumerate(order or [0]))
    guards = _Numbers()
    answers = _Numbers()
    rows = []
    for state in order:
        transitions = machine.transitions[state]
        row = [guards[tuple(_literals(each.yes, each.no) for each in transitions)]]
        for each in transitions:
            row += [answers[_answer(problem, each, places is not None)], numbers[each.target]]
        rows.append(row)
    rows += [[] for _ in range(len(numbers) - len(order))]
    states: list[Any] = list(numbers)
    for state, row in zip(states, rows, strict=True):
        row.insert(0, 0 if places is None else places[machine.places[state]])
    return {"states": rows, "guards": list(guards), "answers": list(answers)}


def _literals(yes: int, no: int) -> tuple[int, ...]:
    return (*bits(yes), *(~bit for bit in bits(no)))


def _answer(problem: Problem, transition: Transition, drives: bool) -> Hashable:
    """What holds, the action if there is one, and whether the robot is left with no move."""
    action = problem.system.action(transition.edge) if drives else None
    actions = (f"[{action}]",) if action else ()
    return tuple(bits(transition.true)), actions, int(drives and transition.edge == NONE)


def _menu(control: Control) -> Hashable:
    lead = "to" if control.kind == PLACE else "="
    return tuple((f"{lead} {name_text(each.value)}", tuple(bits(each.yes))) for each in control.options)


def _place_text(problem: Problem, state: int) -> str:
    names = problem.system.names
    values = names.values(state) if isinstance(names, Situations) else {}
    text = name_text(names[state])
    return f"{text} ({values_text(values)})" if values else text


def _stage(result: Result, states: list[int]) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """The map or the picture, and where each of the states is on it."""
    tour = on_the_ground(replace(result, route=Route([Move(state, NONE, 0) for state in states], [])))
    assert tour.route is not None
    ground = map_of(tour, {})
    if ground is None:
        picture = route_picture(replace(tour, route=None), {})
        nodes = [{"node": move.state} if picture else {} for move in tour.route.prefix]
        return {"map": None, "picture": picture, "timeline": None}, nodes
    points = [{"points": [track.points[at] for track in ground.tracks]} for at in range(len(states))]
    ground = ground._replace(tracks=[track._replace(prefix="", cycle="") for track in ground.tracks])
    return {"map": ground, "picture": None, "timeline": None}, points


def _watches(problem: Problem, book: Book) -> tuple[list[dict[str, Any]], list[str]]:
    """The automata of the assumptions, and the names of those that are too large to follow."""
    watches = []
    unwatched = []
    room = _MOST_WATCHED_EDGES
    limits = Limits(_TRANSLATION_SECONDS)
    for spec, name in zip(problem.specs, book.handles, strict=True):
        if not spec.assume:
            continue
        tables = None
        with limits.stoppable():
            tables = affordable_tables(spec, False, limits, _WORK_PER_ASSUMPTION)
        size = sum(len(table.edges) for table in tables or ())
        if tables is None or size > room:
            unwatched.append(name)
            continue
        room -= size
        watches += [
            {"name": name, "initial": each.initial, "edges": _edges(problem, each)} for each in tables
        ]
    return watches, unwatched


def _edges(problem: Problem, table: Table) -> list[list[list[int]]]:
    """From each state: a target, and then the literals."""
    numbers = [problem.props.index(name) for name in table.props]
    edges: list[list[list[int]]] = [[] for _ in range(table.states)]
    for edge in table.edges:
        literals = (numbers[at] if value else ~numbers[at] for at, value in edge.literals)
        edges[edge.source].append([edge.target, *literals])
    return edges
