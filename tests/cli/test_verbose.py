"""--verbose prints the package's log. A line of the tests' own stands in for the engine's."""

import logging
import os
import subprocess
import sys

import pytest

from spot_minviol.cli import main
from spot_minviol.model.limits import Limits
from spot_minviol.report import progress

from conftest import DEPOT

LOGGER = logging.getLogger("spot_minviol")
LINE = "100% of \\x1b[2J\\nrooms"


@pytest.fixture
def logged_polls(monkeypatch):
    poll = Limits.poll

    def logged(*arguments, **settings):
        LOGGER.info("100%% of %s", "\x1b[2J\nrooms")
        LOGGER.info("process %d", os.getpid())
        LOGGER.debug("too fine")
        return poll(*arguments, **settings)

    monkeypatch.setattr(Limits, "poll", logged)


@pytest.fixture(params=["plan", "check", "replan"])
def words(request, cli, tmp_path):
    saved = tmp_path / "plan.json"
    saved.write_text(cli("plan", DEPOT, "-f", "GF stock", "--json").out)
    rest = {
        "plan": ["-f", "GF stock"],
        "check": ["--plan", saved, "-f", "G !stock", "--explain"],
        "replan": ["--plan", saved, "--after", 1],
    }
    return [request.param, DEPOT, *rest[request.param]]


def test_lines_are_bare_and_safe_and_end_with_the_command(cli, words, logged_polls):
    before = LOGGER.level, list(LOGGER.handlers)
    verbose = cli(*words, "--verbose")
    assert LINE in verbose.err.splitlines()
    assert "too fine" not in verbose.err
    assert (LOGGER.level, LOGGER.handlers) == before
    quiet = cli(*words)
    assert (quiet.code, quiet.out, quiet.err) == (0, verbose.out, "")


def test_the_progress_display_is_off(cli, words, monkeypatch):
    shown = []
    monkeypatch.setattr(progress, "_in_notebook", lambda: True)
    monkeypatch.setattr(progress.Display, "show", shown.append)
    assert cli(*words, "--verbose").code == 0
    assert not shown
    cli(*words)
    assert shown


def test_local_workers_log_too(logged_polls, capfd):
    assert main(["plan", str(DEPOT), str(DEPOT), "-f", "GF stock", "--jobs", "2", "--verbose"]) == 0
    processes = {line for line in capfd.readouterr().err.splitlines() if line.startswith("process ")}
    assert processes - {f"process {os.getpid()}"}


def test_a_cluster_is_refused(cli):
    run = cli("plan", DEPOT, "-f", "GF stock", "--scheduler", "inproc://unused", "--verbose")
    assert (run.code, run.out) == (2, "")
    assert "--verbose cannot show the log of a Dask cluster" in run.err


def test_logging_is_not_imported_at_start_up():
    program = "import sys, spot_minviol.cli; print('logging' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
