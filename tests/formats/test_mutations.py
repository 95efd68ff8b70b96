"""Damaged files give a result or an error of ours, never a crash."""

import random
import re
import resource
from pathlib import Path

import pytest

import spot_minviol as mv

import problems
from conftest import DEPOT, ROOT

JUNK = [*b'[]{}()&|!"\\/*@,;:=#\n\0\xff-.', *b"019 tf"]
WORDS = [
    b"-1",
    b"99999999999",
    b"4294967295",
    b"1e999",
    b"true",
    b"null",
    b'""',
    b"[]",
    b"{}",
    b"[[]]",
    b"0.5",
]
MAP = "type octile\nheight 2\nwidth 3\nmap\n..@\n...\n"
SAVED = ROOT / "tests/format1"


@pytest.fixture(autouse=True)
def memory_cap():
    """A reader that runs away fails its test, and spares the machine."""
    before = resource.getrlimit(resource.RLIMIT_AS)
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    if before[0] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**31, before[1]))
    yield
    resource.setrlimit(resource.RLIMIT_AS, before)


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        pieces = re.findall(rb'"[^"\n]{0,20}"|[\w.]+|.', data, re.DOTALL) or [b""]
        at, other = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        kind = rng.randrange(12)
        if kind == 0:
            del pieces[at:]
        elif kind == 1:
            del pieces[at : at + rng.randint(1, 9)]
        else:
            pieces[at] = (
                bytes([rng.choice(JUNK)]) if kind < 4 else rng.choice(WORDS) if kind < 8 else pieces[other]
            )
        data = b"".join(pieces)
    return data


def plan_on(path):
    return mv.plan(mv.load_system(path), ["GF a", "F b"], undeclared="false", stutter=True).to_str("hoa")


def plan_for(path):
    return mv.plan(None, mv.load_mission(path)).to_str("json")


def readers(rng, write):
    write("spec.hoa", (SAVED / "spec.hoa").read_bytes())
    grid = write("grid.toml", '[grid]\nmap = "m.map"\nstart = [0, 0]\n')
    yield "s.hoa", problems.any_problem(rng.randrange(999))[0].hoa().encode(), plan_on
    yield "m.map", MAP.encode(), lambda path: plan_on(grid)
    yield (
        "w.hoa",
        (SAVED / "weighted.hoa").read_bytes(),
        lambda p: mv.weighted_nested_dfs(mv.load_weighted(p)),
    )
    for name in ("system.hoa", "graph.toml", "graph.json", "grid.toml"):
        yield f"damaged-{name}", (SAVED / name).read_bytes(), plan_on
    for name in ("mission.toml", "mission.json", "mission.csv", "mission.ltl"):
        yield name, (SAVED / name).read_bytes(), plan_for


@pytest.mark.parametrize("seed", problems.seeds(8))
def test_damaged_systems_and_missions(seed, write):
    rng, outcomes = random.Random(seed), set()
    for name, data, use in readers(rng, write):
        assert use(write(name, data))
        for _ in range(40):
            try:
                outcomes.add(bool(use(write(name, mutated(data, rng)))))
            except mv.InputError as error:
                assert str(error)
                outcomes.add(False)
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", problems.seeds(2))
def test_random_text_as_a_formula(seed):
    rng, outcomes = random.Random(seed), set()
    pieces = [*'()[]{}"ab!&|*:,;FGXU 12=-\\/\n\té', "[*", "F[", "[]", "..", "##", "/*", "*/", "(a)"]
    for _ in range(5_000):
        try:
            outcomes.add(mv.Spec("".join(rng.choices(pieces, k=rng.randint(1, 9)))).ltl is not None)
        except mv.InputError:
            outcomes.add(False)
    assert outcomes == {True, False}
    assert mv.plan(None, ['"Goal" /* & "no" */ & X b']).prefix[0].true == ("Goal",)


@pytest.mark.parametrize("seed", problems.seeds(4))
def test_damaged_plans_and_traces(seed, write, cli):
    rng, codes = random.Random(seed), set()
    for _ in range(40):
        path = write("plan.json", mutated((SAVED / "plan.json").read_bytes(), rng))
        codes.add(cli("check", SAVED / "graph.toml", "--plan", path).code)
        codes.add(cli("replan", SAVED / "graph.toml", "--plan", path, "--after", 1).code)
        trace = mutated(b'dock; "hall"; cycle{store; hall}', rng).decode(errors="replace")
        codes.add(cli("check", DEPOT, "-f", "F home", f"--trace={trace}").code)
    assert {2} < codes <= {0, 1, 2}
