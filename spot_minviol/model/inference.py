"""Which names in a mission's comparisons are numbers, which take named values, and which are those values."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import AbstractContextManager
from fractions import Fraction

from ..base.errors import InputError, located, shown, suggestion
from ..logic.arithmetic import Sides, names_of, sides_of
from ..logic.expressions import Expression
from ..logic.linear import linear, scaled, total
from ..logic.terms import Comparison, Term
from .signals import CONSTANT, NAMED, REAL, Signal
from .spec import Spec
from .theory import Theory


def within(spec: Spec, atom: str) -> AbstractContextManager[None]:
    """Says where an error lies."""
    subject = f"spec {shown(spec.name)}"
    is_plain = spec.name == spec.ltl and len(spec._comparisons) == 1
    return located(*spec._source, subject if is_plain else f"{subject}, in {shown(atom)}")


def constants_of(declared: Mapping[str, Signal]) -> dict[str, Fraction]:
    values = {name: signal.values[0] for name, signal in declared.items() if signal.kind == CONSTANT}
    return {name: value for name, value in values.items() if not isinstance(value, str)}


def bare_name(side: Expression) -> str | None:
    """Of `mode` and of `prev(mode)`, which need not be numbers."""
    while side.operator == "call" and side.text == "prev" and len(side.operands) == 1:
        side = side.operands[0]
    return side.text if side.operator == "name" else None


class Inference:
    """Signals that are equated form a *group*, which is all numbers or all named."""

    def __init__(
        self, atoms: Mapping[str, Spec], declared: Mapping[str, Signal], inputs: Collection[str]
    ) -> None:
        """`atoms` has the first spec that reads each comparison."""
        self.atoms = atoms
        self._declared = declared
        self._no_values = {*declared, *inputs}
        self._sides: dict[str, Sides] = {}
        for atom, spec in atoms.items():
            with within(spec, atom):
                self._sides[atom] = sides_of(atom)
        self.subjects: dict[str, str] = {}  # the names that are no values, each with an atom that shows it
        self.guessed: dict[str, str] = {}  # those that are numbers only as they are equated with one
        self._values: dict[str, tuple[str, str]] = {}  # by atom: the signal, and the value that it names
        self._groups: dict[str, list[str]] = {}
        self._numbers: dict[str, str] = {}  # by the first of a group: an atom that makes it a number
        self._find_subjects()
        self._find_groups()
        self._find_numbers()

    def _find_subjects(self) -> None:
        for atom, sides in self._sides.items():
            if listed := self._listed_value(sides):
                self._values[atom] = listed
                names = [listed[0]]
            elif self._may_name_a_value(sides):
                names = list(names_of(sides.left))
            else:
                names = sides.names
            for name in names:
                self.subjects.setdefault(name, atom)

    def _listed_value(self, sides: Sides) -> tuple[str, str] | None:
        """A declared value counts on either side, and before a signal of the same name."""
        for one, other in ((sides.left, sides.right), (sides.right, sides.left)):
            signal = self._declared.get(bare_name(one) or "")
            if signal and signal.kind == NAMED and sides.is_equality:
                is_plain = other.operator in ("name", "number")
                if is_plain and other.text in signal.values:
                    return signal.name, other.text
        return None

    def _may_name_a_value(self, sides: Sides) -> bool:
        operator, _, name = sides.right
        if operator != "name" or name in self._no_values or name.lower() in ("true", "false"):
            return False
        return sides.is_equality and bare_name(sides.left) is not None

    def _equated(self) -> Iterator[tuple[str, str, str]]:
        for atom, sides in self._sides.items():
            left, right = bare_name(sides.left), bare_name(sides.right)
            if sides.is_equality and left is not None and right is not None and atom not in self._values:
                yield atom, left, right

    def _find_groups(self) -> None:
        self._groups = {name: [name] for name in self.subjects}
        for atom, left, right in list(self._equated()):
            if right not in self.subjects:
                self._values[atom] = left, right
            elif self._groups[left] is not self._groups[right]:
                small, large = sorted((self._groups[left], self._groups[right]), key=len)
                large += small
                self._groups.update(dict.fromkeys(small, large))

    def _find_numbers(self) -> None:
        equated = {atom for atom, _, _ in self._equated()}
        for atom, sides in self._sides.items():
            if atom not in equated and atom not in self._values:
                for name in sides.names:
                    self._require_a_number(name, atom)
                    self._numbers.setdefault(self._groups[name][0], atom)
        for name, atom in self.subjects.items():
            if name in self._declared and self._declared[name].kind != NAMED:
                self._numbers.setdefault(self._groups[name][0], atom)
        for atom, left, right in self._equated():
            for name in (left, right):
                if self._is_named(name) and self._is_number(name):
                    other = right if name == left else left
                    if not self._is_named(other):
                        with within(self.atoms[atom], atom):
                            raise InputError(f"{name} takes named values, but {other} is a number")
        for atom, (name, value) in list(self._values.items()):
            if self._is_number(name):
                del self._values[atom]
                self.guessed.setdefault(value, atom)

    def _is_named(self, name: str) -> bool:
        return name in self._declared and self._declared[name].kind == NAMED

    def _is_number(self, name: str) -> bool:
        return self._groups[name][0] in self._numbers

    def _require_a_number(self, name: str, atom: str) -> None:
        if not self._is_named(name):
            return
        values = ", ".join(map(str, self._declared[name].values))
        cause = f"{name} takes the named values {shown(values)}, which are no numbers and have no order"
        advice = "compare it with one of them by = or !="
        if "-" in values:
            advice += ", and put a value with a hyphen in double quotes"
        with within(self.atoms[atom], atom):
            raise InputError(f"{cause}; {advice}")

    @property
    def names(self) -> dict[str, str]:
        """The signals and constants, each with an atom that reads it."""
        return self.subjects | self.guessed

    def theory(self) -> Theory:
        named = self._named_values()
        signals = tuple(self._signal(name, named) for name in self.names)
        signals = tuple(signal for signal in signals if signal.kind != CONSTANT)
        values = (str(value) for signal in signals if signal.kind == NAMED for value in signal.values)
        codes = {value: code for code, value in enumerate(dict.fromkeys(values))}
        constants = constants_of(self._declared)
        atoms = {}
        for atom, spec in self.atoms.items():
            with within(spec, atom):
                atoms[atom] = self._comparison(atom, constants, codes)
        return Theory(signals, atoms, codes)

    def _named_values(self) -> dict[str, dict[str, None]]:
        """By the first of each group."""
        named: dict[str, dict[str, None]] = {}
        for name in filter(self._is_named, self.subjects):
            values = dict.fromkeys(map(str, self._declared[name].values))
            named.setdefault(self._groups[name][0], {}).update(values)
        for atom, (name, value) in self._values.items():
            if self._is_named(name) and value not in self._declared[name].values:
                listed = list(map(str, self._declared[name].values))
                hint = suggestion(value, listed) or f"; its values are {shown(', '.join(listed))}"
                with within(self.atoms[atom], atom):
                    raise InputError(f"{shown(value)} is no value of {name}{hint}")
            named.setdefault(self._groups[name][0], {})[value] = None
        return named

    def _signal(self, name: str, named: Mapping[str, dict[str, None]]) -> Signal:
        if name in self._declared:
            return self._declared[name]
        if name in self._groups and (values := named.get(self._groups[name][0])):
            return Signal(name, NAMED, values=tuple(values), is_inferred=True)
        return Signal(name, REAL, is_inferred=True)

    def _comparison(self, atom: str, constants: dict[str, Fraction], codes: dict[str, int]) -> Comparison:
        left, relation, right = self._sides[atom]
        if atom in self._values:
            name, value = self._values[atom]
            read = left if bare_name(left) == name else right
            terms = [linear(read, constants), Term(Fraction(-codes[value]))]
        else:
            terms = [linear(left, constants), scaled(linear(right, constants), Fraction(-1))]
        return Comparison(total(terms), relation)
