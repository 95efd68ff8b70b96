"""Variables and actions, against the same world written as Python functions."""

import json
import pickle
import random

import pytest

import spot_minviol as mv

import problems
from conftest import ROOT

NUMBERS = ["n + 1", "n - 1", "min(n + 2, 3)", "max(n * 2 - 3, -1)", "m", "-n + 1", "0"]
TESTS = {
    "true": "True", "a": "a", "!a | lit": "not a or lit", "n > m": "n > m", "b & n <= 1": "b and n <= 1",
    "load == full": "load == 'full'", "!(n != 0) | b": "n == 0 or b", "!n >= 2 & !lit": "n < 2 and not lit",
}  # fmt: skip
VARIABLES = {
    "n": {"start": 1, "range": [-1, 3]},
    "m": {"start": 0, "range": [0, 2]},
    "lit": False,
    "load": {"start": "none", "values": ["none", "full"]},
}
BATTERY = {
    "variables": {"battery": {"start": 4, "range": [0, 4]}},
    "move": {"set": {"battery": "battery - 1"}},
}
CHARGE = [{"name": "charge", "when": "dock", "set": {"battery": 4}, "cost": 3}]


def row():
    return mv.System.grid(rows=["..."], start=(0, 0), regions={"dock": [0, 0], "lab": [2, 0]})


def changes(rng):
    choices = {"n": NUMBERS, "m": NUMBERS, "lit": list(TESTS), "load": ["none", "full"]}
    return {name: rng.choice(choices[name]) for name in rng.sample(list(choices), rng.randrange(3))}


@pytest.mark.filterwarnings("ignore:the action")
@pytest.mark.parametrize("seed", problems.seeds(60))
def test_a_world_equals_its_functions(seed):
    rng = random.Random(seed)
    edges = {place: {to: rng.randint(0, 3) for to in rng.sample(range(4), 2)} for place in range(4)}
    labels = {place: {"a": rng.random() < 0.5, "b": rng.random() < 0.5} for place in range(4)}
    move = {
        "when": rng.choice(["true", *TESTS]),
        "into": rng.choice(["true"] * 4 + [*TESTS]),
        "set": changes(rng),
    }
    actions = [
        {"name": f"do{n}", "when": rng.choice([*TESTS]), "set": changes(rng), "cost": n} for n in range(3)
    ]

    def value(text, place, values):
        names = labels[place] | dict(zip(VARIABLES, values, strict=True)) | {"none": "none", "full": "full"}
        return eval(TESTS.get(text, text), names)

    def steps(state):
        place, values = state

        def after(rule, to):
            new = [value(rule["set"].get(name, name), to, values) for name in VARIABLES]
            return [(to, tuple(new))] * (-1 <= new[0] <= 3 and 0 <= new[1] <= 2)

        for to, cost in edges[place].items():
            if to == place:
                yield state, cost
            elif value(move["when"], place, values) and value(move["into"], to, values):
                yield from ((each, cost) for each in after(move, to))
        for action in actions:
            if value(action["when"], place, values):
                yield from ((each, action["cost"]) for each in after(action, place))

    seen = []
    theirs = mv.System.explore(
        (0, (1, 0, False, "none")),
        lambda state: seen.append(state) or dict(sorted(steps(state), key=lambda step: -step[1])),
        lambda state: (
            labels[state[0]] | {"lit": state[1][2], "high": state[1][0] > 1, "c": value("n > m", *state)}
        ),
    )
    ground = mv.System.explore(0, edges.get, labels.get)
    ours = ground.extend(variables=VARIABLES, propositions={"c": "n > m"}, move=move, actions=actions)
    assert (ours.num_states(), ours.num_edges()) == (
        len(seen),
        sum(len(list(steps(state))) for state in seen),
    )
    texts, options = (
        [problems.formula(rng) for _ in range(2)],
        {"finite": seed % 2 == 0, "optimize": True, "stutter": True},
    )
    plan = mv.plan(ours, [*texts, "F(n > 1 & lit)"], **options)
    other = mv.plan(theirs, [*texts, "F(high & lit)"], **options)
    assert (plan.reward, plan.cost.total) == (other.reward, other.cost.total)
    trace = [
        [f"{s.name} [{s.action}]" if s.action else s.name for s in part] for part in (plan.prefix, plan.cycle)
    ]
    for given in (trace, [plan.prefix, plan.cycle]):
        checked = mv.check(ours, plan.specs, *given, **options)
        assert (checked.reward, checked.cost.total) == (plan.reward, plan.cost.total)


def test_a_trace_is_repeated_until_its_values_are():
    robot = row().extend(**BATTERY, actions=CHARGE)
    checked = mv.check(robot, ["GF(battery == 4)"], ["0,0", "1,0"], ["0,0 [charge]", "0,0", "1,0"])
    assert (checked.reward, checked.cycle[0].values, checked.cycle[0].action) == (1, {"battery": 2}, "charge")
    assert "step 5: no step leads from '0,0' with battery=0" in mv.check(robot, [], [], ["0,0", "1,0"]).fault
    assert "did you mean 'charge'" in mv.check(robot, [], [], ["0,0 [chrage]"]).fault


