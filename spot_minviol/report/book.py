"""A result's specs as a reader looks them up: by short name, by place in a file, and by conflict."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ..model.result import DeadTrigger, Result
from ..model.situations import ground_of
from .handles import handles_of, id_of, places_of
from .schedule import schedule_of

if TYPE_CHECKING:
    from .crew import Crew
    from .services import Service

_LONGEST_SENTENCE = 60  # characters of names


class Book:
    """Specs are known by their places in the mission."""

    def __init__(self, result: Result) -> None:
        self._result = result
        self.specs = specs = result.problem.specs
        self.handles, self.places = handles_of(specs), places_of(specs)
        self.ids = [id_of(spec) for spec in specs]
        self.schedule = schedule_of(result)
        number = {spec.name: at for at, spec in enumerate(specs)}
        kept = result.score.satisfied if result.score else range(len(specs))
        self.violated = [at for at in range(len(specs)) if at not in kept]
        self.violated.sort(key=lambda at: (not specs[at].hard, -specs[at].priority, -specs[at].reward))
        explained = (
            (at, result.explanations[at].conflict) for at in self.violated if at in result.explanations
        )
        self.conflicts = {
            at: [number[name] for name in names] for at, names in explained if names is not None
        }
        hard = result.hard_conflict and result.hard_conflict.conflict
        self.hard_conflict = [number[name] for name in hard or ()]
        # For each spec, the number of conflicts that it is blamed in.
        self.blame = Counter([*self.hard_conflict, *(at for each in self.conflicts.values() for at in each)])
        # For each spec whose trigger cannot occur, those that forbid it.
        self.forbidding = {
            at: [number[name] for name in dead.conflict] for at, dead in result.dead_triggers.items()
        }
        sharing: dict[DeadTrigger, list[int]] = {}
        for at, dead in result.dead_triggers.items():
            sharing.setdefault(dead, []).append(at)
        # Of the specs with the same such trigger, the first stands for all.
        self.untestable = {group[0]: group for group in sharing.values()}
        self._dead_triggers = result.dead_triggers
        self._atoms = result.problem.theory.atoms if result.problem.theory else {}

    @cached_property
    def crew(self) -> "Crew | None":
        """For the plan of a team."""
        if ground_of(self._result.problem.system).team is None:
            return None
        from .crew import crew_of

        return crew_of(self._result)

    @cached_property
    def services(self) -> "dict[int, list[Service]]":
        if self.crew is None:
            return {}
        from .services import services_of

        return services_of(self._result, self.crew)

    def around(self, spec: int) -> list[int]:
        """A spec, and those that rule it out or forbid its trigger."""
        return list(dict.fromkeys([spec, *self.conflicts.get(spec, ()), *self.forbidding.get(spec, ())]))

    def props_of_trigger(self, spec: int) -> set[str]:
        trigger = self._dead_triggers[spec].trigger
        return self._with_signals([node.name for node in trigger if node.operator == "ap"])

    def props_around(self, violated: int) -> list[str]:
        """Those that most of its conflict's rules share come first."""
        return [name for name, _ in self._mentions(self.around(violated)).most_common()]

    def ties(self, rules: Sequence[int]) -> set[str]:
        """The propositions and signals that more than one of the rules reads."""
        readers = Counter(name for at in rules for name in self._with_signals(self.specs[at]._props))
        return {name for name, count in readers.items() if count > 1}

    def fit_a_sentence(self, rules: Sequence[int], most: int = 3) -> bool:
        """Only names that tell what they are, and not too many."""
        own = all(self.handles[at] == self.specs[at].name for at in rules)
        return own and len(rules) <= most and sum(len(self.handles[at]) for at in rules) <= _LONGEST_SENTENCE

    def _with_signals(self, props: Sequence[str]) -> set[str]:
        compared = (self._atoms[name] for name in props if name in self._atoms)
        return {*props, *(reading.signal for atom in compared for reading in atom.readings)}

    def _mentions(self, rules: Sequence[int]) -> Counter[str]:
        return Counter(name for at in rules for name in sorted(self.specs[at]._props))
