"""What programs and files may rely on in every later release. Add to these lists; never take away."""

import inspect
import json
import pickle
import re
from decimal import Decimal

import pytest

import spot_minviol as mv

from conftest import ROOT

SAVED = ROOT / "tests/format1"
LIMITS = "timeout max_memory"
PARAMETERS = {
    "Spec": "spec reward * name hard penalty priority assume",
    "System": "source",
    "System.explore": "initial successors labels * cost max_states progress",
    "System.extend": "self * variables inputs propositions move actions speed wait max_states "
    f"{LIMITS} progress",
    "System.from_networkx": "source * label cost duration initial",
    "System.grid": "* start map rows moves wait regions cell radius speed",
    "System.team": "robots * mode avoid_collisions uncontrolled max_states",
    "Plan.replan": f"self system after * state values time mission {LIMITS} progress options",
    "Plan.to_str": "self format",
    "Strategy.start": "self",
    "Strategy.to_str": "self format",
    "alternatives": f"system mission count * {LIMITS} progress options",
    "check": f"system mission prefix cycle * {LIMITS} options",
    "explain": f"plan * {LIMITS} progress",
    "load_mission": "path * encoding component",
    "load_plan": "path system * timeout encoding",
    "load_system": f"path * encoding initial label cost duration {LIMITS}",
    "load_weighted": "path * encoding",
    "plan": "system mission * algorithm optimize cycle_weight finite stutter undeclared signals inputs "
    f"{LIMITS} progress",
    "plan_many": "problems * executor jobs options",
    "synthesize": f"system mission * inputs signals initial undeclared stutter {LIMITS} progress options",
    "weighted_buchi": "mission",
    "weighted_nested_dfs": "product",
    "weighted_product": "system automaton * stutter undeclared",
}
MEMBERS = {
    "Plan": "status reward bound specs satisfied violated violations prefix cycle history cost stopped_by "
    "fault explanations conflict word run to_dict to_str replan steps warnings vacuous dead_triggers",
    "Strategy": "status reward bound specs satisfied violated warnings stopped_by explanations conflict "
    "to_dict to_str start",
    "System": "explore extend from_networkx grid team propositions num_states num_edges to_str",
    "WeightedAutomaton": "weight component to_str",
    "Cost": "prefix cycle total proven | bound",
    "Explanation": "conflict price broken_at unsatisfiable unproven cycle_price | least_bound play remedies",
    "Progress": "stage seconds reward bound | cost cost_bound",
    "Step": "state name true | position values action time",
    "Violations": "prefix cycle",
}
READING = "--encoding --initial --label --cost --duration"
MISSION = (
    f"{READING} -m --mission -f --formula -F --file -a --automaton --hard --assume --inputs --component"
    " --stutter --undeclared --timeout --max-memory -H --hoa --dot"
)
RESULTS = f"{MISSION} --free --finite --cycle-weight --json --stats --explain --html --verbose"
SEARCH = f"{RESULTS} --algorithm --optimize --alternatives"
FLAGS = {
    "plan": f"{SEARCH} --jobs --scheduler",
    "check": f"{RESULTS} --trace --plan",
    "replan": f"{SEARCH} --plan --after --state --values --time",
    "synthesize": f"{MISSION} --free --json --stats --explain --html --verbose",
    "build": MISSION,
    "convert": READING,
}


def test_public_names():
    errors = {"Error", "InputError", "UnsupportedError"}
    assert set(mv.__all__) == {name.split(".")[0] for name in PARAMETERS} | MEMBERS.keys() | errors
    assert all(issubclass(getattr(mv, name), mv.Error) for name in errors)
    assert set(vars(mv.Spec("a"))) >= {"name", "ltl", "hoa", "reward", "hard", "penalty", "priority"}
    assert (mv.Spec("a").assume, mv.Spec("a").notes) == (False, {})


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters(name):
    owner, _, method = name.partition(".")
    parameters = inspect.signature(
        getattr(getattr(mv, owner), method or "__call__") if method else getattr(mv, owner)
    ).parameters
    positional, _, keywords = PARAMETERS[name].partition("*")
    assert [p.name for p in parameters.values() if p.kind == p.POSITIONAL_OR_KEYWORD] == positional.split()
    assert set(parameters) == {*positional.split(), *keywords.split()}


@pytest.mark.parametrize("name", MEMBERS)
def test_members(name):
    owner = getattr(mv, name)
    fields, _, extras = MEMBERS[name].partition("|")
    ours = [base for base in owner.__mro__ if base.__module__.startswith("spot_minviol")]
    own = {member for base in ours for member in vars(base)}
    assert {member for member in own if not member.startswith("_")} == {*fields.split(), *extras.split()}
    assert list(getattr(owner, "_fields", fields.split())) == fields.split()


@pytest.mark.parametrize("name", FLAGS)
def test_flags(name, cli):
    listed = "\n".join(re.findall(r"(?m)^  (-.*?)(?:  |$)", cli(name, "--help").out))
    assert set(re.findall(r"(?<![\w-])--?[\w-]+", listed)) == {"-h", "--help", *FLAGS[name].split()}


