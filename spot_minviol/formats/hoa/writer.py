"""Systems and plans as HOA."""

from collections.abc import Iterable

from ...model.amounts import number_text, plain
from ...model.names import name_text, values_text
from ...model.result import Result
from ...model.situations import Situations
from ...model.system import NONE, Columns, Label, TransitionSystem, bits, closed_label
from ...worlds.timing import without_time
from .durations import time_headers
from .header import quote
from .reader import WEIGHTS


def system_to_hoa(system: TransitionSystem, headers: Iterable[str] = ()) -> str:
    lines = ["HOA: v1", *([f"name: {quote(system.title)}"] if system.title else [])]
    lines += [f"States: {system.states}", *(f"Start: {state}" for state in system.initial)]
    lines += [" ".join([f"AP: {len(system.props)}", *map(quote, system.props)])]
    lines += [f"Acceptance: {system.sets} {system.acceptance}", *headers]
    if system.timing:
        lines += time_headers(system.timing.durations, system.timing.speed)
        system = without_time(system)  # the weight of a wait is that of a second
    if (costs := set(system.costs)) - {1}:
        texts = {cost: str(plain(cost)) for cost in costs}
        lines.append(f'{WEIGHTS}: "{" ".join(map(texts.__getitem__, system.costs))}"')
    if system.inputs:
        outputs = [str(prop) for prop, name in enumerate(system.props) if name not in system.inputs]
        lines.append(" ".join(["controllable-AP:", *outputs]))
    if NONE not in system.state_labels and not system.has_guards:
        lines.append("properties: state-labels")
    lines.append("--BODY--")
    conditions = [_condition(label) for label in system.labels]
    marks = [
        " {" + " ".join(map(str, bits(label.marks))) + "}" if label.marks else "" for label in system.labels
    ]
    for state, own in enumerate(system.state_labels):
        name = "" if system.names[state] == state else " " + quote(name_text(system.names[state]))
        if isinstance(world := system.names, Situations):
            name = " " + quote(f"{name_text(world[state])}: {values_text(world.values(state))}")
        edges = [(system.edge_labels[edge], system.targets[edge]) for edge in system.edges(state)]
        if own == NONE or system.is_guarded(state):
            lines.append(f"State: {state}{name}")
            lines += [f"{conditions[label]} {target}{marks[label]}" for label, target in edges]
        else:
            lines.append(f"State: {conditions[own]} {state}{name}{marks[own]}")
            if edges:
                lines.append(" ".join(f"{target}{marks[label] * (label != own)}" for label, target in edges))
    return "\n".join([*lines, "--END--"])


def _condition(label: Label) -> str:
    cubes = (
        "&".join(f"{'!' * (no >> bit & 1)}{bit}" for bit in bits(yes | no)) or "t" for yes, no in label.cubes
    )
    return f"[{' | '.join(cubes) or 'f'}]"


def plan_to_hoa(result: Result) -> str:
    """One state for each step. With no plan, it is an automaton that accepts nothing."""
    problem, route = result.problem, result.route
    headers = [f"minviol-status: {result.status}"]
    columns, labels, names = Columns(), dict[int, int](), []
    if route and result.score:
        headers.append(f'minviol-reward: "{number_text(result.score.reward)}"')
        moves = route.prefix + route.cycle
        if problem.system.timing:
            driven = moves if route.cycle else moves[:-1]
            headers += time_headers([move.duration(problem.system) for move in driven], None)
        for step, move in enumerate(moves):
            label = labels.setdefault(move.true, len(labels))
            following = step + 1 if step + 1 < len(moves) else len(route.prefix)
            edges = [(following, label, move.cost(problem.system))] if following < len(moves) else []
            columns.add_state(label, edges)
            names.append(problem.system.names[move.state])
    else:
        columns.add_state(labels.setdefault(0, 0), [])
        names.append("no plan")
    if result.bound is not None:
        headers.append(f'minviol-bound: "{number_text(result.bound)}"')
    closed = [closed_label(true, len(problem.props)) for true in labels]
    return system_to_hoa(columns.system(problem.props, closed, [0], names), headers)
