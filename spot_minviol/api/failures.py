"""Whatever goes wrong with one problem of a batch becomes that problem's Error."""

from ..base.errors import Error
from ..model.limits import Stop


def as_error(failure: Exception, activity: str) -> Error:
    """`activity` completes 'while …'."""
    if isinstance(failure, Error):
        return failure
    if isinstance(failure, MemoryError | Stop):
        return Error(f"memory ran out while {activity}")
    error = Error(f"unexpected failure while {activity}: {one_line(failure)}")
    error.__cause__ = failure
    return error


def one_line(failure: BaseException) -> str:
    cause = " ".join(str(failure).split())
    return type(failure).__name__ + (f": {cause[:300]}" if cause else "")