def test_members_of_a_run():
    robot = mv.synthesize(None, ["G(a <-> b)"], inputs=["a"]).start()
    assert {member for member in dir(robot) if not member.startswith("_")} == {"step", "place", "broken"}


@pytest.mark.parametrize("name", ["plan", "synthesize"])
def test_exit_codes(name, cli):
    cases = (["-f", "F a"], ["--hard", "0"], ["-f", "F ("], ["-f", "F a", "--timeout", "0"])
    assert [cli(name, "--free", *words).code for words in cases] == [0, 1, 2, 3]


@pytest.mark.parametrize("mission", ["mission.toml", "mission.json", "mission.csv"])
@pytest.mark.parametrize("system", ["graph.toml", "graph.json", "system.hoa"])
def test_saved_systems_and_missions(system, mission):
    plan = mv.plan(mv.load_system(SAVED / system), mv.load_mission(SAVED / mission), optimize=True)
    assert (plan.reward, plan.violated, plan.cost.cycle) == (Decimal("2.5"), ["air"], 3.5)
    assert [(s.name, s.reward, s.hard, s.penalty, s.priority) for s in plan.specs] == [
        ("patrol", Decimal("2.5"), False, None, 1),
        ("start", 0, True, None, 0),
        ("calm", 0, False, 2, 0),
        ("air", 2**200, False, None, 0),
    ]


def test_saved_grid_and_formulas():
    plan = mv.plan(mv.load_system(SAVED / "grid.toml"), mv.load_mission(SAVED / "mission.ltl"), optimize=True)
    assert (plan.reward, plan.cost.total) == (Decimal("3.5"), 8)


def test_saved_weighted_product():
    assert mv.weighted_nested_dfs(mv.load_weighted(SAVED / "weighted.hoa"))[1] == Decimal("2.5")


def test_saved_plan(cli):
    saved = json.loads((SAVED / "plan.json").read_text())
    run = cli(
        "replan", SAVED / "graph.toml", "--plan", SAVED / "plan.json", "--after", 0, "--json", "--explain"
    )
    again = json.loads(run.out)
    for data in (saved, again):
        assert data["specs"][3].pop("hoa").startswith("HOA: v1")
    assert (again["cost"].pop("bound"), len(again.pop("system"))) == (35, 16)
    assert again == saved
    assert (
        cli("check", SAVED / "graph.toml", "--plan", SAVED / "plan.json", "--stats", "%s %r").out
        == "feasible 2.5\n"
    )


def test_pickles_of_the_first_release():
    system, mission, plan = pickle.loads((SAVED / "objects.pickle").read_bytes())
    assert mv.plan(system, mission).reward == plan.replan(system, 1).reward == plan.reward == Decimal("3.5")
    assert plan.prefix[0].position == plan.prefix[0].name and "<svg" in plan.to_str("html")


@pytest.mark.parametrize(("name", "reward"), [("world", 3), ("team", 2), ("ros", 1)])
def test_saved_files_of_later_kinds(name, reward):
    system = mv.load_system(SAVED / "later" / f"{name}.yaml")
    saved = json.loads((SAVED / "later" / f"{name}-plan.json").read_text())
    plans = (
        mv.load_plan(SAVED / "later" / f"{name}-plan.json", system),
        pickle.loads((SAVED / "later" / f"{name}.pickle").read_bytes()),
    )
    for plan in plans:
        assert (plan.status, plan.reward, plan.replan(system, 1).reward) == ("optimal", reward, reward)
        assert plan.to_dict()["prefix"] == saved["prefix"]
        assert mv.explain(plan).to_dict()["specs"] == saved["specs"]


OBJECTS = json.loads((SAVED / "objects/plans.json").read_text())


@pytest.mark.parametrize("name", OBJECTS)
def test_pickled_plans_of_every_kind(name):
    system, plan = pickle.loads((SAVED / "objects/plans.pickle").read_bytes())[name]
    assert plan.to_dict() == OBJECTS[name]
    assert plan.to_str("html").startswith("<!")
    if plan.status == "optimal":
        assert plan.replan(system, min(1, len(plan.prefix + plan.cycle) - 1)).reward == plan.reward
        assert mv.plan(system, plan.specs, finite=not plan.cycle).reward == plan.reward


def test_the_saved_plan_of_a_fleet():
    system, plan = pickle.loads((SAVED / "objects/plans.pickle").read_bytes())["fleet"]
    assert repr(system) == "<System: a team of 5 robots, 10 propositions>"
    assert mv.load_plan(SAVED / "objects/fleet-plan.json", system, timeout=60).reward == plan.reward == 3


def test_other_pickled_objects():
    automaton, errors, cost, step, explanations = pickle.loads((SAVED / "objects/others.pickle").read_bytes())
    assert mv.weighted_nested_dfs(mv.weighted_product(None, automaton))[1] == 5
    assert [type(error) for error in errors] == [mv.InputError, mv.UnsupportedError]
    assert "'nowhere'" in str(errors[0])
    assert (cost, cost.bound, step.position) == ((0, 10, 100, True), 100, (0, 0))
    assert explanations["F<=3 lab"].least_bound == 5
