"""What a mission's names stand for beside its system: signals, constants, inputs, and the system's own."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from ..base.errors import InputError, UnsupportedError, shown, suggestion
from ..logic.arithmetic import sides_of
from .inference import Inference, bare_name, constants_of, within
from .rereading import compared_with_truth, plain_propositions, with_boolean_signs, with_numbers, with_truths
from .signals import BOOL, CONSTANT, NAMED, Signal, shown_value
from .situations import has_variables, scope_of
from .spec import Spec
from .system import TransitionSystem
from .team import robots_names, whose
from .theory import Theory

_OPTIONS = "the option signals"


class Vocabulary:
    """`specs` are as they must be read, and `theory` has the comparisons that are not the system's."""

    def __init__(
        self,
        system: TransitionSystem,
        specs: tuple[Spec, ...],
        signals: tuple[Signal, ...],
        inputs: tuple[str, ...],
        is_free: bool,
        once_declared: frozenset[str],
    ) -> None:
        self._system = system
        self._inputs = inputs
        self._is_free = is_free
        self._once_declared = once_declared
        self._is_world = has_variables(system)
        scope = scope_of(system)
        self._labels = set(system.props)
        self._variables = {variable.name for variable in scope.variables}
        self._symbols = set(scope.symbols)
        self.declared = _merged(signals, specs)
        self.constants: dict[str, Fraction] = constants_of(self.declared)
        self.truths = {name for name, signal in self.declared.items() if signal.kind == BOOL}
        self._numbers = self.declared.keys() - self.truths
        self.specs = specs
        self.inference = self._settled()
        self._require_one_meaning()
        self.theory: Theory | None = self.inference.theory() if self.inference.atoms else None
        self._require_support()

    def _settled(self) -> Inference:
        numbers = (self._numbers | self._variables) - self._labels
        specs = (with_boolean_signs(spec, self._labels, numbers, self._variables) for spec in self.specs)
        self.specs = tuple(with_numbers(spec, numbers) for spec in specs)
        atoms = self._atoms()
        truths = self._propositions(atoms)
        self.specs = tuple(with_truths(spec, atoms, truths) for spec in self.specs)
        while True:
            inference = Inference(self._atoms(), self.declared, self._inputs)
            numbers = inference.names.keys() - self._labels - self.truths
            specs_before = self.specs
            self.specs = tuple(with_numbers(spec, numbers) for spec in self.specs)
            if self.specs == specs_before:
                return inference

    def _propositions(self, atoms: Iterable[str]) -> set[str]:
        names = self.truths | self._labels
        for spec in self.specs:
            names |= plain_propositions(spec)
        for atom in atoms:
            names.update(compared_with_truth(sides_of(atom)))
        return names - self._numbers

    def _atoms(self) -> dict[str, Spec]:
        """The comparisons that are not the system's, each with the first spec that reads it."""
        first: dict[str, Spec] = {}
        for spec in self.specs:
            for name in spec._props:
                if name in spec._comparisons and name not in self._labels:
                    first.setdefault(name, spec)
        atoms = {}
        for atom, spec in first.items():
            with within(spec, atom):
                if not self._is_the_systems(atom):
                    atoms[atom] = spec
        return atoms

    def _is_the_systems(self, atom: str) -> bool:
        names = sides_of(atom).names
        variables = [name for name in names if name in self._variables]
        signals = [name for name in names if name in self._numbers and name not in self._symbols]
        for name in variables:
            if name in self._numbers:
                raise InputError(f"{name} is both a variable of the system and a signal; rename one of them")
        for name in signals if variables else ():
            if name not in self.constants:
                raise UnsupportedError(
                    f"the system's variable {variables[0]} cannot be compared with the signal {name}; "
                    f"make {name} a variable too, or a constant"
                )
        if variables or signals:
            return bool(variables)
        if self._is_world and not self._system.team:
            own = self._labels | self._symbols
            return all(name in own or name.lower() in ("true", "false") for name in names)
        # An earlier system had these variables, so the comparison is false from now on.
        return atom in self._once_declared and not self._is_free and bool(names)

    def _require_one_meaning(self) -> None:
        signals = self.inference.names
        for name, atom in signals.items():
            with within(self.inference.atoms[atom], atom):
                self._require_a_signal(name, atom)
        for spec in self.specs:
            for name in spec._props:
                if (name in signals or name in self._numbers) and name not in self._labels:
                    cause = f"spec {shown(spec.name)} uses {shown(name)} as a proposition"
                    raise InputError(f"{cause}, but {self._other_use(name)}", *spec._source)

    def _require_a_signal(self, name: str, atom: str) -> None:
        if name.lower() in ("true", "false") and name not in self.declared:
            raise InputError(f"only a proposition can be compared with {name}; write Y p for prev(p)")
        if name in self._labels and name in self._numbers:
            raise InputError(f"{name} is both a label of the system and a signal; rename one of them")
        if name in self._labels or name in self.truths:
            advice = f"write {name} or !{name}, and Y {name} for the step before"
            raise InputError(f"{name} is a proposition, which is only true or false; {advice}")
        if name not in self.declared and not self._is_free:
            raise InputError(self._undeclared(name, atom))

    def _undeclared(self, name: str, atom: str) -> str:
        if advice := whose(self._system, name):
            return advice
        lacks = "has no such variable" if self._is_world else "has no variables"
        cause = f"{shown(name)} is no declared signal, and the system {lacks}"
        for label in self._system.props:
            if label.replace(" ", "").replace("==", "=") == atom.replace(" ", "").replace("==", "="):
                return f'{cause}; for its label, write "{label}" in double quotes'
        hint = (
            suggestion(name, [*sorted(self._variables | self._numbers), *robots_names(self._system)]) or "."
        )
        return (
            f"{cause}{hint} Declare it under [signals] in the mission or with the option signals, "
            "or set the option undeclared to free."
        )

    def _other_use(self, name: str) -> str:
        signal = self.declared.get(name)
        if signal and signal.kind == CONSTANT:
            return "it is declared as a constant"
        if signal:
            example = f"{name} = {signal.values[0]}" if signal.kind == NAMED else f"{name} > 0"
            return f"it is declared as a signal; compare it, as in {example}"
        atom = self.inference.names[name]
        sides = sides_of(atom)
        cause = f"spec {shown(self.inference.atoms[atom].name)} compares it, in {shown(atom)}"
        if sides.is_equality and bare_name(sides.left) and bare_name(sides.right):
            return f"{cause}; compare it in both, or write <-> between propositions, and Y p for prev(p)"
        return f"{cause}; compare it in both, or rename one of them"

    def _require_support(self) -> None:
        for spec, atom in self._readers():
            if self._system.team and self._is_world:
                cause = "signals cannot be used with robots that have variables of their own"
            elif self._system.is_implicit:
                cause = "signals need one robot or a team small enough to list, and this team is not listed"
            elif spec._is_timed:
                cause = "a spec with a unit of time cannot read signals; leave out the unit to count steps"
            else:
                continue
            with within(spec, atom):
                raise UnsupportedError(cause)

    def _readers(self) -> Iterator[tuple[Spec, str]]:
        for spec in self.specs:
            for name in spec._props:
                if name in self.inference.atoms:
                    yield spec, name


def _merged(signals: tuple[Signal, ...], specs: tuple[Spec, ...]) -> dict[str, Signal]:
    declared = {signal.name: signal for signal in signals}
    origins = dict.fromkeys(declared, _OPTIONS)
    # The specs of one file share their declarations.
    for spec in {id(spec._signals): spec for spec in specs}.values():
        origin = spec.file or f"spec {shown(spec.name)}"
        for signal in spec._signals:
            first = declared.setdefault(signal.name, signal)
            first_origin = origins.setdefault(signal.name, origin)
            if (*first[:4], set(first.values)) != (*signal[:4], set(signal.values)):
                raise InputError(
                    f"{shown(signal.name)} is declared twice: as {_described(first)} in {first_origin}, "
                    f"and as {_described(signal)} in {origin}"
                )
    return declared


def _described(signal: Signal) -> str:
    text = signal.kind
    if signal.values:
        text += f" ({', '.join(str(shown_value(value)) for value in signal.values)})"
    if signal.low is not None:
        text += f" from {shown_value(signal.low)}"
    if signal.high is not None:
        text += f" up to {shown_value(signal.high)}"
    return text
