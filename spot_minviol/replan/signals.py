"""Signals when a plan is taken up again: the values that are given for the present step.

A given value becomes a hard spec about one step. So it is saved with the plan, and a conflict can name it.
"""

import re
from collections.abc import Mapping
from typing import Any

from ..base.errors import InputError, UnsupportedError, shown, suggestion
from ..model.given_values import as_truth, as_value, why_not_allowed
from ..model.problem import Problem, Step
from ..model.signals import Signal, Value, shown_value
from ..model.situations import scope_of
from ..model.spec import Spec
from ..model.steps import detailed

_WORDS = ("true", "false", "xor", "mod", "and", "or", "not")  # that a formula may take for its own
_GIVEN = re.compile(r"(?s)given: (.+?) = (.+) at step ([0-9]{1,9})")


def _allowed(given: Any, signal: Signal) -> Value:
    value = as_value(given, signal)
    if cause := why_not_allowed(value, signal):
        raise InputError(cause)
    return value


def without_outdated(specs: tuple[Spec, ...], now: int, given_anew: Mapping[str, Any]) -> tuple[Spec, ...]:
    """A value that was given for an earlier step is in the past by now."""

    def is_outdated(spec: Spec) -> bool:
        given = _GIVEN.fullmatch(spec.name) if spec.hard else None
        return given is not None and (int(given[3]) < now or given[1] in given_anew)

    return tuple(spec for spec in specs if not is_outdated(spec))


def given_specs(problem: Problem, values: Mapping[str, Any]) -> tuple[Spec, ...]:
    """They hold just if the plan's first step has these values."""
    theory = problem.theory
    signals = {signal.name: signal for signal in theory.signals} if theory else {}
    booleans = _open_propositions(problem)
    now = len(problem.history)
    specs = []
    for name, given in values.items():
        if name in signals:
            value = _allowed(given, signals[name])
            taken = {*signals, *problem.props, "true", "false"}
            if signals[name].is_inferred and value in taken:
                cause = f"the value {shown(value)} is also a name in formulas"
                raise UnsupportedError(f"{cause}; declare the values of {shown(name)}")
            text, formula = str(shown_value(value)), _equation(name, value)
        elif name in booleans:
            text, formula = (
                ("true", _quoted(name)) if as_truth(given, name) else ("false", f"!{_quoted(name)}")
            )
        else:
            raise InputError(_why_unknown(problem, name, [*signals, *booleans]))
        try:
            formula = f"G[{now}..{now}]({formula})" if now else formula
            specs.append(Spec(formula, name=f"given: {name} = {text} at step {now}", hard=True))
        except InputError:
            raise _cannot_be_given(name, text) from None
    return tuple(specs)


def own_warnings(problem: Problem) -> tuple[str, ...]:
    """Advice on how to write a spec is of no use for one that the user did not write."""
    given = tuple(f"Spec {shown(spec.name)}" for spec in problem.specs if _GIVEN.fullmatch(spec.name))
    return tuple(warning for warning in problem.warnings if not warning.startswith(given))


def with_given_values(step: Step, problem: Problem) -> Step:
    """The step as it really is, if it is the plan's first. It is the same object if that changes nothing."""
    values, true = step.values, set(step.true)
    theory = problem.theory
    signals = {signal.name: signal for signal in theory.signals} if theory else {}
    for spec in problem.specs:
        given = _GIVEN.fullmatch(spec.name)
        if given is None or int(given[3]) != len(problem.history):
            continue
        name, text = given[1], given[2]
        if name in signals:
            values[name] = shown_value(as_value(text, signals[name]))
        elif text == "true":
            true.add(name)
        else:
            true.discard(name)
    if (values, true) == (step.values, set(step.true)):
        return step
    return detailed(step._with(tuple(sorted(true))), None, values, None)


def _open_propositions(problem: Problem) -> list[str]:
    atoms = problem.theory.atoms if problem.theory else {}
    first = len(problem.system.props)
    return [
        name
        for bit, name in enumerate(problem.props[first:], first)
        if name not in atoms and not problem.always_false >> bit & 1
    ]


def _equation(name: str, value: Value) -> str:
    if isinstance(value, str):
        return f"{_quoted(name)} == {_quoted(value)}"
    if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", str(shown_value(value))):
        return f"{_quoted(name)} == {shown_value(value)}"
    return f"{value.denominator} * {_quoted(name)} == {value.numerator}"


def _quoted(name: str) -> str:
    if re.fullmatch(r"[a-z][a-z0-9_]*", name) and name not in _WORDS:
        return name
    if '"' in name or "\\" in name:
        raise UnsupportedError(f"{shown(name)} cannot be given, since it holds a quote or a backslash")
    return f'"{name}"'


def _cannot_be_given(name: str, value: str) -> UnsupportedError:
    return UnsupportedError(f"{shown(name)} cannot be given as {shown(value)}, which no formula can say")


def _why_unknown(problem: Problem, name: Any, known: list[str]) -> str:
    variables = [each.name for each in scope_of(problem.system).variables]
    if not known and not variables:
        return "values are given, but the system has no variables"
    hint = suggestion(str(name), [*known, *variables])
    if not known:
        return f"the system has no variable {shown(name)}{hint}"
    return f"there is no variable, signal or open proposition named {shown(name)}{hint}"
