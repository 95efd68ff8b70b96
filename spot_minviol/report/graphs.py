"""Routes and automata as Dot. Classes let the player find a step's place in the SVG."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from ..automata.tables import ALIVE, Table
from ..formats.results.templating import render, to_svg
from ..model.amounts import number_text
from ..model.names import name_text, values_text
from ..model.problem import Step
from ..model.result import Result
from ..model.situations import Situations
from ..model.system import NONE, TransitionSystem, bits
from ..model.theory import Theory
from ..model.timing import milliseconds
from . import sentences
from .clock import time_text

_MOST_STATES, _MOST_EDGES, _MOST_STOPS, _STOPS_IN_A_ROW = 32, 120, 150, 5


class Node(NamedTuple):
    key: int
    label: str
    kind: str = "plain"  # or "route", "accepting"
    position: tuple[float, float] | None = None


class Link(NamedTuple):
    source: int
    target: int
    label: str = ""
    kind: str = "plain"  # or "aside", "prefix", "cycle"


class Picture(NamedTuple):
    svg: str
    caption: str
    places: list[str]  # the class of each step's node or edge


def to_dot(
    nodes: list[Node], links: list[Link], initial: Sequence[int], title: str = "", round: bool = False
) -> str:
    pinned = any(node.position for node in nodes)
    return render(
        "graph.dot", nodes=nodes, links=links, initial=initial, title=title, pinned=pinned, round=round
    )


def _clip(text: str, width: int = 28) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def _caption(name: object, true: Sequence[str]) -> str:
    return _clip(name_text(name)) + ("\n{" + _clip(", ".join(true)) + "}" if true else "")


def plan_dot(result: Result) -> str:
    title = f"{result.status}: {sentences.headline(result)}"
    if not result.route:
        return to_dot([], [], [], title)
    steps, loop = result.route.steps(result.problem), len(result.route.prefix)
    nodes = [Node(at, _step_label(step, result.problem.theory), "route") for at, step in enumerate(steps)]
    order = [*range(len(steps)), *([loop] if result.route.cycle else [])]
    return to_dot(
        nodes,
        [
            Link(a, b, steps[a]._action_text or "", "prefix" if a < loop else "cycle")
            for a, b in pairwise(order)
        ],
        [0],
        title,
    )


def _step_label(step: Step, theory: Theory | None) -> str:
    true = [name for name in step.true if not theory or name not in theory.atoms]
    lines = [name_text(step.name), f"{{{', '.join(true)}}}"]
    if theory:
        lines += [f"{name}={value}" for name, value in step._named_values.items()]
    if step.time is not None:
        lines.append(f"at {time_text(milliseconds(step.time))}")
    return "\n".join(lines)


def route_picture(result: Result, deeds: dict[int, str]) -> Picture | None:
    """`deeds` has a line on the actions that are taken at some states."""
    system, route = result.problem.system, result.route
    small = system.states <= _MOST_STATES and len(system.targets) <= _MOST_EDGES and not system.is_implicit
    if route is None:
        return _around(result, [], range(system.states), {}) if small and not result.problem.free else None
    # With no times: on the ground, an action takes no edge that could tell its duration.
    moves = route.prefix + route.cycle
    true = {mask: result.problem.true_in(mask) for mask in {move.true for move in moves}}
    steps = [Step(move.state, system.names[move.state], true[move.true]) for move in moves]
    shown = dict.fromkeys(step.state for step in steps)
    if result.problem.free or system.is_implicit or len(shown) > _MOST_STATES * 2 // 3:
        return _itinerary(result, steps)
    nearby = (system.targets[edge] for state in list(shown) for edge in system.edges(state)[:4])
    for state in range(system.states) if small else nearby:
        if len(shown) < _MOST_STATES:
            shown[state] = None
    return _around(result, steps, list(shown), deeds)


def _around(result: Result, steps: list[Step], states: Sequence[int], deeds: dict[int, str]) -> Picture:
    problem, system = result.problem, result.problem.system
    read = {name for spec in problem.specs for name in spec._props}
    taken = {}
    if result.route:
        taken = {
            move.edge: "prefix"
            for move in (result.route.prefix if result.route.cycle else result.route.prefix[:-1])
        }
        taken |= {move.edge: "cycle" for move in result.route.cycle}
    visited, nodes, links = {step.state for step in steps}, [], list[Link]()

    def certain(label: int) -> list[str]:
        cubes = system.labels[label].cubes
        true = (
            problem.props[bit]
            for bit in bits(cubes[0][0] if cubes else 0)
            if all(c[0] >> bit & 1 for c in cubes)
        )
        return [name for name in true if name in read or len(system.props) <= 8]

    for state in states:
        own = system.state_labels[state]
        true = [] if own == NONE else certain(own)
        world = system.names if isinstance(system.names, Situations) else None
        name = values_text(world.values(state)) if world else system.names[state]
        nodes.append(
            Node(
                state,
                _caption(name, true) + (f"\n◆ {_clip(deeds[state])}" if state in deeds else ""),
                "route" if state in visited else "plain",
            )
        )
        for edge in system.edges(state):
            if edge in taken or (system.targets[edge] in states and len(links) < _MOST_EDGES):
                notes = [_clip(", ".join(certain(system.edge_labels[edge])))] * (own == NONE)
                notes += [_clip(system.action(edge) or "")]
                notes += _price_of(system, edge)
                links.append(
                    Link(state, system.targets[edge], " ".join(filter(None, notes)), taken.get(edge, "aside"))
                )
    svg = to_svg(to_dot(nodes, links, [state for state in system.initial if state in states]))
    caption = "The whole system." if len(states) == system.states else "The plan's surroundings."
    return Picture(svg, caption, [f"n{step.state}" for step in steps])


def _price_of(system: TransitionSystem, edge: int) -> list[str]:
    """Its cost, unless that is 1, and its duration."""
    if system.is_wait(edge):
        return ["wait"]
    notes = [] if system.cost(edge) == 1 else [number_text(system.cost(edge))]
    if system.timing is not None:
        notes.append(f"({time_text(system.timing.durations[edge])})")
    return notes


def _itinerary(result: Result, steps: list[Step]) -> Picture:
    """The steps where something changes, laid out like lines of text that turn at each end."""
    assert result.route is not None
    loop, read = len(result.route.prefix), {name for spec in result.problem.specs for name in spec._props}
    if result.problem.theory:
        read -= result.problem.theory.atoms.keys()  # the timeline has the values
    letters = [[name for name in step.true if name in read] for step in steps]
    events = (at for at in range(1, len(steps)) if letters[at] and letters[at] != letters[at - 1])
    stops = sorted(
        {0, min(loop, len(steps) - 1), len(steps) - 1, *(range(len(steps)) if len(steps) <= 24 else events)}
    )
    cut, stops = len(stops) > _MOST_STOPS, stops[:_MOST_STOPS]
    nodes, links, places = [], list[Link](), []
    for number, at in enumerate(stops):
        row, column = divmod(number, _STOPS_IN_A_ROW)
        column = _STOPS_IN_A_ROW - 1 - column if row % 2 else column
        name = f"step {at}" if result.problem.free else _clip(name_text(steps[at].name), 18)
        label = name + ("\n{" + _clip(", ".join(letters[at]), 16) + "}" if letters[at] else "")
        nodes.append(Node(at, label, "route", (2.5 * column, -1.0 * row)))
    for first, last in pairwise(stops):
        label = f"{last - first} steps" if last - first > 1 else ""
        places += [f"n{first}", *[f"e{len(links)}"] * (last - first - 1)]
        links.append(Link(first, last, label, "prefix" if first < loop else "cycle"))
    if result.route.cycle and not cut:
        links.append(Link(stops[-1], loop, "", "cycle"))
    caption = f"The plan's {'first ' * cut}stops, where what holds changes. {len(steps):,} steps in all."
    return Picture(to_svg(to_dot(nodes, links, [0])), caption, [*places, f"n{stops[-1]}"])


def automaton_svg(table: Table) -> str:
    names = ["running" if name == ALIVE else name for name in table.props]
    every_mark = (1 << table.sets) - 1
    # Where a state's edges all carry the marks, the state shows them.
    accepting = set(range(table.states)) - {edge.source for edge in table.edges if edge.marks != every_mark}
    lines: dict[tuple[int, int], list[str]] = {}  # parallel edges share an arrow, or their labels overlap
    for (source, target, marks), edges in groupby(table.edges, key=lambda edge: edge[:3]):
        cubes = (
            " & ".join("!" * (not value) + names[at] for at, value in edge.literals) or "true"
            for edge in edges
        )
        dots = "" if source in accepting else "".join(chr(0x2460 + mark % 20) for mark in bits(marks))
        lines.setdefault((source, target), []).append(f"{_clip(' | '.join(cubes), 40)} {dots}".strip())
    links = [Link(*ends, " \n ".join(texts)) for ends, texts in lines.items()]
    nodes = [
        Node(state, str(state), "accepting" if state in accepting else "plain")
        for state in range(table.states)
    ]
    return to_svg(to_dot(nodes, links, [table.initial], round=True))
