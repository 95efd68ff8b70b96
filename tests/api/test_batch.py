"""Many problems, on local processes and on a Dask cluster on loopback."""

import multiprocessing
import os
import signal
import subprocess
import threading
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest
import spot
from distributed import Client, LocalCluster

import spot_minviol as mv
from spot_minviol.api import workers
from spot_minviol.cli import commands, printer, scenarios
from spot_minviol.cli import run as run_as_program

from conftest import DEPOT, DEPOT_MISSION, command, run_command

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None}
LOOP = b'HOA: v1 Start: 0 AP: 1 "a" Acceptance: 0 t --BODY-- State: [0] 0 0 --END--\n'


class Fatal:
    """A state name that kills the worker which reads it: always, or only while `fuse` exists."""

    def __init__(self, fuse=None):
        self.home, self.fuse = os.getpid(), fuse

    def __hash__(self):
        return 0

    def __setstate__(self, state):
        vars(self).update(state)
        if os.getpid() != self.home and (self.fuse is None or os.path.exists(self.fuse)):
            if self.fuse:
                os.unlink(self.fuse)
            os.kill(os.getpid(), signal.SIGKILL)


class Unreadable:
    def __reduce__(self):
        return int, ("not a number",)


def problem_at(name):
    return mv.System.explore(name, lambda state: [state], lambda state: ["a"]), [mv.Spec("G a", 99)]


def fatal_problem(fuse=None):
    return problem_at(Fatal(fuse))


def good_problems(count):
    return [
        (spot.translate("GF a"), [mv.Spec("F a", n), mv.Spec(spot.translate("G !a"))]) for n in range(count)
    ]


def rewards(outcomes):
    return [type(outcome) if isinstance(outcome, mv.Error) else outcome.reward for outcome in outcomes]


def test_results_keep_their_order_and_errors_their_place():
    problems = [
        *good_problems(3),
        (None, ["F ("]),
        7,
        (None, [mv.Spec("F a", penalty=1)]),
        (None, ["X 0"], {"finite": True}),
    ]
    outcomes = mv.plan_many(problems, jobs=2, timeout=60)
    assert rewards(outcomes) == [0, 1, 2, mv.InputError, mv.InputError, mv.InputError, 1]
    assert outcomes[1].run.replay(spot.ostringstream())


@pytest.mark.parametrize("own_pool", [False, True])
def test_a_dead_worker_loses_no_other_result(own_pool):
    problems = [*good_problems(2), fatal_problem(), *good_problems(4)]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        outcomes = mv.plan_many(problems, executor=pool if own_pool else None)
    assert rewards(outcomes) == [0, 1, mv.Error, 0, 1, 2, 3]


def test_dask_survives_a_killed_worker(write):
    fuse = write("fuse", "")
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as cluster, Client(cluster) as client:
        outcomes = mv.plan_many(
            [*good_problems(3), fatal_problem(str(fuse)), *good_problems(3)], executor=client
        )
        run = run_command(
            "plan",
            DEPOT,
            DEPOT,
            "-m",
            DEPOT_MISSION,
            "--stats",
            "%r",
            "--scheduler",
            cluster.scheduler_address,
        )
    assert not fuse.exists()
    assert rewards(outcomes) == [0, 1, 2, 99, 0, 1, 2]
    assert (run.code, run.out) == (0, "8\n8\n")


def test_a_worker_started_while_spot_reads_a_file_blocks_nothing(write):
    claim = write("n.never", spot.translate("GF home", "buchi", "sbacc").to_str("spin"))
    for _ in range(4):
        run = run_command("plan", DEPOT, claim, DEPOT, claim, "-f", "F home", "--jobs", 4, "--stats", "%r")
        assert (run.code, run.out) == (0, "1\n" * 4)


def broken_mission():
    yield "F a"
    raise LookupError("no more")


def failing_once(function):
    calls = []

    def replacement(*arguments):
        calls.append(arguments)
        if len(calls) == 1:
            raise RuntimeError("out of\norder")
        return function(*arguments)

    return replacement


