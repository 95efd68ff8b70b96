"""The missions, options and systems that the flags name."""

import os
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import fields
from typing import Any, NamedTuple

from ..base.errors import InputError, located
from ..formats.choices import Choices
from ..formats.files import file_name
from ..formats.kinds import MISSION, by_suffix
from ..formats.missions.contents import Contents
from ..formats.missions.reader import automaton_spec, read_contents, read_formulas, split_reward
from ..model.declarations import merged_signals
from ..model.limits import Limits
from ..model.problem import Options
from ..model.signals import Signal
from ..model.spec import Spec, as_mission
from ..model.system import TransitionSystem
from ..report.progress import watched


def mission_of(arguments: Namespace, default: Sequence[Spec] | None = None) -> tuple[Spec, ...]:
    if not arguments.mission and default is None:
        raise InputError("no mission: give -m FILE, -f FORMULA, -F FILE, -a FILE or --hard FORMULA")
    parts = []
    signals: tuple[Signal, ...] = ()
    for flag, value in arguments.mission:
        parts.append(_contents(flag, value, arguments))
        with located(file_name(value)):  # only to name the file that contradicts an earlier one
            stated = [signal for signal in parts[-1].declared.signals if not signal.is_inferred]
            signals = merged_signals([*signals, *stated])
    if arguments.component is not None and not any(part.is_fret for part in parts):
        raise InputError("--component picks a part of a FRET project, but no -m file is one")
    specs = [spec for part in parts for spec in part.specs]
    if not specs and default is None:
        raise InputError("the mission declares signals, but has no specs; add another -m FILE, or -f FORMULA")
    mission = as_mission(specs or default)
    for part in parts:
        if not part.specs:
            part.declared.add_to(mission)
    return mission


def _contents(flag: str, value: str, arguments: Namespace) -> Contents:
    if flag == "--mission":
        return read_contents(value, arguments.encoding, arguments.component)
    if flag == "--file":
        return Contents(read_formulas(value, arguments.encoding))
    reward, rest = split_reward(value)
    if flag == "--automaton":
        return Contents([automaton_spec(rest, rest, arguments.encoding, reward=reward)])
    if (kind := by_suffix(rest)) and MISSION in kind.holds and os.path.isfile(rest):
        raise InputError(f"{flag} takes a formula; read a mission from a file with -m", rest)
    if flag == "--formula":
        return Contents([Spec(rest, reward)])
    return Contents([Spec(value, hard=True, assume=flag == "--assume")])


def options_of(arguments: Namespace, saved: dict[str, Any] | None = None) -> Options:
    given = {field.name: getattr(arguments, field.name, None) for field in fields(Options)}
    return Options.of(
        (saved or {}) | {"algorithm": "auto"} | {k: v for k, v in given.items() if v is not None}
    )


def system_paths(arguments: Namespace) -> list[str]:
    """Empty for --free."""
    paths = (
        arguments.system
        if isinstance(arguments.system, list)
        else [arguments.system] * bool(arguments.system)
    )
    if arguments.free and paths:
        raise InputError("--free stands for no system, but one is given")
    if arguments.free and any(choices_of(arguments)):
        raise InputError(
            "--initial, --label, --cost and --duration are about a system, and --free stands for none"
        )
    if not arguments.free and not paths:
        if os.isatty(0):
            raise InputError("no system: name a file, pipe one in, or use --free to allow every word")
        paths = ["-"]
    files = [
        split_reward(value)[1] if flag == "--automaton" else value
        for flag, value in arguments.mission
        if flag not in ("--formula", "--hard", "--assume")
    ]
    files += [*paths, getattr(arguments, "plan", None) or ""]
    if arguments.html:
        _require_replaceable(arguments.html, files, arguments.encoding)
    if files.count("-") > 1:
        raise InputError("standard input can be read only once; name the system's file, or use --free")
    return paths


def _require_replaceable(report: str, inputs: list[str], encoding: str | None) -> None:
    """The maps and automata that inputs refer to are known by their content, before any is read."""
    from ..formats.recognition import looks_like_input

    if report == "-":
        raise InputError("--html needs the name of a file")
    if any(_is_same_file(report, path) for path in inputs if path):
        raise InputError("the report would replace this input file", report)
    if looks_like_input(report, encoding):
        raise InputError(
            "the report would replace what looks like a system, a mission or a saved plan; "
            "give --html another name",
            report,
        )


def _is_same_file(report: str, path: str) -> bool:
    with suppress(OSError):
        if os.path.isfile(report) and os.path.samestat(os.stat(report), os.stat(0 if path == "-" else path)):
            return True
    return os.path.realpath(report) == os.path.realpath(path)


def choices_of(arguments: Namespace) -> Choices:
    return Choices(arguments.label, arguments.cost, arguments.initial, duration=arguments.duration)


class Loaded(NamedTuple):
    file: str
    system: TransitionSystem | InputError | None
    timeout: float | None  # what building it has left


def shows_progress(arguments: Namespace) -> bool:
    """The display redraws its line, which would garble the log."""
    return not arguments.verbose


def one_system(path: str | None, arguments: Namespace) -> tuple[TransitionSystem | None, float | None]:
    """The system, and what building it has left of the timeout."""
    from ..formats.systems import read_system

    if path is None:
        return None, arguments.timeout
    with watched(None, None, shows_progress(arguments)) as limits, limits.fatal("building the system"):
        limits.defer(arguments.timeout, arguments.max_memory)
        system = read_system(path, arguments.encoding, choices_of(arguments), limits)
        return system, _timeout_left(arguments, limits)


def each_system(path: str | None, arguments: Namespace) -> Iterator[Loaded]:
    if path is None:
        yield Loaded("", None, arguments.timeout)
        return
    from ..formats.systems import read_systems

    with ExitStack() as display:
        limits = display.enter_context(watched(None, None, shows_progress(arguments)))
        limits.defer(arguments.timeout, arguments.max_memory)
        with limits.fatal("building the system"):
            for system in read_systems(path, arguments.encoding, choices_of(arguments), limits):
                display.close()  # the search has one of its own
                limits.silence()
                yield Loaded(file_name(path), system, _timeout_left(arguments, limits))


def _timeout_left(arguments: Namespace, limits: Limits) -> float | None:
    if arguments.timeout is None:
        return None
    return max(0.0, float(arguments.timeout) - limits.building_seconds)


def values_of(arguments: Namespace) -> dict[str, Any]:
    """They stay text here, since only the system knows their kinds."""
    pairs = [pair.partition("=") for given in arguments.values or () for pair in given.split(",")]
    if not all(equals for _, equals, _ in pairs):
        raise InputError("--values takes NAME=VALUE, as in battery=12,load=none")
    return {name.strip(): value.strip() for name, _, value in pairs}
