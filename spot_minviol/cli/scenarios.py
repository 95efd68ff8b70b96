"""The systems that `plan` is given, each posed with the mission and solved, here or by workers."""

from argparse import Namespace
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from typing import Any, NamedTuple

from ..api.failures import as_error, one_line
from ..api.solving import Extras, solve, without_a_system
from ..base.errors import Error, InputError, shown
from ..formats.files import file_name
from ..model.limits import NotBuilt
from ..model.problem import Options, Problem, pose
from ..model.result import Result
from ..model.spec import Spec
from ..model.system import TransitionSystem
from ..report.progress import watched
from .inputs import Loaded, each_system, shows_progress
from .printer import complain


class Scenario(NamedTuple):
    file: str
    problem: Problem | Error
    subject: str | None = None  # which system of a stream it is
    timeout: float | None = None  # what building the system has left of it


Outcomes = Generator[tuple[Scenario, Result | Error], None, None]


def outcomes_of(
    paths: list[str], specs: tuple[Spec, ...], options: Options, extras: Extras, arguments: Namespace
) -> Generator[tuple[str, Result | Error], None, None]:
    """In order, each with its file."""
    solver = _elsewhere if arguments.jobs or arguments.scheduler else _here
    with closing(solver(_scenarios(paths, specs, options, arguments), extras, arguments)) as outcomes:
        for scenario, outcome in outcomes:
            if isinstance(scenario.problem, NotBuilt):
                outcome = without_a_system(specs, options, scenario.problem)
            elif scenario.subject and isinstance(outcome, InputError):
                _name_subject(outcome, scenario.subject, scenario.file)
            yield scenario.file, outcome


def _scenarios(
    paths: list[str], specs: tuple[Spec, ...], options: Options, arguments: Namespace
) -> Iterator[Scenario]:
    sources: list[str | None] = [*paths] or [None]
    for path in sources:
        try:
            for number, loaded in enumerate(each_system(path, arguments), 1):
                subject = _subject(loaded.file, number, loaded.system)
                yield Scenario(loaded.file, _posed(loaded, specs, options), subject, loaded.timeout)
        except NotBuilt as stop:
            yield Scenario(file_name(path), stop)
        except Exception as failure:
            yield Scenario(path or "", as_error(failure, f"reading {path}"))


def _posed(loaded: Loaded, specs: tuple[Spec, ...], options: Options) -> Problem | Error:
    if isinstance(loaded.system, Error):
        return loaded.system
    try:
        return pose(loaded.system, specs, options)
    except InputError as error:
        error.file = error.file or loaded.file or None
        return error
    except Exception as failure:
        return as_error(failure, f"reading {loaded.file or 'the mission'}")


def _subject(file: str, number: int, system: TransitionSystem | Error | None) -> str | None:
    """Which system of a stream this is. An error in reading one has its line instead."""
    if not isinstance(system, TransitionSystem):
        return None
    if system.title:
        return f"system {number} ({shown(system.title)})"
    return f"system {number}" if number > 1 or file == file_name("-") else None


def _name_subject(error: InputError, subject: str, file: str) -> None:
    if error.file in (None, file):
        error.cause = f"{subject}: {error.cause}"
    else:  # its place is in the mission
        error.cause = f"{subject} of {file}: {error.cause}"


def _here(scenarios: Iterator[Scenario], extras: Extras, arguments: Namespace) -> Outcomes:
    for scenario in scenarios:
        if isinstance(scenario.problem, Error):
            yield scenario, scenario.problem
            continue
        outcome: Result | Error
        try:
            with watched(scenario.timeout, arguments.max_memory, shows_progress(arguments)) as limits:
                outcome = solve(scenario.problem, limits, extras)
        except Exception as failure:
            outcome = as_error(failure, "planning")
        yield scenario, outcome
        if isinstance(outcome, Result) and outcome.stopped_by == "interrupt":
            return


def _elsewhere(scenarios: Iterator[Scenario], extras: Extras, arguments: Namespace) -> Outcomes:
    from ..api.dispatch import read_ahead, run_jobs
    from ..api.workers import Job

    under_way: deque[Scenario] = deque()

    def jobs() -> Iterator[Job | Error]:
        for scenario in scenarios:
            under_way.append(scenario)
            if isinstance(scenario.problem, Error):
                yield scenario.problem
            else:
                yield Job(scenario.problem, scenario.timeout, arguments.max_memory, extras)

    with ExitStack() as stack:
        client = _dask_client(arguments.scheduler, stack) if arguments.scheduler else None
        outcomes = run_jobs(read_ahead(jobs()), client, arguments.jobs, complain)
        for outcome in stack.enter_context(closing(outcomes)):
            yield under_way.popleft(), outcome


def _dask_client(address: str, stack: ExitStack) -> Any:
    import logging

    try:
        from distributed import Client
    except ImportError:
        raise Error("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    # Dask logs tracebacks for failures that the command reports in a line.
    stack.callback(logging.disable, logging.root.manager.disable)
    logging.disable()
    try:
        client = Client(address, timeout=10)
    except Exception as failure:
        raise InputError(f"cannot reach the Dask scheduler {address}: {one_line(failure)}") from None

    def close() -> None:
        with suppress(Exception):
            client.close()

    stack.callback(close)
    return client
