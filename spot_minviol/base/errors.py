"""The errors that users see."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class Error(Exception):
    """The base of every error that spot_minviol raises."""


class InputError(Error, ValueError):
    """A file, formula or argument is wrong. `file` and `line` say where, when known."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class UnsupportedError(InputError):
    """The input is valid, but asks for something that cannot be done."""


@contextmanager
def located(file: str | None, line: int | None = None, subject: str | None = None) -> Iterator[None]:
    """Gives a place to the input errors that have none yet."""
    try:
        yield
    except InputError as error:
        if error.file is None:
            error.file, error.line = file, error.line or line
            error.cause = f"{subject}: {error.cause}" if subject else error.cause
        raise


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    try:
        text = repr(value) if isinstance(value, str) else re.sub(r"Decimal\('(.*?)'\)", r"\1", str(value))
    except ValueError:
        return "a huge number"
    return text if len(text) <= 80 else f"{text[:60]}…{text[-10:]}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """'; did you mean …?' with the nearest known word, or nothing."""
    from difflib import get_close_matches

    spellings = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold()[:200], spellings, n=1)
    return f"; did you mean {shown(spellings[near[0]])}?" if near else ""


def require_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{what} must be {' or '.join(map(repr, choices))}, not {shown(value)}")
