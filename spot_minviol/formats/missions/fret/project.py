"""One component of a FRET project, as specs."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any
from warnings import warn

from ....base.errors import InputError, UnsupportedError, located, shown
from ....model.signals import Signal
from ....model.spec import Spec
from .formulas import Scope, Writer
from .idioms import with_one_trigger
from .requirements import Requirement, distinct_names, of_component, requirements_in
from .syntax import SMV, Expr, parse
from .variables import Variables, text_in

_UNIT = re.compile(r"\b(?:within|for|after)\s+\d+\s*(tick|hour|minute|(?:milli|micro)?sec)", re.IGNORECASE)


def specs_of(document: Any, path: str, component: str | None) -> list[Spec]:
    tables = document if isinstance(document, dict) else {"requirements": document}
    with located(path):
        if component is not None and not isinstance(component, str):
            raise InputError(f"a component is named by text, not {shown(component)}")
        requirements = of_component(requirements_in(tables["requirements"]), component)
        if not requirements:
            raise InputError("the project has only headings, and no requirement with a text")
        variables = _variables_of(tables.get("variables") or [], requirements)
        book = _Book(variables)
        specs = book.specs(requirements)
    names = sorted(book.read)
    signals = tuple(signal for name in names if (signal := book.read[name]))
    inputs = tuple(name for name in names if variables.role(name) == "Input")
    for spec in specs:
        spec._source, spec._signals, spec._inputs = (path, None), signals, inputs
    for doubt in _doubts(requirements, variables, names):
        warn(f"{path}: {doubt}", stacklevel=2)
    return specs


def _variables_of(rows: Any, requirements: list[Requirement]) -> Variables:
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise InputError(f"variables must be a list of FRET's variables, not {shown(rows)}")
    owner = next((each for each in requirements if each.component), requirements[0])
    own = [row for row in rows if text_in(row, "component_name") in (owner.component, "")]
    return Variables([row for row in own if text_in(row, "project") == owner.project] or own)


class _Book:
    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self._faults: list[tuple[str, InputError]] = []
        self.read: dict[str, Signal | None] = {}

    def specs(self, requirements: list[Requirement]) -> list[Spec]:
        for requirement in requirements:
            with suppress(InputError):  # it is reported below
                self._variables.learn_from(parse(requirement.formulas[0], SMV))
        specs = []
        for requirement, name in zip(requirements, distinct_names([r.id for r in requirements]), strict=True):
            with self._reading(name):
                specs.append(self._rule(requirement, name))
        specs += self._definitions()
        if self._faults:
            raise self._error()
        return specs

    def _rule(self, requirement: Requirement, name: str) -> Spec:
        infinite, finite = (parse(text, SMV) for text in requirement.formulas)
        text = self._written(infinite, requirement.scope, is_finite=False)
        spec = Spec(text, name=name, assume="assumption" in name.lower())
        spec._finite_ltl = self._written(finite, requirement.scope, is_finite=True)
        spec._notes = requirement.notes
        return spec

    def _definitions(self) -> Iterator[Spec]:
        """A variable that reads its own past cannot be written out, so a hard spec defines it."""
        done: set[str] = set()
        while waiting := sorted(self.read.keys() - done):
            done.update(waiting)
            for name in filter(self._variables.is_recursive, waiting):
                definition = self._variables.definition(name)
                assert definition is not None
                always = Expr("G", (Expr("=", (Expr("name", text=name), definition)),))
                title = f"definition of {name}"
                with self._reading(title):
                    yield Spec(self._written(always, Scope(), is_finite=False), name=title, hard=True)

    def _written(self, formula: Expr, scope: Scope, is_finite: bool) -> str:
        writer = Writer(self._variables, scope, is_finite)
        text = writer.formula(with_one_trigger(formula)).text
        self.read.update(writer.read)
        return text

    @contextmanager
    def _reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._faults.append((name, error))
        except RecursionError:
            self._faults.append((name, InputError("it is nested too deeply")))

    def _error(self) -> InputError:
        count = "1 requirement" if len(self._faults) == 1 else f"{len(self._faults)} requirements"
        lines = [f"  {shown(name)}: {error.cause}" for name, error in self._faults]
        is_valid = all(isinstance(error, UnsupportedError) for _, error in self._faults)
        kind = UnsupportedError if is_valid else InputError
        return kind("\n".join([f"{count} cannot be read; reword or remove each:", *lines]))


def _doubts(requirements: list[Requirement], variables: Variables, names: list[str]) -> Iterator[str]:
    units = {unit.lower(): each.id for each in requirements for unit in _UNIT.findall(each.text)}
    if len(units) > 1:
        examples = " and ".join(map(shown, units.values()))
        yield f"{examples} have different units of time, but FRET counts each unit as one step"
    unset = [name for name in names if variables.role(name) == "Internal" and not variables.definition(name)]
    if unset:
        yield f"these Internal variables have no assignment, so they may take any value: {', '.join(unset)}"
    untyped = list(filter(variables.has_an_unknown_type, names))
    if untyped:
        yield f"these variables have an unknown type, so their use decides: {', '.join(untyped)}"
