"""Imports Spot and its BDD library, or says what to install."""

import gc
import os
import sys
from typing import NoReturn

_ADVICE = (
    "Run `pip install spottl` (Linux x86-64), or install Spot with conda or from source. "
    "The PyPI packages named `spot` and `buddy` are unrelated: uninstall them first."
)


def _refuse(problem: str) -> NoReturn:
    message = f"spot_minviol needs Spot, {problem}. {_ADVICE}"
    # The command imports the package before any code of its own runs.
    if sys.argv and os.path.basename(sys.argv[0]) == "spot-minviol":
        print(f"spot-minviol: {message}", file=sys.stderr)
        sys.exit(2)
    raise ImportError(message) from None


# Spot defines thousands of functions, among which the collector would find no garbage.
_was_collecting = gc.isenabled()
gc.disable()
try:
    import spot
except Exception as error:  # the unrelated package fails in ways of its own
    _refuse(f"which failed to import ({error})")
finally:
    if _was_collecting:
        gc.enable()
if not hasattr(spot, "twa_graph"):
    _refuse(f"but {spot!r} is something else")

import buddy  # noqa: E402  (Spot makes it importable)

__all__ = ["buddy", "spot"]