def test_any_exception_is_the_error_of_its_problem(monkeypatch):
    monkeypatch.setattr(workers, "solve", failing_once(workers.solve))
    bad = [(None, ["F a"]), (None, broken_mission()), problem_at(threading.Lock()), problem_at(Unreadable())]
    outcomes = mv.plan_many([*bad, *good_problems(3)], jobs=1)
    assert rewards(outcomes[4:]) == [0, 1, 2]
    assert str(outcomes[0]) == "unexpected failure while planning: RuntimeError: out of order"
    assert all(isinstance(outcome, mv.Error) for outcome in outcomes[:4])
    assert ["lock" in str(outcomes[2]), "not a number" in str(outcomes[3])] == [True, True]


@pytest.mark.parametrize(
    "place", [(scenarios, "each_system"), (scenarios, "pose"), (scenarios, "solve"), (printer, "to_stats")]
)
def test_any_exception_leaves_the_stream_running(place, monkeypatch, cli):
    monkeypatch.setattr(*place, failing_once(getattr(*place)))
    run = cli("plan", DEPOT, DEPOT, "-m", DEPOT_MISSION, "--stats", "%r")
    assert (run.code, run.out) == (2, "8\n")
    assert run.err.endswith("RuntimeError: out of order\n")


def test_an_unexpected_failure_does_not_claim_that_no_plan_exists(monkeypatch, capsys):
    monkeypatch.setattr(commands, "mission_of", failing_once(commands.mission_of))
    monkeypatch.setattr("sys.argv", ["spot-minviol", "plan", "--free", "-f", "F a"])
    monkeypatch.setattr("gc.freeze", lambda: None)
    assert run_as_program() == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_problems_larger_than_a_pipe_and_more_than_are_handed_out_at_once():
    outcomes = mv.plan_many([problem_at("x" * 2**22), *good_problems(300)], jobs=2)
    assert rewards(outcomes) == [99, 0, *range(1, 300)]


def test_a_closed_executor_leaves_the_work_to_local_processes(caplog):
    with ThreadPoolExecutor(1) as pool:
        pass
    assert rewards(mv.plan_many(good_problems(3), executor=pool)) == [0, 1, 2]
    assert [message[:16] for message in caplog.messages] == ["planning locally"]


def test_ctrl_c_returns_the_finished_plans():
    class Stalling:
        """It finishes every other job, and is interrupted at the fifth."""

        def __init__(self):
            self.futures = []

        def submit(self, function, job):
            self.futures.append(future := Future())
            if len(self.futures) % 2 == 0:
                future.set_result(function(job))
            if len(self.futures) == 5:
                signal.raise_signal(signal.SIGINT)
            return future

    previous, pool = signal.signal(signal.SIGINT, signal.default_int_handler), Stalling()
    outcomes = mv.plan_many([*good_problems(6), (None, ["F ("])], executor=pool)
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler
    assert rewards(outcomes) == [mv.Error, 1, mv.Error, 3, mv.Error, mv.Error, mv.InputError]
    assert str(outcomes[0]) == "interrupted before this problem was finished"
    assert [future.cancelled() for future in pool.futures] == [True, False, True, False, True]


def test_dask_blames_only_the_bad_problems():
    import dask

    problems = [problem_at(threading.Lock()), fatal_problem(), *good_problems(3)]
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        LocalCluster(n_workers=1, threads_per_worker=2, **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        assert rewards(mv.plan_many(problems, executor=client)) == [mv.Error, mv.Error, 0, 1, 2]


def test_a_lost_scheduler_loses_no_result(tmp_path):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    report = tmp_path / "report.html"
    with LocalCluster(n_workers=1, processes=False, protocol="tcp", **LOOPBACK) as cluster:
        words = ["plan", "-f", "3:F a", "--stats", "%r", "--html", report, "--scheduler"]
        refused = run_command(*words, cluster.scheduler_address.replace("tcp:", "tls:"), stdin=LOOP)
        process = subprocess.Popen(command(*words, cluster.scheduler_address), bufsize=0, **pipes)
        process.stdin.write(LOOP)
        assert process.stdout.readline() == b"3\n"
    out, err = process.communicate(LOOP * 2, timeout=120)
    assert (process.returncode, out, err.count(b"\n")) == (0, b"3\n3\n", 1)
    assert err.startswith(b"spot-minviol: planning locally")
    assert report.exists()
    assert (refused.code, refused.err.count("\n")) == (2, 1)
    assert refused.err.startswith("spot-minviol: cannot reach the Dask scheduler tls://127.0.0.1")
