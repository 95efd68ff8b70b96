"""Prints results as they arrive, and works out the exit status."""

import sys
from argparse import Namespace

from ..base.errors import Error
from ..formats.controls import printable
from ..formats.files import require_writable, write_whole
from ..model.result import Result
from ..report.stats import require_valid, to_stats

PROVEN, NO_PLAN, ERROR, LIMIT = 0, 1, 2, 3
_GRAVITY = (PROVEN, NO_PLAN, LIMIT, ERROR)


def complain(cause: object) -> None:
    print("spot-minviol:", "\n".join(map(printable, str(cause).split("\n"))), file=sys.stderr, flush=True)


def warn(message: object, *_origin: object) -> None:
    """It can stand in for warnings.showwarning."""
    complain(f"warning: {message}")


class Printer:
    def __init__(self, arguments: Namespace) -> None:
        self._arguments, self._status, self._printed = arguments, PROVEN, 0
        self._for_report: list[tuple[str, Result | Error]] = []
        if arguments.stats is not None:
            require_valid(arguments.stats, arguments.command == "synthesize")
        if arguments.html is not None:
            require_writable(arguments.html)

    def add(self, file: str, outcome: Result | Error) -> None:
        arguments, title = self._arguments, file
        if isinstance(outcome, Error):
            status = ERROR
            self._keep(title, outcome)
            complain(outcome)
        else:
            should_be_best = outcome.role in ("best", "strategy")
            unproven = outcome.stopped_by or (should_be_best and outcome.status in ("feasible", "unknown"))
            status = LIMIT if unproven else NO_PLAN if outcome.status == "infeasible" else PROVEN
            title = outcome.problem.system.title or file
            text = self._text(file, title, outcome)
            self._printed += 1
            self._keep(title, outcome)  # first, so that a closed pipe does not cost the report
            print(text, flush=True)
            if arguments.stats is not None or arguments.format in ("hoa", "dot"):
                for warning in outcome.warnings:
                    warn(f"{file}: {warning}" if file else warning)
        self._status = max(self._status, status, key=_GRAVITY.index)

    def _keep(self, title: str, outcome: Result | Error) -> None:
        if self._arguments.html is not None:
            self._for_report.append((title, outcome))

    def finish(self) -> int:
        # A run that planned nothing must not replace an earlier report.
        if self._for_report and self._printed:
            from ..report.page import Entry, to_html

            write_whole(self._arguments.html, to_html([Entry(*entry) for entry in self._for_report]))
        return self._status

    def _text(self, file: str, title: str, result: Result) -> str:
        arguments = self._arguments
        every_plan = (result, *(result.alternatives or ()))
        if arguments.stats is not None:
            return "\n".join(to_stats(plan, arguments.stats, file) for plan in every_plan)
        from ..report.output import formatted

        if arguments.format in ("hoa", "dot"):
            return "\n".join(formatted(plan, arguments.format) for plan in every_plan)
        text = formatted(result, arguments.format)
        several = self._printed or (isinstance(arguments.system, list) and len(arguments.system) > 1)
        if arguments.format == "text" and (several or result.problem.system.title):
            return "\n" * bool(self._printed) + f"== {printable(title)} ==\n{text}"
        return text
