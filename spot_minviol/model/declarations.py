"""Checks what a mission declares: its signals, its constants and its inputs."""

from typing import Any

from .signals import Signal


def declared_signals(declarations: Any) -> tuple[Signal, ...]:
    """From a table such as {"level": {"range": [0, 100]}, "limit": 80}. Its own result may be given again."""
    return tuple(declarations or ())


def declared_inputs(names: Any) -> tuple[str, ...]:
    return tuple(names or ())
