"""Inputs after which a strategy's answer dooms the assumptions, although another legal answer would not."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import islice

from ..checking.assumptions import Actor, Group, languages_of
from ..checking.cubes import ANY, gaps
from ..checking.plays import Alphabet
from ..model.machine import Machine
from ..model.system import Cube

_MOST_GAPS = 3  # of one guard: more of them are likely to tell the same story


class _Hopes:
    """The plays of some actors that meet a group of assumptions, as the environment sees them."""

    def __init__(self, alphabet: Alphabet, actors: Sequence[Actor], group: Group) -> None:
        inputs = alphabet.problem.environment
        # The first intersection changes nothing, and only tells the states of the first actor.
        first, *others = languages_of(alphabet, actors, group.members, 0)
        meeting = alphabet.meet([first, alphabet.always([ANY]), *others], inputs, with_stages=True)
        graph, self._stages = meeting.graph, meeting.stages
        self.initial = graph.initial
        self._offsets, self._targets, self._labels = graph.offsets(), graph.targets(), graph.labels()
        self._guards = [(yes & inputs, no & inputs) for yes, no in alphabet.cubes(graph)]
        self._automata = sum(member.language.graph is not None for member in group.members)

    def situations(self, places: Sequence[int] | None) -> list[Hashable]:
        """For each state, the place of its first actor and the states of the assumptions."""
        found: list[Hashable] = []
        for at, stage in enumerate(self._stages):
            if at == 0:
                found = [places[left] if places and left < len(places) else None for left in stage.left()]
            else:
                found = [found[left] for left in stage.left()]
            if at >= len(self._stages) - self._automata:
                found = list(zip(found, stage.right(), strict=True))
        return found

    def guards(self, state: int) -> frozenset[Cube]:
        labels = self._labels[self._offsets[state] : self._offsets[state + 1]]
        return frozenset(map(self._guards.__getitem__, labels))

    def edges(self, state: int) -> Iterator[tuple[Cube, int]]:
        for edge in range(self._offsets[state], self._offsets[state + 1]):
            yield self._guards[self._labels[edge]], self._targets[edge]


def traps(
    alphabet: Alphabet, driver: Machine, actors: Sequence[Actor], world: Sequence[Actor], group: Group
) -> Iterator[list[Cube]]:
    """The shortest first. Until its last step, each leaves the environment a way to meet the assumptions."""
    problem, limits = alphabet.problem, alphabet.limits
    actual = _Hopes(alphabet, actors, group)
    if not actual.initial:
        yield []
        return
    possible = _Hopes(alphabet, world, group)
    has_places = bool(group.reads & ((1 << len(problem.system.props)) - 1) & ~problem.environment)
    situations = actual.situations(driver.places if has_places else None)
    rivals = possible.situations(range(problem.system.states) if has_places else None)
    rival_in = {situation: state for state, situation in enumerate(rivals)}
    order = list(actual.initial)
    arrivals: dict[int, tuple[Cube, int] | None] = dict.fromkeys(order)
    compared = set()
    for state in order:
        limits.poll()
        for guard, target in actual.edges(state):
            if target not in arrivals:
                arrivals[target] = guard, state
                order.append(target)
        if situations[state] not in rival_in:
            continue
        pair = actual.guards(state), possible.guards(rival_in[situations[state]])
        if pair in compared:
            continue
        compared.add(pair)
        for guard in sorted(pair[1] - pair[0]):
            for fatal in islice(gaps(pair[0], guard, limits), _MOST_GAPS):
                inputs = [*_way_to(state, arrivals), fatal]
                yield [(yes, problem.environment & ~yes) for yes, _ in inputs]


def _way_to(state: int, arrivals: dict[int, tuple[Cube, int] | None]) -> list[Cube]:
    guards = []
    while arrival := arrivals[state]:
        guard, state = arrival
        guards.append(guard)
    return guards[::-1]
