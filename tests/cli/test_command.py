"""The command: streams, outputs, limits and refusals."""

import json
import os
import pty
import resource
import select
import signal
import subprocess
import sys
import time

import pygraphviz
import pytest
import spot

import spot_minviol as mv

from conftest import DEPOT, DEPOT_MISSION, command, run_command

ENDLESS_TRANSLATION = "G(a -> {1[*40];b}!)"


def ring(size):
    edges = "".join(f"State: [{'!' * (n > 0)}0] {n}\n{(n + 1) % size}\n" for n in range(size))
    return f'HOA: v1\nname: "ring {size}"\nStart: 0\nAP: 1 "a"\nAcceptance: 0 t\n--BODY--\n{edges}--END--\n'


@pytest.fixture
def long_tour(write):
    """Its reward is soon proven, but its cheapest route is out of reach."""
    regions = "".join(f"g{n} = [[{n * 7 % 30}, {n * 11 % 29}]]\n" for n in range(45))
    grid = write(
        "tour.toml", f"[grid]\nrows = {['.' * 30] * 30}\nstart = [15, 15]\n[grid.regions]\n{regions}"
    )
    return [
        "plan",
        grid,
        "-F",
        write("tour.ltl", "".join(f"{'G' * (n < 2)}F g{n}\n" for n in range(45))),
        "--optimize",
        "--json",
    ]


def test_json_has_the_documented_shape(cli):
    run = cli("plan", DEPOT, "-f", "5:G home", "-f", "2:F outside", "--json", "--explain")
    assert json.loads(run.out) == {
        "format": 1, "status": "optimal", "reward": 5, "bound": 5,
        "specs": [
            {"name": "G home", "ltl": "G home", "reward": 5, "satisfied": True},
            {"name": "F outside", "ltl": "F outside", "reward": 2, "satisfied": False,
             "conflict": ["G home"], "price": 3, "broken_at": None},
        ],
        "prefix": [], "cycle": [{"state": 0, "name": "dock", "true": ["home"]}],
        "cost": {"prefix": 0, "cycle": 0, "total": 0},
    }  # fmt: skip


def test_long_decimals_stay_exact_in_json(cli):
    assert (
        '"reward": 0.12345678901234567890123,'
        in cli("plan", "--free", "-f", "0.12345678901234567890123:a", "--json").out
    )


def test_mission_options_mix_in_order(cli, write):
    automaton, lines = write("x.hoa", spot.translate("F stock").to_str()), write("f.txt", "4:F lab_x | 1\n")
    words = ["-f", "F home", "-a", f"7:{automaton}", "-m", DEPOT_MISSION, "--hard", "1", "-F", lines]
    run = cli("plan", DEPOT, *words, "--stats", "%K %r %% %S")
    assert run.out == f"F home,{automaton},patrol,fetch,1,F lab_x | 1 20 % 5\n"


def test_other_tools_read_the_output(cli):
    words = ["plan", DEPOT, "-m", DEPOT_MISSION]
    assert spot.contains(spot.formula("GF stock & GF home"), spot.automaton(cli(*words, "-H").out))
    drawing = pygraphviz.AGraph(string=cli(*words, "--dot").out)
    assert "dock" in drawing.get_node("0").attr["label"]
    assert spot.automaton(cli(*words, "--hard", "0", "-H").out).is_empty()
    assert spot.automaton(cli("convert", DEPOT).out).num_states() == 5
    assert cli("check", DEPOT, "-m", DEPOT_MISSION, "--trace", cli(*words, "--stats", "%w").out).code == 0


def test_build(cli, write):
    assert "cluster_3" in cli("build", "-m", DEPOT_MISSION, "--dot").out
    product = mv.load_weighted(write("p.hoa", cli("build", DEPOT, "-m", DEPOT_MISSION).out))
    assert mv.weighted_nested_dfs(product)[1] == 8
    assert cli("build", "-f", ENDLESS_TRANSLATION, "--timeout", 0.1).code == 3


def test_check_and_replan_from_a_saved_plan(cli, write):
    saved = write("plan.json", cli("plan", DEPOT, "-m", DEPOT_MISSION, "--json").out)
    assert cli("check", DEPOT, "--plan", saved, "--stats", "%s %r") == (0, "feasible 8\n", "")
    assert cli("check", DEPOT, "--plan", saved, "--hard", "F outside").code == 1
    assert (
        "no edge from 'dock' to 'yard'" in cli("check", DEPOT, "-f", "1", "--trace", "dock; cycle{yard}").out
    )
    strayed = cli("replan", DEPOT, "--plan", saved, "--after", 2, "--state", "yard", "--json")
    assert (json.loads(strayed.out)["reward"], len(json.loads(strayed.out)["history"])) == (2, 2)
    assert cli("check", DEPOT, "--plan", write("next.json", strayed.out), "--stats", "%r") == (0, "2\n", "")


