"""Signals when a plan is taken up again: their values in the past, and those that are given for now.

A given value becomes a hard spec about one step. So it is saved with the plan, and a conflict can name it.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..base.errors import InputError, UnsupportedError, shown, suggestion
from ..model.given_values import as_truth, as_value, why_not_allowed
from ..model.problem import Problem, Step
from ..model.signals import Signal, Value, shown_value
from ..model.situations import scope_of
from ..model.spec import Spec
from ..model.steps import detailed
from ..model.theory import Row, Theory

_GIVEN = re.compile(r"(?s)given: (.+?) = (.+) at step ([0-9]{1,9})")


def with_past_comparisons(problem: Problem) -> Problem:
    """Those of the past follow from its values, also for a mission that compares them in new ways."""
    theory = problem.theory
    if theory is None:
        return problem
    rows = [_past_row(theory, step, number) for number, step in enumerate(problem.history)]
    history = []
    for number, step in enumerate(problem.history):
        true = (set(step.true) - theory.atoms.keys()) | theory.true_at(rows, number)
        history.append(step._with(tuple(sorted(true))))
    return replace(problem, history=tuple(history))


def _past_row(theory: Theory, step: Step, number: int) -> Row:
    values = step.values
    row = []
    for signal in theory.signals:
        if signal.name not in values:
            raise InputError(
                f"the mission reads {shown(signal.name)}, but the steps already taken have no value for it; "
                "make a new plan instead"
            )
        try:
            row.append(_allowed(values[signal.name], signal))
        except InputError as error:
            raise InputError(f"step {number} of the past: {error}") from None
    return tuple(row)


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
            text, formula = str(shown_value(value)), _equation(name, value)
        elif name in booleans:
            text, formula = ("true", f'"{name}"') if as_truth(given, name) else ("false", f'!"{name}"')
        else:
            raise InputError(_why_unknown(problem, name, [*signals, *booleans]))
        try:
            formula = f"G[{now}..{now}]({formula})" if now else formula
            specs.append(Spec(formula, name=f"given: {name} = {text} at step {now}", hard=True))
        except InputError:
            raise _cannot_be_given(name, text) from None
    return tuple(specs)


def require_the_same_signals(before: Problem, after: Problem) -> None:
    """A given name of a value could also be that of a signal, and would then be read as one."""
    if _kinds(before) != _kinds(after) or _open_propositions(before) != _open_propositions(after):
        raise UnsupportedError("a given value is also a name in the mission; declare its signal's values")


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


def _kinds(problem: Problem) -> dict[str, str]:
    return {signal.name: signal.kind for signal in problem.theory.signals} if problem.theory else {}


def _open_propositions(problem: Problem) -> list[str]:
    atoms = problem.theory.atoms if problem.theory else {}
    first = len(problem.system.props)
    return [
        name
        for bit, name in enumerate(problem.props[first:], first)
        if name not in atoms and not problem.always_false >> bit & 1
    ]


def _equation(name: str, value: Value) -> str:
    if not isinstance(value, Fraction):
        if not re.fullmatch(r"\w+", value):
            raise _cannot_be_given(name, value)
        return f"{name} == {value}"
    if value.denominator == 1:
        return f"{name} == {value}"
    if re.fullmatch(r"-?[0-9]+\.[0-9]+", str(shown_value(value))):
        return f"{name} == {shown_value(value)}"
    return f"{value.denominator} * {name} == {value.numerator}"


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
