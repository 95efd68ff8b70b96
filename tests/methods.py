"""Switches the engine's methods off, and reads from its log which of them took part."""

import logging
from collections import Counter
from contextlib import contextmanager

from spot_minviol.search import portfolio
from spot_minviol.search.workspace import Workspace

STAGES = [name for name, value in vars(portfolio).items() if isinstance(value, portfolio.Stage)]


def class_of(row):
    return row.method.split(":")[1]


ROWS = {class_of(row): row for name in STAGES for row in getattr(portfolio, name).rows}


def switch_off(monkeypatch, *classes):
    """Takes the rows with these class names out of every stage."""
    assert set(classes) <= ROWS.keys()
    for name in STAGES:
        stage = getattr(portfolio, name)
        rows = tuple(row for row in stage.rows if class_of(row) not in classes)
        monkeypatch.setattr(portfolio, name, stage._replace(rows=rows))


def translate_first(monkeypatch):
    """Some methods see only the automata that their rivals have had made."""
    run = Workspace.run

    def translate_and_run(workspace, *arguments):
        workspace.whole_product()
        return run(workspace, *arguments)

    monkeypatch.setattr(Workspace, "run", translate_and_run)


def set_first_slice(monkeypatch, units):
    """Of the stage that chooses the specs."""
    pace = portfolio.CHOOSE.pace._replace(first_slice=units)
    monkeypatch.setattr(portfolio, "CHOOSE", portfolio.CHOOSE._replace(pace=pace))


def tune(monkeypatch, module, **values):
    monkeypatch.setattr(module, "TUNING", module.TUNING._replace(**values))


class Log(logging.Handler):
    def __init__(self):
        super().__init__()
        self.turns = Counter()  # summaries in which each method had a turn
        self.found = Counter()  # what it found or proved
        self.lines = []

    @property
    def found_by_sat(self):
        return self.found["unsatisfiable cores"] + self.found["IC3"] + self.found["bounded model checking"]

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
