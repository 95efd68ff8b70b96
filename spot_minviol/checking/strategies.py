"""Checks a strategy against the problem itself, with nothing of the solver.

The machines are intersected with automata for the assumptions. Each conjunct of a kept spec is then negated,
and must share no play with that.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..base.errors import Error, shown
from ..logic.trees import Node
from ..model.limits import Limits
from ..model.machine import Machine
from ..model.problem import Problem
from ..model.system import NONE
from .assumptions import actors_of, assumed_by, grouped, languages_of, reach_of
from .languages import Breaches, Invariant
from .moves import faults_of_steps
from .plays import Alphabet, Language, Meeting, union


class _Duty(NamedTuple):
    fault: str
    breach: Language | Invariant
    places: list[int]  # of the propositions that it reads

    @property
    def reads(self) -> int:
        return union(1 << place for place in self.places)


def require_sound(
    problem: Problem, machines: Sequence[Machine], kept: frozenset[int], limits: Limits
) -> None:
    """Raises unless the machines answer every input, move legally, and guarantee the `kept` specs."""
    fault = next(faults_of_steps(problem, machines, limits), None)
    fault = fault or _fault_of_plays(problem, machines, kept, limits)
    if fault:
        raise Error(
            f"the strategy failed its independent check: {fault}; "
            "this is a bug in spot_minviol, please report it"
        )


def _fault_of_plays(
    problem: Problem, machines: Sequence[Machine], kept: frozenset[int], limits: Limits
) -> str | None:
    alphabet, assumed = assumed_by(problem, limits)
    actors = actors_of(alphabet, machines)
    groups = grouped(assumed, actors)
    # Duties that depend on the same machines and assumptions share one intersection of those.
    alike: dict[tuple[int, tuple[int, ...]], list[_Duty]] = {}
    for duty in _duties(alphabet, machines[0], kept):
        reach = reach_of(duty.reads, actors)
        touched = tuple(at for at, group in enumerate(groups) if group.reach & reach)
        reads = duty.reads | union(groups[at].reads for at in touched)
        outputs = union(actor.outputs for actor in actors if actor.outputs & reads)
        alike.setdefault((outputs, touched), []).append(duty)
    for (outputs, touched), duties in alike.items():
        members = [member for at in touched for member in groups[at].members]
        reads = union(duty.reads for duty in duties)
        plays = alphabet.meet(languages_of(alphabet, actors, members, outputs), reads)
        if fault := _first_fault(alphabet, plays, duties):
            others = (group for at, group in enumerate(groups) if at not in touched)
            meetings = (alphabet.meet(languages_of(alphabet, actors, group.members, 0)) for group in others)
            # If no play meets some other assumptions, everything is guaranteed.
            return None if any(meeting.is_empty for meeting in meetings) else fault
    return None


def _duties(alphabet: Alphabet, driver: Machine, kept: frozenset[int]) -> Iterator[_Duty]:
    problem, breaches = alphabet.problem, Breaches(alphabet.limits)
    if any(each.edge == NONE for transitions in driver.transitions for each in transitions):
        moves_on = Invariant((Node("ap", (), "stuck"), Node("Not", (0,))))
        yield _Duty("it can get stuck", moves_on, [len(problem.props)])
    if problem.system.acceptance != "t":
        table = breaches.of_tree(problem.system.fairness())
        places = [alphabet.system_marks + int(name.removeprefix("m")) for name in table.props]
        unfair = alphabet.of_table(table, places, alphabet.spare_marks)
        yield _Duty("it does not meet the system's acceptance", unfair, places)
    for spec in (problem.specs[index] for index in sorted(kept) if not problem.specs[index].assume):
        fault = f"a play that meets the assumptions breaks {shown(spec.name)}"
        for breach in breaches.of(spec):
            places = alphabet.places(breach.props)
            if isinstance(breach, Invariant):
                yield _Duty(fault, breach, places)
            else:
                yield _Duty(fault, alphabet.of_table(breach, places, alphabet.spare_marks), places)


def _first_fault(alphabet: Alphabet, plays: Meeting, duties: list[_Duty]) -> str | None:
    cubes = alphabet.cubes(plays.graph)
    in_use = [cubes[label] for label in set(plays.graph.labels())]
    for duty in duties:
        alphabet.limits.poll()
        reads = duty.reads
        if isinstance(duty.breach, Language):
            if not alphabet.meet([Language(plays.graph, 0, plays.goals), duty.breach]).is_empty:
                return duty.fault
            continue
        for yes, no in {(yes & reads, no & reads) for yes, no in in_use}:
            alphabet.limits.poll()
            known = [(at, place) for at, place in enumerate(duty.places) if (yes | no) >> place & 1]
            if duty.breach.can_fail((at, bool(yes >> place & 1)) for at, place in known):
                return duty.fault
    return None
