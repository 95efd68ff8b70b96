"""Patterns and durations, as native/monitors.hpp and native/zone_graph.hpp take them."""

from array import array
from collections.abc import Iterable
from itertools import compress, pairwise
from typing import NamedTuple

from ...logic import patterns
from ...logic.trees import Tree
from ...model.problem import Problem
from ...model.system import TransitionSystem
from ...model.timing import LONGEST, WAIT, milliseconds
from ...product.encoding import NEVER, to_row

Program = list[tuple[int, int]]  # in postfix, as in worlds/native/programs.hpp
_KINDS = (patterns.VISIT, patterns.THROUGHOUT, patterns.STAY, patterns.RESPONSE, patterns.SETTLE)
_CONSTANT, _LOAD, _NOT = range(3)
_BINARY = {"And": 8, "Or": 9, "Equiv": 10, "Xor": 11, "Implies": 12}  # on 0 and 1, implication is <=


class Monitor(NamedTuple):
    kind: int
    goal: Program
    trigger: Program
    low: int
    high: int | None
    is_weak: bool
    spec: int
    price: list[int] = NEVER
    late_price: list[int] = NEVER
    late_cuts: tuple[int, ...] = ()


class Clockwork(NamedTuple):
    durations: "array[int]"  # empty if the clocks count steps
    state_labels: "array[int]"
    true_props: list[list[int]]  # of each label
    props: int
    states: int
    start: int
    is_finite: bool
    wait_cost: float


def monitors_of(problem: Problem, spec: int) -> list[Monitor]:
    """As for a spec that is required."""
    bit_of = {name: problem.props.index(name) for name in problem.specs[spec]._props}
    return [
        Monitor(
            _KINDS.index(pattern.kind),
            _program(pattern.goal, bit_of),
            _program(pattern.trigger, bit_of),
            pattern.low,
            pattern.high,
            not pattern.strong,
            spec,
        )
        for pattern in problem.specs[spec]._patterns or ()
    ]


def clockwork_of(
    problem: Problem, system: TransitionSystem, clocked: Iterable[int], is_timed: bool
) -> Clockwork:
    """`system` is the problem's, behind a chain of states that spell the past."""
    names = {name for spec in clocked for name in problem.specs[spec]._props}
    read = sum(1 << bit for bit, name in enumerate(problem.props) if name in names)
    words = len(problem.props) // 64 + 1
    true_props = [to_row(label.cubes[0][0] & read if label.cubes else 0, words) for label in system.labels]
    durations = array("I")
    times = [0]
    if is_timed:
        times = [*(milliseconds(step.time or 0) for step in problem.history), problem.start_time]
        durations = _with_the_past(problem, times)
    return Clockwork(
        durations,
        system.state_labels,
        true_props,
        len(problem.props),
        problem.system.states,
        times[0],
        problem.options.finite,
        _wait_cost(problem.system) if is_timed and problem.options.optimize else 0.0,
    )


def _with_the_past(problem: Problem, times: list[int]) -> "array[int]":
    """The last step of the past has an edge to each initial state."""
    assert problem.system.timing is not None
    past = [min(later - earlier, LONGEST) for earlier, later in pairwise(times)]
    if not past:
        return problem.system.timing.durations
    return problem.system.timing.durations + array("I", past[:-1] + past[-1:] * len(problem.system.initial))


def _wait_cost(system: TransitionSystem) -> float:
    """Of a millisecond, at least."""
    assert system.timing is not None
    return min(compress(system.costs, map(WAIT.__eq__, system.timing.durations)), default=0.0)


def _program(formula: Tree, bit_of: dict[str, int]) -> Program:
    programs: list[Program] = []
    for node in formula:
        operands = [programs[operand] for operand in node.operands]
        if node.operator == "ap":
            program = [(_LOAD, bit_of[node.name])]
        elif not operands:
            program = [(_CONSTANT, int(node.operator == "tt"))]
        elif node.operator == "Not":
            program = [*operands[0], (_NOT, 0)]
        else:
            program = list(operands[0])
            for operand in operands[1:]:
                program += [*operand, (_BINARY[node.operator], 0)]
        programs.append(program)
    return programs[-1]