@pytest.mark.parametrize("jobs", [[], ["--jobs", "2"]])
def test_a_bad_automaton_does_not_end_the_stream(jobs):
    stream = (
        ring(1)
        + ring(2).replace("[0]", "[7]")
        + ring(3)[:70]
        + "\n"
        + ring(4)
        + ring(9)[:-20]
        + "--ABORT--\n"
        + ring(5)
    )
    run = run_command("plan", "-f", "GF a", "--stats", "%M: %l", *jobs, stdin=stream.encode())
    assert (run.code, run.out) == (2, "ring 1: 1\nring 4: 4\nring 5: 5\n")
    assert run.err.startswith(
        "spot-minviol: <stdin>:16: proposition 7 is not declared\nspot-minviol: <stdin>:"
    )


@pytest.mark.parametrize("jobs", [[], ["--jobs", "2"]])
def test_each_result_is_flushed_as_its_automaton_arrives(jobs):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(command("plan", "-f", "GF a", "--stats", "%l", *jobs), **pipes) as process:
        for size in (2, 3):
            process.stdin.write(ring(size).encode())
            assert select.select([process.stdout], [], [], 60)[0]
            assert process.stdout.readline() == f"{size}\n".encode()
        process.stdin.close()
        assert process.wait(60) == 0


def test_a_mission_on_standard_input():
    assert (
        run_command(
            "plan", DEPOT, "-m", "-", "--stats", "%r", stdin="LTL;Reward\r\nF home;2,5".encode("utf-16")
        ).out
        == "2.5\n"
    )


def test_a_terminal_gets_a_hint_and_progress():
    ours, theirs = pty.openpty()
    done = subprocess.run(command("plan", "-f", "F a"), stdin=theirs, capture_output=True, timeout=60)
    assert done.returncode == 2
    assert b"--free" in done.stderr
    words = command("plan", "--free", "-f", ENDLESS_TRANSLATION, "--timeout", 1)
    done = subprocess.run(
        words, stderr=theirs, stdout=subprocess.PIPE, env=os.environ | {"TERM": "xterm"}, timeout=60
    )
    assert (done.returncode, done.stdout.split(b":")[0]) == (3, b"unknown")
    assert b"translating" in os.read(ours, 1 << 16)


@pytest.mark.parametrize("limit", [("--timeout", "1"), ("--max-memory", "30M")])
def test_a_limit_leaves_the_best_plan_so_far(limit, long_tour):
    run = run_command(*long_tour, *limit)
    plan = json.loads(run.out)
    assert (run.code, plan["stopped_by"]) == (3, limit[0][2:].replace("-", "_"))
    assert (plan["status"], plan["reward"], plan["cost"]["proven"]) == ("optimal", 45, False)


def test_ctrl_c_leaves_the_best_plan_so_far(long_tour):
    def interrupt(progress):
        if progress.stage == "lowering the cost":
            os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    plan = mv.plan(
        mv.load_system(long_tour[1]), mv.load_mission(long_tour[3]), optimize=True, progress=interrupt
    )
    signal.signal(signal.SIGINT, previous)
    assert (plan.reward, plan.stopped_by) == (45, "interrupt")


def test_ctrl_c_stops_a_translation():
    words = command("plan", "--free", "-f", ENDLESS_TRANSLATION, "--stats", "%s")
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=restore
    ) as process:
        while (
            len(
                subprocess.run(
                    ["grep", "-ls", f"^PPid:.{process.pid}$", *statuses()], capture_output=True
                ).stdout
            )
            == 0
        ):
            assert process.poll() is None
            time.sleep(0.05)
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert (*process.communicate(timeout=60), process.returncode) == (b"unknown\n", b"", 3)


def statuses():
    return [f"/proc/{entry}/status" for entry in os.listdir("/proc") if entry.isdigit()]