def test_replanning_takes_real_values_and_new_comparisons(tmp_path):
    robot = row().extend(**BATTERY, actions=CHARGE)
    plan = mv.plan(robot, ["GF lab", "GF dock"], optimize=True)
    after = next(at for at, step in enumerate(plan.steps()) if step.name == (1, 0))
    assert plan.replan(robot, after).reward == 2
    assert plan.replan(robot, after, values={"battery": 0}).reward == 0
    more = plan.replan(robot, after, values={"battery": 4}, mission=["battery > 3", "GF lab"])
    assert (more.reward, next(more.steps()).values) == (2, {"battery": 4})
    (tmp_path / "plan.json").write_text(more.to_str("json"))
    for again in (mv.load_plan(tmp_path / "plan.json", robot), pickle.loads(pickle.dumps(more))):
        assert again.to_dict()["cycle"] == more.to_dict()["cycle"]
    for values, cause in (({"battery": 5}, "from 0 to 4"), ({"batery": 1}, "did you mean 'battery'")):
        with pytest.raises(mv.InputError, match=cause):
            plan.replan(robot, after, values=values)


def test_named_edges_are_told_apart(write):
    system = mv.load_system(
        write("g.toml", 'initial = "a"\nedges = [["a", "b", 5, "ramp"], ["a", "b", 2, "lift"]]')
    )
    assert mv.plan(system, ["X[!] true"], finite=True).prefix[0].action == "lift"
    assert mv.check(system, [], ["a [ramp]", "b"], finite=True).cost.total == 5
    assert "no edge named 'stairs'" in mv.check(system, [], ["a [stairs]", "b"], finite=True).fault


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[move]\nwhen = "batery > 1"', "move.when: unknown name 'batery'; did you mean 'battery'"),
        ('[move]\ninto = "battery == meds"', "move.into: battery is a number and meds is a listed value"),
        ('[move]\nset = { load = "mdes" }', "move.set.load: 'mdes' is no value of load; did you mean 'meds'"),
        ('[move]\nset = { lod = "meds" }', "did you mean 'load'"),
        ('[move]\nwhen = "battery = 1"', "write =="),
        ('[move]\nwhen = "battery"', "battery is a number, where true or false is needed"),
        ("[move]\nwhen = \"__import__('os')\"", "unexpected"),
        ("n = { start = 9, range = [0, 3] }", "variables.n: n must be a whole number from 0 to 3"),
        ("n = 3", "range = "),
        ("dock = false", "variables.dock: a region, label or variable has this name"),
        ('[propositions]\np = "q"\nq = "p"', "defined by itself"),
        ('[[action]]\nname = "go"\nwen = "dock"', "did you mean 'when'"),
    ],
)
def test_mistakes_name_file_and_key(text, cause, write):
    head = '[grid]\nrows = [".."]\nstart = [0, 0]\nregions = { dock = [0, 0] }\n[variables]\n'
    head += 'battery = { start = 1, range = [0, 3] }\nload = { start = "none", values = ["none", "meds"] }\n'
    with pytest.raises(mv.InputError, match=f"world.toml: .*{cause}"):
        mv.load_system(write("world.toml", head + text))


@pytest.mark.parametrize(
    ("system", "formula", "cause"),
    [
        (row, "G(room != 0)", "the system has no variables"),
        (lambda: row().extend(**BATTERY), "G(batery > 1)", "did you mean 'battery'"),
        (lambda: row().extend(**BATTERY), "G battery", "compare it"),
    ],
)
def test_mistaken_comparisons(system, formula, cause):
    with pytest.raises(mv.InputError, match=cause):
        mv.plan(system(), [formula])


def test_limits_and_idle_actions():
    assert row().extend(**BATTERY, max_states=7).num_states() == 7
    with pytest.raises(mv.InputError, match="more than 6 states"):
        row().extend(**BATTERY, max_states=6)
    with pytest.warns(UserWarning, match="'fly' can never happen"):
        row().extend(**BATTERY, actions=[{"name": "fly", "when": "lab & battery == 4"}])


def test_variables_alone_from_the_command(write, cli):
    world = write(
        "w.yaml", "variables: {n: {start: 0, range: [0, 2]}}\naction: [{name: up, set: {n: n + 1}}]"
    )
    assert (
        cli("plan", world, "-f", "F(2 * n - 1 >= 3)", "--finite", "--stats", "%w").out
        == "here [up]; here [up]; here\n"
    )
    saved = write("plan.json", cli("plan", world, "-f", "F(n == 2)", "--finite", "--json").out)
    again = json.loads(cli("replan", world, "--plan", saved, "--after", "0", "--values", "n=1", "--json").out)
    assert [step["values"] for step in again["prefix"]] == [{"n": 1}, {"n": 2}]
    assert '"here: n=2"' in cli("convert", world).out


def test_the_hospital_has_a_real_conflict():
    folder = ROOT / "tests/format1/hospital"
    plan = mv.plan(
        mv.load_system(folder / "hospital.toml"), mv.load_mission(folder / "mission.csv"), finite=True
    )
    why = mv.explain(plan).explanations["keep out of the quiet zone"]
    assert (plan.status, plan.reward, bool(why.conflict)) == ("optimal", 16, True)
    assert {"pick", "swap", "open", "drop"} <= {step.action for step in plan.prefix}
    page = plan.to_str("html")
    assert "A diamond marks an action" in page and "battery along the plan" in page


def test_slips_with_actions_are_named():
    robot = row().extend(**BATTERY, actions=CHARGE)
    with pytest.raises(mv.InputError, match="add the state after it"):
        mv.check(robot, [], ["0,0 [charge]"], finite=True)
    with pytest.raises(mv.InputError, match="'charge' is an action"):
        mv.plan(robot, ["GF charge"])
