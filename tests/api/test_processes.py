"""Child processes: where they can be started, what they may use, and when they end."""

import mmap
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from spot_minviol.automata.isolation import isolated
from spot_minviol.base.errors import InputError
from spot_minviol.model.limits import Limits, Stop

from conftest import command

PIPES = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | {"bufsize": 0}
ENDLESS_TRANSLATION = "G(a -> {1[*40];b}!)"
MIB = 2**20
# PSL is always translated in a child.
PLANNING = """
import errno, multiprocessing, os, signal, threading
import spot_minviol as mv

def both():
    batch = mv.plan_many([(None, [mv.Spec("{a;b;c}", n)]) for n in (3, 4)], jobs=2)
    print(mv.plan(None, [mv.Spec("{a;b}", 2)]).reward, *(plan.reward for plan in batch), flush=True)

def refuse(*_):
    raise refusal
"""
SETTINGS = {
    "a pool's worker": "with multiprocessing.get_context('fork').Pool(1) as pool: pool.apply(both)",
    "SIGCHLD ignored": "signal.signal(signal.SIGCHLD, signal.SIG_IGN); both()",
    "no waitid": "del os.waitid; both()",
    "a late thread": "threading.Thread(target=lambda: (threading.main_thread().join(), both())).start()",
    "shutdown": "refusal = RuntimeError(); os.fork = threading.Thread.start = refuse; both()",
    "no more processes": "refusal = OSError(errno.EAGAIN, ''); os.fork = refuse; both()",
}


def loop(name):
    return f'HOA: v1 name: "{name}" Start: 0 AP: 1 "a" Acceptance: 0 t --BODY-- State: [t] 0 0 --END--\n'


def until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def children(pid):
    found = subprocess.run(["grep", "-ls", f"^PPid:.{pid}$", *Path("/proc").glob("[0-9]*/status")], **PIPES)
    return [int(line.split(b"/")[2]) for line in found.stdout.splitlines()]


def start(words):
    def as_from_a_shell():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        os.setpgrp()

    return subprocess.Popen(words, preexec_fn=as_from_a_shell, **PIPES)


@pytest.mark.parametrize("setting", SETTINGS)
def test_planning_works_in_any_setting(setting):
    done = subprocess.run([sys.executable, "-c", PLANNING + SETTINGS[setting]], timeout=60, **PIPES)
    assert (done.stdout, done.stderr) == (b"2 3 4\n", b"")


@pytest.mark.parametrize("on_sigchld", [signal.SIG_DFL, signal.SIG_IGN])
def test_a_crash_is_an_error_and_leaves_nothing_open(on_sigchld):
    previous, files = signal.signal(signal.SIGCHLD, on_sigchld), os.listdir("/proc/self/fd")
    try:
        with pytest.raises(InputError, match="Spot could not count: it crashed"):
            isolated(lambda: os.kill(os.getpid(), signal.SIGKILL), "count", Limits())
    finally:
        signal.signal(signal.SIGCHLD, previous)
    assert len(os.listdir("/proc/self/fd")) <= len(files)


def holding(size, seconds):
    def call():
        held = b"x" * size
        time.sleep(seconds)
        return len(held)

    return call


def test_the_limits_hold_while_a_child_runs():
    with pytest.raises(Stop, match="timeout"):
        isolated(holding(0, 60), "wait", Limits(timeout=0.1))
    limits = Limits(max_memory=100 * MIB)
    assert isolated(holding(60 * MIB, 0.2), "wait", limits) == 60 * MIB
    # Fresh pages, where the allocator might reuse some that this process already holds.
    ours = mmap.mmap(-1, 60 * MIB, mmap.MAP_PRIVATE)
    ours.write(bytes(60 * MIB))
    assert isolated(holding(MIB, 0.2), "wait", limits) == MIB
    with pytest.raises(Stop, match="max_memory"):
        isolated(holding(60 * MIB, 60), "wait", limits)

    def overwrite():
        ours[::4096] = bytes(len(ours) // 4096)
        time.sleep(60)

    with pytest.raises(Stop, match="max_memory"):
        isolated(overwrite, "wait", limits)


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_workers_and_their_children_die_with_the_command(ending):
    process = start(command("plan", "--free", "-f", ENDLESS_TRANSLATION, "--jobs", 1, "--timeout", 90))
    [worker] = until(lambda: children(process.pid))
    until(lambda: children(worker))
    process.send_signal(ending)
    # Any survivor would hold the output open.
    assert (*process.communicate(timeout=60), process.returncode) == (b"", b"", -ending)


def test_workers_die_with_their_parent_where_the_kernel_does_not_see_to_it():
    code = """
import os, signal, sys
from spot_minviol.base.children import Child
sys.platform = "darwin"
Child(bytes)
os.kill(os.getpid(), signal.SIGKILL)
"""
    done = subprocess.run([sys.executable, "-c", code], timeout=60, **PIPES)
    assert (done.returncode, done.stderr) == (-signal.SIGKILL, b"")


def test_ctrl_c_with_workers_loses_no_finished_result(tmp_path):
    # Two workers: while "stuck" holds one, the other reaches "last" only after it has answered "second".
    code = f"""
import os, sys, time
from spot_minviol.api import workers
from spot_minviol.cli import run

def solve(problem, *rest, solve=workers.solve):
    if problem.system.title == "last":
        open({str(tmp_path / "reached")!r}, "w").close()
    if problem.system.title in ("stuck", "last"):
        time.sleep(90)
    return solve(problem, *rest)

workers.solve = solve
sys.exit(run())
"""
    report = tmp_path / "report.html"
    words = ["plan", "-f", "F a", "--jobs", "2", "--stats", "%M", "--html", report]
    process = start([sys.executable, "-c", code, *words])
    process.stdin.write("".join(map(loop, ["alpha", "stuck", "second", "last"])).encode())
    until((tmp_path / "reached").exists)
    assert process.stdout.readline() == b"alpha\n"
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(60) == 130
    assert process.communicate(timeout=60) == (
        b"second\n",
        b"spot-minviol: interrupted before this problem was finished\n",
    )
    assert all(name in report.read_text() for name in ("alpha", "second"))


def test_ctrl_c_while_waiting_for_input_writes_the_report(tmp_path):
    process = start(command("plan", "-f", "F a", "--stats", "%M", "--html", tmp_path / "report.html"))
    process.stdin.write(loop("alpha").encode())
    assert process.stdout.readline() == b"alpha\n"
    until(lambda: Path(f"/proc/{process.pid}/stat").read_text().rpartition(") ")[2].startswith("S"))
    process.send_signal(signal.SIGINT)
    assert process.wait(60) == 130
    assert process.communicate(timeout=60) == (b"", b"")
    assert "alpha" in (tmp_path / "report.html").read_text()
