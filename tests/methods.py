"""Switches the engine's methods off, and reads from its log which of them took part."""

import logging
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace

from spot_minviol.search import portfolio

STAGES = [name for name, value in vars(portfolio).items() if isinstance(value, portfolio.Stage)]


def switch_off(monkeypatch, *classes):
    """Takes the rows with these class names out of every stage."""
    known = {row.method.split(":")[1] for name in STAGES for row in getattr(portfolio, name).rows}
    assert known.issuperset(classes)
    for name in STAGES:
        stage = getattr(portfolio, name)
        rows = tuple(row for row in stage.rows if row.method.split(":")[1] not in classes)
        monkeypatch.setattr(portfolio, name, replace(stage, rows=rows))


def tune(monkeypatch, module, **values):
    monkeypatch.setattr(module, "TUNING", replace(module.TUNING, **values))


class Log(logging.Handler):
    def __init__(self):
        super().__init__()
        self.turns = Counter()  # summaries in which each method had a turn
        self.found = Counter()  # what it found or proved
        self.lines = []

    def emit(self, record):
        self.lines.append(record.getMessage())
        if hasattr(record, "method"):
            self.turns[record.method] += 1
            self.found[record.method] += len(record.findings)


@contextmanager
def logged():
    logger, log = logging.getLogger("spot_minviol"), Log()
    level = logger.level
    logger.setLevel(logging.DEBUG)
    logger.addHandler(log)
    try:
        yield log
    finally:
        logger.removeHandler(log)
        logger.setLevel(level)
