"""Picks the sentences for a result: a plan keeps specs, and a strategy guarantees them."""

from ..model.result import Result
from . import sentences
from .book import Book


def verdict(result: Result, book: Book) -> list[str]:
    if result.role != "strategy":
        return sentences.verdict(result, book)
    from . import guarantees

    return guarantees.verdict(result, book)


def outcome(result: Result, index: int) -> str:
    if result.role != "strategy" or result.score is None:
        return sentences.outcome(result, index)
    from . import guarantees

    return guarantees.outcome(result, index)


def reasons(result: Result, index: int, book: Book, lists_conflict: bool = True) -> list[str]:
    if result.role != "strategy":
        return sentences.reasons(result, index, book, lists_conflict)
    from . import guarantees

    return guarantees.reasons(result, index, book, lists_conflict)
