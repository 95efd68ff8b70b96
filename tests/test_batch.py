"""Many problems, on local processes and on a Dask cluster on loopback."""

import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor

import pytest
import spot
from distributed import Client, LocalCluster

import spot_minviol as mv

from conftest import DEPOT, DEPOT_MISSION, run_command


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


def fatal_problem(fuse=None):
    return mv.System.explore(Fatal(fuse), lambda state: [state], lambda state: ["a"]), [mv.Spec("G a", 99)]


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
