"""A system, a mission and the options that give them their meaning."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..base import caps
from ..base.errors import InputError, UnsupportedError, require_choice, shown, suggestion
from . import amounts
from .declarations import declared_inputs, declared_signals
from .derived import with_derived
from .meaning import Meaning, meaning_of, taken_on_trust
from .misreadings import misreadings, why_undeclared
from .named_states import why_names_are_no_labels, with_named_states
from .past_or_name import settled
from .precision import Precision
from .signals import Signal
from .situations import scope_of
from .spec import Spec
from .steps import Step as Step  # pickles name it here
from .system import TransitionSystem, bits, free_system
from .timed_specs import bounds_in_steps, require_a_clock, require_settled_labels

if TYPE_CHECKING:
    from .theory import Theory


@dataclass(frozen=True)
class Options:
    """What the caller has chosen, beside the system and the mission."""

    algorithm: str = "auto"
    optimize: bool = False
    cycle_weight: float = 10
    finite: bool = False
    stutter: bool = False
    undeclared: str = "error"
    signals: tuple[Signal, ...] = ()  # given as in a mission file
    inputs: tuple[str, ...] = ()

    @classmethod
    def of(cls, values: dict[str, Any]) -> "Options":
        for name in values:
            if name not in cls.__annotations__:
                raise InputError(f"unknown option {shown(name)}{suggestion(name, cls.__annotations__)}")
        return cls(**values)

    def __post_init__(self) -> None:
        require_choice("algorithm", self.algorithm, ("auto", "ndfs"))
        require_choice("undeclared", self.undeclared, ("error", "false", "free"))
        object.__setattr__(self, "cycle_weight", amounts.cost(self.cycle_weight, "cycle_weight"))
        object.__setattr__(self, "signals", declared_signals(self.signals))
        object.__setattr__(self, "inputs", declared_inputs(self.inputs))
        if not self.cycle_weight:
            raise InputError("cycle_weight must be above 0")
        for name in ("optimize", "finite", "stutter"):
            if getattr(self, name) not in (True, False):
                raise InputError(f"{name} must be true or false, not {shown(getattr(self, name))}")


@dataclass(frozen=True, eq=False)
class Problem:
    """A system and a mission that are known to fit together."""

    system: TransitionSystem
    specs: tuple[Spec, ...]
    options: Options
    # The system's propositions, then the others. Bit i of a mask stands for props[i].
    props: tuple[str, ...]
    always_false: int
    # Steps already taken. Their letters come before the plan's in the word that the specs judge.
    history: tuple[Step, ...] = ()
    free: bool = False
    warnings: tuple[str, ...] = ()
    continued: bool = False  # it starts where the robot was, even if no step has been taken
    start_time: int = 0  # in milliseconds, of the plan's first step. The steps of the history have their own
    theory: "Theory | None" = None  # if the mission has numbers or named values that the system does not list
    inputs: tuple[str, ...] = ()  # the propositions and signals that the environment sets

    @cached_property
    def timed(self) -> frozenset[int]:
        """The specs that have a unit of time."""
        return frozenset(index for index, spec in enumerate(self.specs) if spec._is_timed)

    @cached_property
    def needs_clocks(self) -> bool:
        """Whether a walk that keeps the untimed specs may still be no plan, because of its times."""
        if self.timed:
            return True
        if not self.cycle_must_take_time:
            return False
        from .timeless import has_a_timeless_cycle

        return has_a_timeless_cycle(self.system)

    @property
    def cycle_must_take_time(self) -> bool:
        timing = self.system.timing
        if timing is None or self.options.finite:
            return False
        return bool(self.timed) or not timing.is_guess

    @cached_property
    def untimed(self) -> "Problem":
        """A relaxation, in which each timed spec is replaced by an untimed one that it implies."""
        if not self.timed:
            return self
        return replace(self, specs=tuple(spec._untimed() if spec._is_timed else spec for spec in self.specs))

    @property
    def has_penalties(self) -> bool:
        return any(spec.penalty is not None for spec in self.specs)

    @cached_property
    def hard(self) -> frozenset[int]:
        return frozenset(index for index, spec in enumerate(self.specs) if spec.hard)

    @cached_property
    def read(self) -> int:
        """The propositions that some spec reads."""
        names = {name for spec in self.specs for name in spec._props}
        return sum(1 << at for at, name in enumerate(self.props) if name in names)

    @cached_property
    def environment(self) -> int:
        """The propositions that the environment sets: the inputs, and the comparisons of input signals."""
        names = set(self.inputs)
        atoms = self.theory.atoms if self.theory else {}
        names.update(
            name for name in atoms if any(each.signal in self.inputs for each in atoms[name].readings)
        )
        return sum(1 << at for at, name in enumerate(self.props) if name in names)

    @cached_property
    def precision(self) -> Precision:
        team = self.system.team
        systems = team.members if team and self.system.is_implicit else [self.system]
        weight = 1 if self.options.finite else self.options.cycle_weight
        return Precision.of([system.costs for system in systems], weight)

    @property
    def priorities(self) -> list[int]:
        """From the highest."""
        return sorted({spec.priority for spec in self.specs if not spec.hard}, reverse=True) or [0]

    def true_in(self, mask: int) -> tuple[str, ...]:
        return tuple(sorted(self.props[bit] for bit in bits(mask)))


def pose(
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    history: tuple[Step, ...] = (),
    once_declared: frozenset[str] = frozenset(),
    is_game: bool = False,
) -> Problem:
    """Checks that the parts fit together. Propositions `once_declared` by an earlier system are no error."""
    free = system is None
    if options.finite:
        from .finite_twins import for_finite_plans

        specs = for_finite_plans(specs)
    if system is None:
        require_a_clock(None, specs, options.algorithm)
        system, options = free_system(), replace(options, undeclared="free")
    if system.is_implicit and system.team:
        system = system.team.implicit_product()  # of its own, since it grows
    specs, readings = settled(specs, (*system.props, *once_declared))
    require_a_clock(system, specs, options.algorithm)
    inputs = tuple(
        dict.fromkeys([*system.inputs, *options.inputs, *(name for spec in specs for name in spec._inputs)])
    )
    written = specs
    is_quantified = any(spec._is_quantified for spec in specs)
    if is_quantified:
        from .quantifiers import as_written, spelt_out

        specs = spelt_out(specs, system, history, once_declared)
    meaning = meaning_of(system, specs, options.signals, inputs, options.undeclared == "free", once_declared)
    specs, theory = meaning.specs, meaning.theory
    system, history = with_named_states(system, specs, history)
    system, history = with_derived(system, specs, history, once_declared, meaning.atoms, meaning.constants)
    history, supplied = meaning.judged(history)
    left_open = {*meaning.atoms, *meaning.truths, *inputs}
    props = _propositions(system, specs, options, left_open | once_declared)
    require_settled_labels(system, specs, options.undeclared == "free", left_open)
    if options.finite:
        _require_finite_meaning(system, specs)
    own = len(system.props)
    undeclared = {name: bit for bit, name in enumerate(props[own:], own) if name not in left_open}
    always_false = 0 if options.undeclared == "free" else sum(1 << bit for bit in undeclared.values())
    system = system.stuttering() if options.stutter else system
    gone = undeclared if options.undeclared == "error" else {}
    lacking = dict.fromkeys(name for name in undeclared if name not in once_declared)
    warnings = (
        *(f"The system no longer has {shown(name)}, so it is false from now on." for name in gone),
        *readings,
        *misreadings(system, specs, lacking, options.finite, (*meaning.truths, *inputs)),
        *_doubts(meaning, lacking, tuple(name for name in inputs if name not in system.props)),
        *supplied,
        *(() if is_game else taken_on_trust(system, meaning, inputs)),
        *bounds_in_steps(system, specs),
    )
    if is_quantified:
        specs = tuple(map(as_written, specs, written))
    return Problem(
        system, specs, options, props, always_false, history, free, warnings, theory=theory, inputs=inputs
    )


def _doubts(meaning: Meaning, undeclared: Collection[str], inputs: tuple[str, ...]) -> list[str]:
    if not meaning.may_hold_slips(undeclared, inputs):
        return []
    from .doubts import doubts

    return doubts(meaning, undeclared, inputs)


def _propositions(
    system: TransitionSystem, specs: tuple[Spec, ...], options: Options, known: set[str]
) -> tuple[str, ...]:
    props = dict.fromkeys(system.props)
    for spec in specs:
        for name in spec._props:
            if name not in props and name not in known and options.undeclared == "error":
                raise InputError(_undeclared(spec, name, system, options.finite, known), *spec._source)
            props[name] = None
    if len(props) > caps.PROPOSITIONS:
        raise InputError(f"there are more than {caps.PROPOSITIONS} propositions, which is the limit")
    return tuple(props)


def _undeclared(spec: Spec, name: str, system: TransitionSystem, finite: bool, known: set[str]) -> str:
    from .team import robots_names, whose

    cause = f"spec {shown(spec.name)} uses {shown(name)}, which the system does not declare"
    cause += why_names_are_no_labels(system)
    if slip := why_undeclared(system, spec, name, finite, known):
        return f"{cause}: {slip}"
    if name in (variables := [each.name for each in scope_of(system).variables]):
        return f"spec {shown(spec.name)} uses the variable {name} by itself; compare it, as in {name} == ..."
    if advice := whose(system, name):
        return f"{cause}: {advice}"
    hint = suggestion(name, [*system.props, *variables, *sorted(known), *robots_names(system)]) or "."
    return f"{cause}{hint} To accept it, set the option undeclared to false or free."


def _require_finite_meaning(system: TransitionSystem, specs: tuple[Spec, ...]) -> None:
    if system.acceptance != "t":
        raise UnsupportedError("a finite plan cannot meet the system's acceptance, which needs a cycle")
    for spec in specs:
        if spec.ltl is not None and spec._tree is None:
            cause = f"spec {shown(spec.name)}: finite plans take LTL formulas and finite automata, not PSL"
            raise UnsupportedError(cause, *spec._source)
