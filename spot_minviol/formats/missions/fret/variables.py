"""What a project's variable mapping says of one component: types, inputs, constants and definitions."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from ....base.errors import InputError
from ....model.signals import BOOL, INT, REAL, Signal
from .syntax import LUSTRE, RELATIONS, Expr, parse

# FRET's own names, and those that it takes over from a Simulink model.
_SIGNED = ("integer", "int", "int8", "int16", "int32", "int64")
_UNSIGNED = ("unsigned integer", "uint8", "uint16", "uint32", "uint64")
_KINDS = {
    **dict.fromkeys(("boolean", "bool"), BOOL),
    **dict.fromkeys((*_SIGNED, *_UNSIGNED), INT),
    **dict.fromkeys(("single", "double", "real"), REAL),
}
_DEFINED_BY = {"Internal": "assignment", "Mode": "modeRequirement"}
ARITHMETIC = ("number", "negative", "+", "-", "*", "/", "^", "mod", "div")
_OF_EITHER_TYPE = ("pre", "then", "if")
_BOOLEAN_CALLS = ("preBool", "persisted", "occurred", "prevOcc", "persists", "occurs", "nextOcc")


def text_in(row: dict[str, Any], key: str) -> str:
    value = row.get(key)
    return "" if value is None or isinstance(value, dict | list) else str(value).strip()


def walk(expr: Expr) -> Iterator[Expr]:
    waiting = [expr]
    while waiting:
        yield waiting[-1]
        waiting += waiting.pop().operands


class Variables:
    def __init__(self, rows: Iterable[dict[str, Any]]) -> None:
        # The others are the ports of an imported Simulink model.
        self._rows = {text_in(row, "variable_name"): row for row in rows if not row.get("modeldoc")}
        self._definitions: dict[str, Expr] = {}
        self._propositions: set[str] = set()

    def role(self, name: str) -> str:
        return text_in(self._rows.get(name, {}), "idType")

    def kind(self, name: str) -> str | None:
        return BOOL if self.role(name) == "Mode" else _KINDS.get(self._type(name))

    def _type(self, name: str) -> str:
        return text_in(self._rows.get(name, {}), "dataType").lower()

    def has_an_unknown_type(self, name: str) -> bool:
        return bool(self._type(name)) and self.kind(name) is None

    def signal(self, name: str) -> Signal | None:
        kind = self.kind(name)
        low = Fraction(0) if self._type(name) in _UNSIGNED else None
        return Signal(name, kind, low) if kind else None

    def definition(self, name: str) -> Expr | None:
        key = _DEFINED_BY.get(self.role(name))
        text = text_in(self._rows[name], key).removesuffix(";") if key else ""
        if text and name not in self._definitions:
            try:
                self._definitions[name] = parse(text, LUSTRE)
            except InputError as error:
                raise InputError(f"in the definition of {name}, {error.cause}") from None
        return self._definitions.get(name)

    def is_recursive(self, name: str) -> bool:
        """As a counter or a latch is."""
        reached: set[str] = set()
        waiting = [name]
        while waiting:
            definition = self.definition(waiting.pop())
            parts = walk(definition) if definition else ()
            names = {part.text for part in parts if part.operator == "name"}
            waiting += sorted(names - reached)
            reached |= names
        return name in reached

    def learn_from(self, formula: Expr) -> None:
        """A name with no type is Boolean if it stands anywhere as a proposition."""
        lists: list[tuple[Expr, ...]] = [(formula,)]
        for part in walk(formula):
            if part.operator == "call" and part.text in _BOOLEAN_CALLS:
                lists.append(part.operands[-1:])
            elif part.operator not in (*ARITHMETIC, *RELATIONS, "call"):
                lists.append(part.operands)
        self._propositions.update(each.text for own in lists for each in own if each.operator == "name")

    def is_boolean(self, expr: Expr) -> bool:
        if expr.operator == "name":
            return self._is_boolean_name(expr.text)
        if expr.operator in _OF_EITHER_TYPE:
            return any(self.is_boolean(operand) for operand in expr.operands[-2:])
        if expr.operator == "call":
            return expr.text in _BOOLEAN_CALLS
        return expr.operator not in ARITHMETIC

    def _is_boolean_name(self, name: str) -> bool:
        if self.kind(name):
            return self.kind(name) == BOOL
        definition = self.definition(name)
        if definition and not self.is_recursive(name):
            return self.is_boolean(definition)
        return name in self._propositions
