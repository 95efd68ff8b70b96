"""Warnings about signals: text that was read, but likely not as its author meant it."""

import re
from collections.abc import Collection, Iterator
from itertools import chain, islice

from ..base.errors import shown, suggestion
from ..logic.foreign import QUOTED
from .meaning import Meaning, listed
from .rereading import valued_names
from .signals import NAMED, REAL, Signal
from .spec import Spec

_MOST = 20
_NAME = r"[^\W\d][\w.]*"
_NUMBER = r"-?\d[\d.]*"
_RELATION = r"\s*(?:[<>!=]=|[<>=≤≥≠])\s*"
_LOOKS_COMPARED = re.compile(rf"\s*(?:({_NAME}){_RELATION}-?[\w.]+|{_NUMBER}{_RELATION}({_NAME}))\s*")
_HYPHENATED = re.compile(rf"{QUOTED}|(?<![<>])=\s*([A-Za-z_]\w*(?:-[A-Za-z_]\w*)+)")
_SUM_AS_FORMULA = re.compile(rf"{QUOTED}|(?<![\w.=])([\w.]+\s*[+*]\s*({_NAME})\s*=\s+[01])(?![\w.])")
_IMPLIES_ONE = re.compile(rf"{QUOTED}|(?:^|[(&|!]|->)\s*({_NAME})\s*=>\s*1(?![\w.])")
_SHORTEST_MISSPELT = 4


def doubts(meaning: Meaning, undeclared: Collection[str], inputs: tuple[str, ...]) -> list[str]:
    signals = meaning.theory.signals if meaning.theory else ()
    warnings = chain(
        _quoted_comparisons(undeclared, {signal.name for signal in signals}),
        _numbered_modes(meaning.specs, undeclared),
        _sums_as_formulas(meaning.specs, undeclared),
        _unread_inputs(meaning, inputs),
        _guessed_numbers(meaning),
        _hyphenated_values(meaning.specs, signals),
        _misspelt_values(signals),
        _joined_operators(signals),
        _misspelt_signals(meaning, signals),
        _reversed_signs(meaning.specs, {signal.name for signal in signals}),
    )
    return list(islice(warnings, _MOST))


def _quoted_comparisons(undeclared: Collection[str], signals: set[str]) -> Iterator[str]:
    by_signal: dict[str, list[str]] = {}
    for name in undeclared:
        if match := _LOOKS_COMPARED.fullmatch(name):
            by_signal.setdefault(match[1] or match[2], []).append(name)
    for signal, names in by_signal.items():
        if len(names) > 1:
            yield (
                f"The quoted names {listed(names)} are unrelated propositions, so any of them may hold "
                f"together. To compare {signal}, drop the quotes."
            )
        elif signal in signals:
            yield (
                f"The quoted name {listed(names)} is a proposition, unrelated to the signal {signal}. "
                "To compare, drop the quotes."
            )


def _numbered_modes(specs: tuple[Spec, ...], undeclared: Collection[str]) -> Iterator[str]:
    valued = dict.fromkeys(pair for spec in specs for pair in valued_names(spec))
    for name, digit in valued:
        if digit == "0" and (name, "1") in valued and name in undeclared:
            yield (
                f"{name}=0 was read as !{name}, and {name}=1 as {name}, so {name} has no third value. "
                f"For a number, write {name} == 0, or declare it as a signal."
            )


def _sums_as_formulas(specs: tuple[Spec, ...], undeclared: Collection[str]) -> Iterator[str]:
    for spec in specs:
        for text, name in _SUM_AS_FORMULA.findall(spec.ltl or ""):
            if name in undeclared and name in spec._props:
                yield (
                    f"In spec {shown(spec.name)}, {shown(text)} was read as a formula, with + for or "
                    "and * for and. To compare numbers, write ==."
                )


def _unread_inputs(meaning: Meaning, inputs: tuple[str, ...]) -> Iterator[str]:
    read = meaning.read
    unread = [name for name in inputs if name not in read]
    if len(unread) == 1:
        hint = suggestion(unread[0], sorted(read.difference(inputs, meaning.atoms)))
        yield f"No spec reads the input {listed(unread)}{hint or '.'}"
    elif unread:
        yield f"No spec reads the inputs {listed(unread)}."


def _guessed_numbers(meaning: Meaning) -> Iterator[str]:
    for name, atom in meaning.guessed.items():
        yield (
            f"In {shown(atom)}, {shown(name)} was taken for a number that may change at each step, since "
            "the other side is a number. If it is a constant or a signal, declare it."
        )


def _hyphenated_values(specs: tuple[Spec, ...], signals: tuple[Signal, ...]) -> Iterator[str]:
    reals = {signal.name for signal in signals if signal.is_inferred and signal.kind == REAL}
    words = (word for spec in specs if spec._comparisons for word in _HYPHENATED.findall(spec.ltl or ""))
    for word in dict.fromkeys(words):
        parts = word.split("-")
        if reals.issuperset(parts) and max(map(len, parts)) > 1:
            yield f'{word} was read as a subtraction. For a named value, write "{word}" in double quotes.'


def _misspelt_values(signals: tuple[Signal, ...]) -> Iterator[str]:
    for signal in signals:
        if signal.kind != NAMED or not signal.is_inferred:
            continue
        seen: dict[str, str] = {}
        for value in map(str, signal.values):
            seen.setdefault(value.casefold(), value)
        reported = set()
        for value in map(str, signal.values):
            for other in (seen.get(slip, value) for slip in _slips(value.casefold())):
                if other != value and (other, value) not in reported:
                    reported.add((value, other))
                    yield (
                        f"{shown(value)} and {shown(other)} were taken for two values of {signal.name}. "
                        f"If both are meant, declare the values of {signal.name}."
                    )
                    break


def _slips(word: str) -> Iterator[str]:
    """The word, and it with two letters swapped or an inner one left out. `gear1` and `gear2` differ more."""
    yield word
    for at in range(1, len(word) - 1) if len(word) >= _SHORTEST_MISSPELT else ():
        if word[at : at + 2].isalpha():
            yield word[:at] + word[at + 1] + word[at] + word[at + 2 :]
            yield word[:at] + word[at + 1 :]


def _joined_operators(signals: tuple[Signal, ...]) -> Iterator[str]:
    names = {signal.name for signal in signals}
    for signal in signals:
        rest = signal.name.lstrip("FGX")
        # Alone, `Fx` may well be a force.
        is_likely = rest in names or re.match("(GF|FG)[a-z]", signal.name)
        if signal.is_inferred and rest != signal.name and is_likely:
            operators = signal.name.removesuffix(rest)
            yield f"{signal.name} was taken for a signal. For the operator, write {operators} {rest}."


def _misspelt_signals(meaning: Meaning, signals: tuple[Signal, ...]) -> Iterator[str]:
    declared = [*meaning.constants, *(signal.name for signal in signals if not signal.is_inferred)]
    meant = {slip: name for name in declared for slip in _slips(name.casefold())}
    for signal in signals:
        if signal.is_inferred and signal.name not in meaning.guessed and signal.name.casefold() in meant:
            yield (
                f"{shown(signal.name)} is not declared, and was taken for a signal of its own; "
                f"did you mean {shown(meant[signal.name.casefold()])}?"
            )


def _reversed_signs(specs: tuple[Spec, ...], signals: set[str]) -> Iterator[str]:
    for spec in specs:
        for name in _IMPLIES_ONE.findall(spec.ltl or ""):
            if name in signals:
                yield f"In spec {shown(spec.name)}, => was read as implies. For at least, write {name} >= 1."
