import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from spot_minviol.cli import main

pytest.register_assert_rewrite("oracles")
ROOT = Path(__file__).parents[1]


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture(params=["auto", "ndfs"])
def algorithm(request):
    return request.param


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def cli(capsys):
    """The command, in this process."""

    def cli(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return Run(code, *capsys.readouterr())

    return cli


def command(*words):
    return [sys.executable, "-m", "spot_minviol", *map(str, words)]


def run_command(*words, stdin=b"", **settings):
    done = subprocess.run(command(*words), input=stdin, capture_output=True, timeout=120, **settings)
    return Run(done.returncode, done.stdout.decode(), done.stderr.decode())


DEPOT = ROOT / "examples/depot/depot.toml"
DEPOT_MISSION = ROOT / "examples/depot/mission.toml"
