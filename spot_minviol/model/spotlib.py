"""Imports Spot and its BDD library, or says what to install."""

_ADVICE = (
    "Run `pip install spottl` (Linux x86-64), or install Spot with conda or from source. "
    "The PyPI packages named `spot` and `buddy` are unrelated: uninstall them first."
)

try:
    import spot
except Exception as error:  # the unrelated package fails in ways of its own
    raise ImportError(f"spot_minviol needs Spot, which failed to import ({error}). {_ADVICE}") from None
if not hasattr(spot, "twa_graph"):
    raise ImportError(f"spot_minviol needs Spot, but {spot!r} is something else. {_ADVICE}")

import buddy  # noqa: E402  (Spot makes it importable)

__all__ = ["buddy", "spot"]