def test_the_bound_is_true_when_the_search_is_cut_short(monkeypatch):
    from spot_minviol.model.limits import Stop

    def stop_at_the_first_plan(progress):
        if progress.reward is not None:
            raise Stop("timeout")

    specs = [mv.Spec(f"GF p{n // 2}" if n % 2 else f"FG !p{n // 2}", n + 1) for n in range(80)]
    plan = mv.plan(None, specs, progress=stop_at_the_first_plan)
    assert (plan.status, plan.stopped_by) == ("feasible", "timeout")
    assert plan.reward <= sum(range(2, 81, 2)) <= plan.bound
    assert "Not proven best" in plan.to_str("html")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["touch ran |", "-f", "a"], "touch ran |: cannot read the file"),
        (["--free", "-a", "touch ran |"], "touch ran |: cannot read the file"),
        ([".", "-f", "a"], "is a folder"),
        (["huge.hoa", "-f", "a"], "over the limit"),
        (["--free", "-a", "huge.hoa"], "over the limit"),
        (["--free", "-F", "deep.ltl"], "deep.ltl:1: the formula is nested"),
        (["--free", "-f", "F []"], "bad formula"),
        (["--free", "-f", '"/*" U b */'], "in a quoted name"),
        (["--free", "-F", "broken.ltl"], "too long to show where"),
        (["--free", "-f", "-1:F a"], "not negative"),
        (["--free", "-f", "nan:F a"], "finite"),
        (["--free"], "no mission"),
        (["--free", "-f", "deep.ltl"], "with -m"),
        (["--free", "-f", "F “lab”"], "straight quotes"),
        (["huge.hoa", "-f", "a", "--html", "./huge.hoa"], "would replace this input"),
        (["--free", "-f", "a", "--optimise"], "did you mean '--optimize'"),
        (["--free", "-f", "a", "--stats", "%z"], "unknown escape %z"),
        (["--free", "-f", "a", "--html", "no/such/report.html"], "cannot write"),
        (["--free", "-f", "a", "--max-memory", "500"], "500M"),
        (["-m", "-"], "only once"),
    ],
)
def test_refusals_under_a_memory_cap(words, message, write, tmp_path):
    write("huge.hoa", ring(1).replace("Start", "States: 2000000000\nStart"))
    write("deep.ltl", "X(" * 60_000 + "a" + ")" * 60_000)
    write("broken.ltl", "($) & " * 100_000 + "a")
    cap = lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))  # noqa: E731
    run = run_command("plan", *words, cwd=tmp_path, preexec_fn=cap)
    assert (run.code, run.out) == (2, "")
    assert run.err.startswith("spot-minviol: ")
    assert message in run.err
    assert not (tmp_path / "ran").exists()


def test_a_failed_write_keeps_the_old_report(cli, write, monkeypatch):
    report = write("report.html", "old")

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full_disk)
    assert "no space left" in cli("plan", "--free", "-f", "a", "--html", report).err
    assert [path.read_text() for path in report.parent.iterdir()] == ["old"]


@pytest.mark.parametrize("impostor", ["raise ImportError('no Spot')", "__version__ = '0.1'"])
def test_a_missing_or_wrong_spot_says_what_to_install(impostor, write, tmp_path):
    write("spot.py", impostor)
    script = write("spot-minviol", "from spot_minviol.cli import main")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "pip install spottl" in done.stderr


def test_planning_imports_only_what_it_uses():
    code = "import sys, spot_minviol as mv; mv.plan(None, ['F a']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"jinja2", "pygraphviz", "rich", "pysat", "networkx", "distributed"} & set(loaded)


def test_alternatives_follow_the_best_plan_in_every_format(cli):
    words = ["plan", DEPOT, "-m", DEPOT_MISSION, "--alternatives", 1]
    assert cli(*words, "--stats", "%s %r").out == "optimal 8\nfeasible 5\n"
    assert cli(*words, "-H").out.count("HOA:") == cli(*words, "--dot").out.count("digraph") == 2


def test_a_goal_in_a_dead_end_gets_a_hint(cli, write):
    graph = write("s.toml", 'initial = "x"\nedges = [["x", "y"], ["x", "x"]]\nlabels.y = ["a"]')
    for mission in (["-f", "F a", "--explain"], ["--hard", "F a"]):
        assert "dead end" in cli("plan", graph, *mission).out
        assert "dead end" not in cli("plan", graph, *mission, "--stutter").out


def test_the_rewards_that_build_prints_are_not_read_as_costs(cli, write):
    product = write("p.hoa", cli("build", DEPOT, "-f", "5:GF home").out)
    assert "minviol-weights" not in cli("convert", product).out
