"""Many problems at once."""

from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from typing import Any

from ..base.errors import Error, InputError, shown
from ..model.amounts import whole
from ..model.result import Result
from .options import options_from
from .plan import Plan
from .planning import posed
from .solving import NO_EXTRAS


def plan_many(
    problems: Iterable[Any], *, executor: Any = None, jobs: int | None = None, **options: Any
) -> list[Plan | Error]:
    """A plan for each (system, mission) or (system, mission, options), in order.

    A problem that fails gives its Error in place of a plan. They run on `jobs` local processes, one a core
    by default, or on `executor`: a Dask client or a concurrent.futures pool. Options are those of plan().
    At Ctrl-C the finished plans are returned, with an Error for each of the others.
    """
    from .dispatch import interrupted, run_jobs
    from .failures import as_error
    from .workers import Job

    if jobs is not None and whole(jobs, "jobs") < 1:
        raise InputError("jobs must be at least 1")
    if not isinstance(problems, Iterable) or not (executor is None or hasattr(executor, "submit")):
        raise InputError("expected a list of problems, and an executor with a submit method")

    def job(problem: Any) -> Job | Error:
        try:
            match problem:
                case [system, mission]:
                    settings = dict(options)
                case [system, mission, Mapping() as own]:
                    settings = options | dict(own)
                case _:
                    raise InputError(
                        f"a problem is (system, mission) or (system, mission, options), not {shown(problem)}"
                    )
            timeout, max_memory = settings.pop("timeout", None), settings.pop("max_memory", None)
            return Job(posed(system, mission, options_from(settings)), timeout, max_memory, NO_EXTRAS)
        except Exception as failure:
            return as_error(failure, "reading the problem")

    problems = list(problems)
    batch = [job(problem) for problem in problems]
    outcomes: list[Result | Error] = []
    with suppress(KeyboardInterrupt), closing(run_jobs(batch, executor, jobs, _log)) as arriving:
        outcomes.extend(arriving)
    outcomes += [left if isinstance(left, Error) else interrupted() for left in batch[len(outcomes) :]]
    return [
        outcome if isinstance(outcome, Error) else Plan(outcome, problem[0])
        for outcome, problem in zip(outcomes, problems, strict=True)
    ]


def _log(message: str) -> None:
    """Not a Python warning, which a filter could turn into an exception that loses the batch."""
    import logging

    logging.getLogger("spot_minviol").warning(message)
