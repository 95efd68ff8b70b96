"""What a mission declares: its signals, its constants and its inputs."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..base.errors import InputError, shown
from .signals import CONSTANT, NAMED, Signal, shown_value


def declared_signals(declarations: Any) -> tuple[Signal, ...]:
    """From a table such as {"level": {"range": [0, 100]}, "limit": 80}. It takes its own result again."""
    if declarations is None:
        return ()
    if isinstance(declarations, list | tuple) and all(isinstance(each, Signal) for each in declarations):
        return merged_signals(declarations)
    if not isinstance(declarations, Mapping):
        raise InputError(f"signals must be a table of names and declarations, not {shown(declarations)}")
    from .signal_tables import signal_of

    return tuple(signal_of(name, declaration) for name, declaration in declarations.items())


def merged_signals(signals: Iterable[Signal]) -> tuple[Signal, ...]:
    """Each name once. It may be declared again only in the same way."""
    by_name: dict[str, Signal] = {}
    for signal in signals:
        first = by_name.setdefault(signal.name, signal)
        if first != signal:
            both = f"{shown(_declaration(first))} and as {shown(_declaration(signal))}"
            raise InputError(f"the signal {shown(signal.name)} is declared twice, as {both}")
    return tuple(by_name.values())


def as_table(signals: Iterable[Signal]) -> dict[str, Any]:
    """The inverse of `declared_signals`, as data for JSON."""
    return {signal.name: _declaration(signal) for signal in signals}


def _declaration(signal: Signal) -> Any:
    if signal.kind == CONSTANT:
        return shown_value(signal.values[0])
    keys: dict[str, Any] = {}
    if signal.kind != NAMED or not signal.values:
        keys["type"] = signal.kind
    ends = (signal.low, signal.high)
    if ends != (None, None):
        keys["range"] = [None if end is None else shown_value(end) for end in ends]
    if signal.values:
        keys["values"] = [shown_value(value) for value in signal.values]
    if signal.is_inferred:
        keys["inferred"] = True
    return keys


def declared_inputs(names: Any) -> tuple[str, ...]:
    """From a list of names, or from "a,b". Each name once."""
    if names is None:
        return ()
    if isinstance(names, str):
        names = [name for name in names.split(",") if name.strip()]
    if isinstance(names, set | frozenset):
        names = sorted(names, key=str)
    if not isinstance(names, Iterable) or isinstance(names, dict | bytes):
        raise InputError(f"inputs must be a list of names, not {shown(names)}")
    names = list(names)
    for name in names:
        if not isinstance(name, str) or not name.strip():
            raise InputError(f"an input is the name of a signal or a proposition, not {shown(name)}")
    return tuple(dict.fromkeys(name.strip() for name in names))
