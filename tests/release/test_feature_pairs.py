"""Each pair of features works, or is refused and stands in the table of docs/semantics.md."""

import itertools
import json
import pickle
import random
import re
from concurrent.futures import ThreadPoolExecutor

import mixtures
import pytest
import spot
from mixtures import Mixture, with_implied

import spot_minviol as mv
from spot_minviol.worlds import team as teams

import problems
from conftest import ROOT

pytestmark = pytest.mark.filterwarnings("ignore:the action")
MOST_FEATURES = 7
OTHER_METHODS = {mixtures.LARGE, "ndfs"}  # these change how a problem is solved, and not the problem


def assert_true(plan, mixture):
    """The plan keeps the specs that it says, by their definitions."""
    if plan.reward is None:
        return
    steps = [*plan.history, *itertools.islice(plan.steps(), len(plan.prefix) + 2 * len(plan.cycle))]
    for name, truth in mixture.truths.items():
        assert truth(steps, len(steps) - len(plan.cycle)) == (name in plan.satisfied), name
    assert plan.reward == sum(spec.reward for spec in plan.specs if spec.name in plan.satisfied)


def with_all_of(names, mixture):
    """Whether these specs can hold together, asked as a problem of its own."""
    wanted = [spec for spec in mixture.mission if spec.name in names or spec.assume]
    hard = [
        spec if spec.assume else mv.Spec(mixture.sources[spec.name], name=spec.name, hard=True)
        for spec in wanted
    ]
    options = {name: value for name, value in mixture.options.items() if name != "optimize"}
    solve = mv.synthesize if "synthesize" in mixture.features else mv.plan
    return solve(mixture.system, hard, **options).reward is not None


def explain(result, mixture):
    explained = mv.explain(result, timeout=mixture.options.get("timeout"))
    assert explained.satisfied == result.satisfied
    assert explained.to_str("text")
    for name, why in itertools.islice(explained.explanations.items(), 1):
        if why.conflict is not None:
            assert not with_all_of({name, *why.conflict}, mixture)


def write(result, mixture):
    assert json.loads(result.to_str("json"))["status"] == result.status
    assert result.status in result.to_str("text")
    if result.reward is not None:
        assert spot.automaton(result.to_str("hoa") + "\n").num_states()
        assert "digraph" in result.to_str("dot")


def report(result, mixture):
    page = result.to_str("html")
    assert all(spec.name in page for spec in mixture.mission)


def pickled(result, mixture):
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def alternatives(plan, mixture):
    others = mv.alternatives(mixture.system, mixture.mission, 2, **mixture.options)
    assert len({tuple(other.satisfied) for other in others}) == len(others)
    for other in others:
        assert_true(other, mixture)
        assert "priorities" in mixture.features or plan.status != "optimal" or other.reward <= plan.reward


def check(plan, mixture):
    if plan.reward is not None:
        options = {
            name: value for name, value in mixture.options.items() if name not in ("optimize", "algorithm")
        }
        checked = mv.check(mixture.system, mixture.mission, plan.prefix, plan.cycle, **options)
        assert (checked.fault, checked.satisfied) == (None, plan.satisfied)
        assert (checked.violations, checked.cost.total) == (plan.violations, plan.cost.total)


def replan(plan, mixture):
    if plan.reward is not None:
        after = len(list(itertools.islice(plan.steps(), 3))) - 1
        again = plan.replan(mixture.system, after, algorithm=mixture.options.get("algorithm", "auto"))
        assert_true(again, mixture)
        write(again, mixture)
        if plan.status == "optimal" and "penalties" not in mixture.features:
            assert again.reward == plan.reward


def load_plan(plan, mixture):
    if plan.reward is not None:
        path = mixture.folder / "plan.json"
        path.write_text(plan.to_str("json"))
        loaded = mv.load_plan(path, mixture.system)
        assert (loaded.fault, loaded.satisfied, loaded.cost.total) == (None, plan.satisfied, plan.cost.total)


def batch(plan, mixture):
    problem = pickle.loads(pickle.dumps((mixture.system, mixture.mission, mixture.options)))
    with ThreadPoolExecutor(1) as pool:
        (other,) = mv.plan_many([problem], executor=pool)
    if not (plan.stopped_by or other.stopped_by):
        assert (other.status, other.satisfied) == (plan.status, plan.satisfied)


OF_ANY_RESULT = {"explain": explain, "JSON, HOA and Dot": write, "HTML": report, "pickle": pickled}
OF_PLANS = {
    "alternatives": alternatives,
    "check": check,
    "replan": replan,
    "load_plan": load_plan,
    "batches": batch,
}
USES = OF_ANY_RESULT | OF_PLANS
FEATURES = [
    mixtures.FREE,
    *mixtures.OF_SYSTEMS,
    *mixtures.OF_MISSIONS,
    *mixtures.OPTIONS,
    "synthesize",
    *USES,
]
# Nobody can ask for these.
SENSELESS = {
    *(frozenset([mixtures.FREE, name]) for name in mixtures.OF_SYSTEMS),
    *(frozenset(["synthesize", name]) for name in OF_PLANS),
}


