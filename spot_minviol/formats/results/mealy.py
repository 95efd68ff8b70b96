"""A strategy as one Mealy machine in HOA, as Spot's ltlsynt writes them."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

from ...automata.tables import condition_of
from ...base.bdds import Bdd
from ...base.errors import UnsupportedError
from ...base.spotlib import buddy, spot
from ...model.amounts import number_text
from ...model.machine import Machine, Transition
from ...model.names import name_text, values_text
from ...model.result import Result
from ...model.situations import Situations
from ...model.system import Cube, TransitionSystem, bits
from ..hoa.header import quote

# Spot's circuits need edges that each have one set of outputs. Machines side by side multiply those.
_MOST_SEPARATED_EDGES = 20_000
_MOST_EDGES = 500_000


class _Branch(NamedTuple):
    """Some of the transitions of one state of a machine, with the same target."""

    label: str
    guard: Bdd  # the inputs that take it
    target: int


class _Edge(NamedTuple):
    labels: tuple[str, ...]
    targets: tuple[int, ...]


_Product = dict[tuple[int, ...], list[_Edge]]  # by the states of the machines, from the initial ones


def strategy_to_hoa(result: Result) -> str:
    """With no strategy, it is an automaton that accepts nothing."""
    problem = result.problem
    order = _proposition_order(result)
    outputs = [str(number) for number, bit in enumerate(order) if not problem.environment >> bit & 1]
    product = _product(result, order) if result.machines else {(): []}
    numbers = {states: number for number, states in enumerate(product)}
    lines = [
        "HOA: v1",
        f"States: {len(product)}",
        "Start: 0",
        " ".join([f"AP: {len(order)}", *(quote(problem.props[bit]) for bit in order)]),
        "acc-name: all",
        "Acceptance: 0 t",
        "properties: trans-labels explicit-labels state-acc deterministic",
        " ".join(["controllable-AP:", *outputs]),
        f"minviol-status: {result.status}",
    ]
    if result.score:
        lines.append(f'minviol-reward: "{number_text(result.score.reward)}"')
    if result.bound is not None:
        lines.append(f'minviol-bound: "{number_text(result.bound)}"')
    lines.append("--BODY--")
    for states, edges in product.items():
        lines.append(f"State: {numbers[states]}{_name(result, states)}")
        lines += [f"[{_conjunction(edge.labels)}] {numbers[edge.targets]}" for edge in edges]
    return "\n".join([*lines, "--END--"])


def place_text(system: TransitionSystem, state: int) -> str:
    text = name_text(system.names[state])
    if isinstance(system.names, Situations) and (values := system.names.values(state)):
        return f"{text}: {values_text(values)}"
    return text


def _name(result: Result, states: tuple[int, ...]) -> str:
    if not states:
        return ' "no strategy"'
    if result.problem.free:
        return ""
    return " " + quote(place_text(result.problem.system, result.machines[0].places[states[0]]))


def _proposition_order(result: Result) -> list[int]:
    """Each machine's propositions stand together, which keeps the reader's BDDs small."""
    order: list[int] = []
    for machine in result.machines:
        guards = (each.yes | each.no for transitions in machine.transitions for each in transitions)
        order += [*bits(reduce(or_, guards, 0)), *bits(machine.outputs)]
    return list(dict.fromkeys([*order, *range(len(result.problem.props))]))


def _product(result: Result, order: list[int]) -> _Product:
    writer = _Branches(result, order)
    if len(result.machines) == 1:
        product = _explored(1, writer.separated, None)
    else:
        product = _explored(len(result.machines), writer.separated, _MOST_SEPARATED_EDGES)
        product = product or _explored(len(result.machines), writer.merged, _MOST_EDGES)
    if product is None:
        raise UnsupportedError(
            f"the strategy is {len(result.machines)} machines that run side by side, and as one machine in "
            f"HOA it would have over {_MOST_EDGES:,} edges; use Dot, or start() and pickle in Python"
        )
    return product


class _Branches:
    """The ways out of a state of a machine."""

    def __init__(self, result: Result, order: list[int]) -> None:
        problem = result.problem
        self._machines: Sequence[Machine] = result.machines
        self._numbers = {bit: number for number, bit in enumerate(order)}
        owned = reduce(or_, (machine.outputs for machine in result.machines))
        self._unowned = (1 << len(order)) - 1 & ~problem.environment & ~owned
        self._owner = spot.make_twa_graph(spot.make_bdd_dict())  # its variables come in this order
        variables = {bit: self._owner.register_ap(problem.props[bit]) for bit in order}
        self._variables = [variables[bit] for bit in range(len(order))]

    def separated(self, machine: int, state: int) -> list[_Branch]:
        return [
            _Branch(self._label(machine, same), self._guard(same), same[0].target)
            for same in self._grouped(machine, state)
        ]

    def merged(self, machine: int, state: int) -> list[_Branch]:
        by_target: dict[int, list[_Branch]] = {}
        for branch in self.separated(machine, state):
            by_target.setdefault(branch.target, []).append(branch)
        branches = []
        for target, same in by_target.items():
            label = _disjunction([each.label for each in same])
            branches.append(_Branch(label, reduce(or_, (each.guard for each in same)), target))
        return branches

    def _grouped(self, machine: int, state: int) -> list[list[Transition]]:
        groups: dict[tuple[int, int], list[Transition]] = {}
        for transition in self._machines[machine].transitions[state]:
            groups.setdefault((transition.true, transition.target), []).append(transition)
        return list(groups.values())

    def _guard(self, transitions: list[Transition]) -> Bdd:
        if len(self._machines) == 1:  # there is no other that it could contradict
            return buddy.bddtrue
        return condition_of(((each.yes, each.no) for each in transitions), self._variables)

    def _label(self, machine: int, transitions: list[Transition]) -> str:
        outputs = self._machines[machine].outputs | (self._unowned if machine == 0 else 0)
        true = transitions[0].true
        inputs = _disjunction([self._cube((each.yes, each.no)) for each in transitions])
        return _conjunction([inputs, self._cube((true, outputs & ~true))])

    def _cube(self, cube: Cube) -> str:
        yes, no = cube
        literals = sorted((self._numbers[bit], "!" if no >> bit & 1 else "") for bit in bits(yes | no))
        return _conjunction([f"{sign}{number}" for number, sign in literals])


def _conjunction(labels: Sequence[str]) -> str:
    return "&".join(label for label in labels if label != "t") or "t"


def _disjunction(labels: Sequence[str]) -> str:
    return labels[0] if len(labels) == 1 else f"({' | '.join(labels)})"


def _explored(
    machines: int, branches_of: Callable[[int, int], list[_Branch]], most_edges: int | None
) -> _Product | None:
    """None if it has more edges than that."""
    branches_of = cache(branches_of)
    order, count = [(0,) * machines], 0
    product: _Product = {order[0]: []}
    for states in order:
        for edge in _combinations([branches_of(*each) for each in enumerate(states)]):
            count += 1
            if most_edges is not None and count > most_edges:
                return None
            product[states].append(edge)
            if edge.targets not in product:
                product[edge.targets] = []
                order.append(edge.targets)
    return product


def _combinations(choices: list[list[_Branch]]) -> Iterator[_Edge]:
    """A branch of each machine, where some input takes them all."""
    stack = [(_Edge((), ()), buddy.bddtrue)]
    while stack:
        edge, guard = stack.pop()
        if len(edge.targets) == len(choices):
            yield edge
            continue
        for branch in reversed(choices[len(edge.targets)]):
            both = guard & branch.guard
            if both != buddy.bddfalse:
                stack.append((_Edge((*edge.labels, branch.label), (*edge.targets, branch.target)), both))
