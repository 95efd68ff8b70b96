"""Warnings about assumptions that make a guarantee worth less than it sounds."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ..checking.assumptions import Actor, Assumed, Group, actors_of, assumed_by, grouped, languages_of
from ..checking.cubes import ANY
from ..checking.plays import Alphabet, Language, union
from ..model.budget import Budget, OutOfBudget
from ..model.limits import Limits
from ..model.machine import Machine
from ..model.meaning import listed
from ..model.problem import Problem
from ..model.system import bits
from .traps import traps


class Tuning(NamedTuple):
    most_traps: int = 12  # to look into, for each group of assumptions. Each takes an intersection or more
    work_for_traps: int = 100_000_000  # in all, about two seconds


TUNING = Tuning()
_TOO_MANY_PLAYS = "There are too many plays to settle whether the strategy can break an assumption."


def warnings_about(problem: Problem, machines: Sequence[Machine], limits: Limits) -> list[str]:
    """Without machines, only those about the assumptions themselves."""
    if not any(spec.assume for spec in problem.specs):
        return []
    alphabet, assumed = assumed_by(problem, limits)
    world = _world(alphabet, assumed)
    for group in grouped(assumed, world):
        if _is_empty(alphabet, world, group.members):
            return [_contradiction(alphabet, world, group)]
    if not machines or not _steered(problem, assumed):
        return []
    actors = actors_of(alphabet, machines)
    broken: set[int] = set()
    alphabet.budget = Budget(TUNING.work_for_traps)
    try:
        for group in grouped(assumed, actors):
            if _steered(problem, group.members):
                broken |= _broken(alphabet, machines[0], actors, world, group)
    except OutOfBudget:
        if not broken:
            return [_TOO_MANY_PLAYS]
    if not broken:
        return []
    what = "the assumption" if len(broken) == 1 else "the assumptions"
    names = _names(problem, broken)
    return [f"The strategy can break {what} {names} by its own choices, and then promises nothing."]


def _steered(problem: Problem, members: Sequence[Assumed]) -> set[int]:
    """The assumptions that read something that the robot sets."""
    outputs = ~(problem.environment | problem.always_false)
    return {each.spec for each in members if each.spec is not None and each.language.reads & outputs}


def _names(problem: Problem, specs: Iterable[int]) -> str:
    return listed([problem.specs[index].name for index in sorted(specs)])


def _world(alphabet: Alphabet, assumed: Sequence[Assumed]) -> list[Actor]:
    """What binds the robot whatever its strategy: the system, if an assumption reads its labels."""
    problem = alphabet.problem
    reads = union(member.language.reads for member in assumed)
    labels = ((1 << len(problem.system.props)) - 1) & ~problem.environment
    actors = [Actor(labels, alphabet.of_system())] if reads & labels else []
    return actors + [
        Actor(1 << bit, alphabet.always([(0, 1 << bit)])) for bit in bits(reads & problem.always_false)
    ]


def _is_empty(
    alphabet: Alphabet, actors: Sequence[Actor], members: Sequence[Assumed], also: Sequence[Language] = ()
) -> bool:
    first, *others = languages_of(alphabet, actors, members, 0)
    return alphabet.meet([first, *also, *others]).is_empty


def _only(group: Group, specs: set[int]) -> list[Assumed]:
    return [member for member in group.members if member.spec is None or member.spec in specs]


def _minimal(
    alphabet: Alphabet, actors: Sequence[Actor], group: Group, also: Sequence[Language] = ()
) -> set[int]:
    """Assumptions of the group that no play meets, of which none can be left out."""
    needed = {member.spec for member in group.members if member.spec is not None}
    for spec in sorted(needed, reverse=True):
        if _is_empty(alphabet, actors, _only(group, needed - {spec}), also):
            needed.remove(spec)
    return needed


def _contradiction(alphabet: Alphabet, world: Sequence[Actor], group: Group) -> str:
    is_inherent = _is_empty(alphabet, [], group.members)
    specs = _minimal(alphabet, [] if is_inherent else world, group)
    names = _names(alphabet.problem, specs)
    if len(specs) == 1:
        cause = f"The assumption {names} cannot hold" + ("" if is_inherent else " on this system")
    elif is_inherent:
        cause = f"The assumptions {names} contradict each other"
    else:
        cause = f"The assumptions {names} cannot hold together on this system"
    return f"{cause}. So every spec counts as guaranteed, but nothing is promised."


def _broken(
    alphabet: Alphabet, driver: Machine, actors: Sequence[Actor], world: Sequence[Actor], group: Group
) -> set[int]:
    broken: set[int] = set()
    for inputs in islice(traps(alphabet, driver, actors, world, group), TUNING.most_traps):
        steps = [[(cube, step + 1)] for step, cube in enumerate(inputs)]
        start = [Language(alphabet.graph([0], [*steps, [(ANY, len(inputs))]]), alphabet.problem.environment)]
        if broken and _is_empty(alphabet, actors, _only(group, broken), start):
            continue
        # A nondeterministic automaton may only have guessed badly.
        if _is_empty(alphabet, actors, group.members, start):
            broken |= _minimal(alphabet, actors, group, start)
    # Those that read only inputs may help to close the trap, but the robot cannot break them.
    return broken & _steered(alphabet.problem, group.members)
