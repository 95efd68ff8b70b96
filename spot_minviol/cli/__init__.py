"""The spot-minviol command."""

import gc


def run() -> int:
    """For a process of its own. Modules are no garbage, so the collector never visits them."""
    gc.disable()
    from ..api.failures import as_error
    from .printer import ERROR, complain
    from .running import run_command_line

    gc.freeze()
    gc.enable()
    try:
        return run_command_line(None)
    except Exception as failure:
        # Python's own status for it would be 1, which says that no plan exists.
        complain(as_error(failure, "running the command"))
        return ERROR


def main(argv: list[str] | None = None) -> int:
    from .running import run_command_line

    return run_command_line(argv)