def refusals_in_the_manual():
    section = (ROOT / "docs/semantics.md").read_text().split("## Combinations")[1]
    table = re.search(r"^\| this \| is refused with \|\n.*\n((?:\|.*\n)+)", section, re.MULTILINE)[1]
    plain = re.sub(r"\]\([^)]*\)|[\[`]", "", table)
    rows = [[cell.strip() for cell in line.split("|")[1:3]] for line in plain.splitlines()]
    return {frozenset([one, other]) for one, others in rows for other in others.split(", ")}


REFUSED = refusals_in_the_manual()


def pairs_of(features):
    return set(map(frozenset, itertools.combinations(with_implied(features), 2)))


def should_work(features):
    return pairs_of(features).isdisjoint(REFUSED | SENSELESS)


def covering(seed):
    """Random sets of features that should work, which between them have every such pair."""
    rng = random.Random(seed)
    pairs = [pair for pair in itertools.combinations(FEATURES, 2) if should_work(pair)]
    covered = set()
    for pair in rng.sample(pairs, len(pairs)):
        if frozenset(pair) in covered:
            continue
        features = with_implied(pair)
        for name in rng.sample(FEATURES, len(FEATURES)):
            if len(features) < MOST_FEATURES and should_work({*features, name}):
                features = with_implied({*features, name})
        covered |= pairs_of(features)
        yield sorted(features)


def assert_strategy(strategy, mixture):
    """No environment helps more than one that the planner steers."""
    if mixture.features.isdisjoint({"assumptions", "priorities"}) and strategy.reward is not None:
        plan = mv.plan(mixture.system, mixture.mission, **mixture.options)
        assert strategy.reward <= plan.bound
        if mixture.features.isdisjoint({"inputs", mixtures.STRANGER}) and plan.status == "optimal":
            assert strategy.reward == plan.reward


def assert_none_to_add(plan, mixture):
    if plan.status == "optimal" and "penalties" not in mixture.features:
        for name in plan.violated[:1]:
            assert not with_all_of({name, *plan.satisfied}, mixture)


def assert_as_good(plan, other):
    """Two methods on one problem."""
    assert {plan.status, other.status} not in ({"infeasible", "optimal"}, {"infeasible", "feasible"})
    if plan.status == other.status == "optimal":
        assert worth(plan) == worth(other)
        if plan.cost.bound is not None:
            assert plan.cost.bound <= other.cost.total
            assert other.cost.bound <= plan.cost.total


def worth(plan):
    """At each priority: the penalty of a pass, and the rewards less the other penalties."""
    amounts = {spec.priority: [0, 0] for spec in plan.specs}
    for spec in plan.specs:
        if spec.penalty:
            broken = plan.violations[spec.name]
            amounts[spec.priority][0] += broken.cycle
            amounts[spec.priority][1] -= broken.prefix
        elif spec.name in plan.satisfied:
            amounts[spec.priority][1] += spec.reward
    return amounts


def use(features, seed, folder, monkeypatch):
    features = with_implied(features)
    seed = f"{seed} {sorted(features)}"
    plain = Mixture(random.Random(seed), features - OTHER_METHODS, folder)
    if mixtures.LARGE in features:
        monkeypatch.setattr(teams, "_LISTED_AT_ONCE", -1)
    mixture = Mixture(random.Random(seed), features, folder)
    print(mixture.options, *(spec.ltl for spec in mixture.mission), sep="\n")
    if "synthesize" in features:
        result = mv.synthesize(mixture.system, mixture.mission, **mixture.options)
        assert_strategy(result, mixture)
    else:
        result = mv.plan(mixture.system, mixture.mission, **mixture.options)
        assert_true(result, mixture)
        assert_none_to_add(result, mixture)
        if features & OTHER_METHODS:
            assert_as_good(result, mv.plan(plain.system, plain.mission, **plain.options))
    for name in sorted(features & USES.keys()):
        USES[name](result, mixture)


@pytest.mark.parametrize("pair", sorted(map(sorted, REFUSED)), ids="+".join)
def test_each_listed_pair_is_refused(pair, tmp_path, monkeypatch):
    assert set(pair) <= set(FEATURES)
    with pytest.raises((mv.UnsupportedError, mv.InputError)):
        use(pair, 0, tmp_path, monkeypatch)


@pytest.mark.parametrize(
    ("seed", "features"),
    [(seed, features) for seed in problems.seeds(1) for features in covering(seed)],
    ids=lambda value: "+".join(value) if isinstance(value, list) else None,
)
def test_all_other_pairs_work(seed, features, tmp_path, monkeypatch):
    use(features, seed, tmp_path, monkeypatch)
