"""The independent check refuses each way in which a search could be wrong."""

from dataclasses import dataclass, replace

import pytest
import spot

import spot_minviol as mv
from spot_minviol.api.planning import posed
from spot_minviol.checking.verdict import conclude
from spot_minviol.model.limits import Limits
from spot_minviol.model.problem import Options
from spot_minviol.model.route import Move, Route
from spot_minviol.model.system import NONE
from spot_minviol.model.weights import Weights

SYSTEM = """HOA: v1 States: 3 Start: 0 AP: 2 "a" "b" Acceptance: 1 Inf(0) minviol-weights: "1 2 3 4 5 6"
--BODY-- State: [!0&!1] 0 0 1 0 {0} State: [0&!1] 1 0 {0} 2 State: [!0&1] 2 1 --END--
"""
A, B = 1, 2
WAIT, GO, FAIR_WAIT = Move(0, 0, 0), Move(0, 1, 0), Move(0, 2, 0)
BACK, ON, RETURN = Move(1, 3, A), Move(1, 4, A), Move(2, 5, B)
MISSION = [mv.Spec("F a", hard=True), mv.Spec("GF a", 2), mv.Spec("G !a", 1)]


@dataclass
class Claims:
    route: Route
    loss: int
    least_forgone: int
    claimed_cost: float = 60
    least_cost: float = 60
    least_loss: int = 0
    score: None = None
    is_infeasible: bool = False
    warnings: tuple = ()
    failures: tuple = ()


@pytest.fixture
def verdict(write):
    def verdict(prefix, cycle, mission=MISSION, system=SYSTEM, options=None, **claims):
        problem = posed(mv.load_system(write("s.hoa", system)), mission, options or Options(optimize=True))
        lost = Weights(problem).prices.get(2, 0)
        honest = Claims(Route(prefix, cycle), loss=lost, least_forgone=lost)
        return conclude(problem, replace(honest, **claims), Limits())

    return verdict


def test_an_honest_finding_passes(verdict):
    result = verdict([], [GO, BACK])
    assert (result.status, result.bound, result.cost) == ("optimal", 2, (0, 6, 60, True))


@pytest.mark.parametrize(
    ("prefix", "cycle", "claims", "fault"),
    [
        ([], [BACK, GO], {}, "initial state"),
        ([], [], {}, "initial state"),
        ([GO], [], {}, "not a walk"),
        ([], [GO, ON, BACK], {}, "not a walk"),
        ([GO], [BACK], {}, "not a walk"),
        ([], [GO, Move(1, 2, 0)], {}, "not a walk"),
        ([], [GO, Move(1, NONE, A)], {}, "not a walk"),
        ([], [GO, BACK._replace(true=0)], {}, "not a walk"),
        ([], [GO, BACK._replace(true=A | B)], {}, "not a walk"),
        ([GO], [ON, RETURN], {}, "acceptance"),
        ([], [FAIR_WAIT], {"loss": 100, "least_forgone": 0}, "breaks a hard spec"),
        ([GO, BACK], [FAIR_WAIT], {}, "earns less"),
        ([], [GO, BACK], {"least_forgone": 100}, "earns more"),
        ([], [GO, BACK], {"least_loss": 100}, "earns more"),
        ([], [GO, BACK], {"claimed_cost": 59, "least_cost": 0}, "costs more"),
        ([], [GO, BACK], {"least_cost": 61}, "costs less"),
    ],
)
def test_a_false_finding_is_refused(prefix, cycle, claims, fault, verdict):
    with pytest.raises(mv.Error, match=f"independent check: .*{fault}"):
        verdict(prefix, cycle, **claims)


def test_a_proposition_that_is_always_false_cannot_be_chosen(verdict):
    with pytest.raises(mv.Error, match="not a walk"):
        verdict([], [GO, BACK._replace(true=A | 4)], [*MISSION, "F x"], options=Options(undeclared="false"))


@pytest.mark.parametrize(("prefix", "cycle"), [([], [WAIT]), ([Move(0, NONE, 0)], [])])
def test_a_finite_plan_has_no_cycle_and_ends_on_a_label(prefix, cycle, verdict):
    system = 'HOA: v1 States: 1 Start: 0 AP: 1 "a" Acceptance: 0 t --BODY-- State: 0 [!0] 0 --END--\n'
    with pytest.raises(mv.Error, match="not a walk"):
        verdict(prefix, cycle, [], system, Options(finite=True), least_cost=0)


def test_no_more_is_said_than_the_bounds_prove(verdict):
    result = verdict([], [GO, BACK], least_forgone=0, least_cost=41)
    assert (result.status, result.bound, result.cost.proven, result.cost.bound) == ("feasible", 3, False, 41)


def test_a_spec_may_use_every_acceptance_set(write):
    marks = " ".join(map(str, range(32)))
    header = f'HOA: v1 States: 1 Start: 0 AP: 1 "a" Acceptance: 32 {spot.acc_code("generalized-Buchi 32")}'
    spec = spot.automaton(f"{header} --BODY-- State: 0 [0] 0 {{{marks}}} [!0] 0 --END--\n")
    assert mv.plan(None, [mv.Spec(spec, 2), "FG !a"]).reward == 2
