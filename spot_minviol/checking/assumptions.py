"""What the environment is taken to do, in groups that have nothing to do with each other."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..model.limits import Limits
from ..model.machine import Machine
from ..model.problem import Problem
from ..model.system import bits
from .comparisons import consistencies
from .languages import keeping
from .plays import Alphabet, Language, union


class Assumed(NamedTuple):
    spec: int | None  # None says that the comparisons of a signal are consistent
    language: Language


class Actor(NamedTuple):
    """A machine or a system. Whatever reads its outputs also depends on all that it reads."""

    outputs: int
    language: Language


class Group(NamedTuple):
    reach: int  # the propositions that it depends on
    members: list[Assumed]

    @property
    def reads(self) -> int:
        return union(member.language.reads for member in self.members)


def assumed_by(problem: Problem, limits: Limits) -> tuple[Alphabet, list[Assumed]]:
    """The conjuncts of the assumptions, and the consistency of the signals."""
    tables = [
        (index, table)
        for index, spec in enumerate(problem.specs)
        if spec.assume
        for table in keeping(spec, limits)
    ]
    alphabet = Alphabet(problem, sum(table.sets for _, table in tables), limits)
    assumed = [
        Assumed(None, alphabet.always([(true, atoms ^ true) for true in sorted(possible)]))
        for atoms, possible in consistencies(problem)
    ]
    first_mark = alphabet.assumed_marks
    # Those with few states only narrow an intersection, so they go first.
    for index, table in sorted(tables, key=lambda pair: pair[1].states):
        assumed.append(Assumed(index, alphabet.of_table(table, alphabet.places(table.props), first_mark)))
        first_mark += table.sets
    return alphabet, assumed


def reach_of(reads: int, actors: Iterable[Actor]) -> int:
    return reads | union(actor.language.reads for actor in actors if actor.outputs & reads)


def grouped(assumed: Sequence[Assumed], actors: Sequence[Actor]) -> list[Group]:
    """Groups share no proposition, so plays that meet each of them combine into one that meets all."""
    groups: list[tuple[int, list[int]]] = []
    for at, member in enumerate(assumed):
        reach = reach_of(member.language.reads, actors)
        touched = [group for group in groups if group[0] & reach]
        groups = [group for group in groups if not group[0] & reach]
        places = sorted([at, *(place for _, own in touched for place in own)])
        groups.append((reach | union(mask for mask, _ in touched), places))
    return [Group(reach, [assumed[place] for place in places]) for reach, places in groups]


def languages_of(
    alphabet: Alphabet, actors: Sequence[Actor], members: Sequence[Assumed], reads: int
) -> list[Language]:
    """The actors whose outputs are read, by the members or otherwise, and then the members."""
    reads |= union(member.language.reads for member in members)
    needed = [actor.language for actor in actors if actor.outputs & reads]
    return [*(needed or [alphabet.always([(0, 0)])]), *(member.language for member in members)]


def actors_of(alphabet: Alphabet, machines: Sequence[Machine]) -> list[Actor]:
    """One for each machine, and one to keep false each output that none of them sets."""
    problem = alphabet.problem
    hidden = (1 << alphabet.assumed_marks) - alphabet.stuck
    actors = []
    for at, machine in enumerate(machines):
        language = alphabet.of_machine(machine, drives=at == 0)
        own_hidden = hidden if at == 0 else 0
        actors.append(
            Actor(machine.outputs | own_hidden, language._replace(reads=language.reads | own_hidden))
        )
    unowned = (alphabet.stuck - 1) & ~problem.environment & ~union(machine.outputs for machine in machines)
    return [*actors, *(Actor(1 << bit, alphabet.always([(0, 1 << bit)])) for bit in bits(unowned))]
