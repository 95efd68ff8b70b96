"""The paper's three steps, on Spot's own objects."""

from typing import Any

from ..base.errors import InputError, shown
from ..base.spotlib import spot
from ..layered import buchi
from ..layered.automaton import WeightedAutomaton
from ..layered.nested_dfs import NestedDfs
from ..layered.product import weighted_product as product_of
from ..model.amounts import Exact
from ..model.limits import Limits
from ..model.problem import Options
from ..model.spec import Spec, as_mission
from ..worlds.team import listed
from .options import require_no_signals
from .planning import posed
from .system import as_model


def weighted_buchi(mission: Any) -> WeightedAutomaton:
    """One layer for each spec. The reward of a run is that of the specs whose layers it keeps crossing."""
    specs, limits = as_mission(mission), Limits()
    if any(spec._signals for spec in specs):  # any other comparison may be of a world's variables
        require_no_signals(posed(None, specs, Options()))
    with limits.fatal("building the weighted automaton"):
        return buchi.weighted_buchi(specs, limits)


def weighted_product(
    system: Any, automaton: WeightedAutomaton, *, stutter: bool = False, undeclared: str = "error"
) -> WeightedAutomaton:
    """The reachable product, with the automaton's weights and components."""
    _require_weighted(automaton)
    specs = automaton._specs or [Spec(spot.formula.And(list(automaton.ap())), name="the weighted automaton")]
    system = None if system is None else listed(as_model(system), Limits())
    problem, limits = posed(system, specs, Options(stutter=stutter, undeclared=undeclared)), Limits()
    require_no_signals(problem)
    with limits.fatal("building the weighted product"):
        return product_of(problem, automaton, limits)


def weighted_nested_dfs(product: WeightedAutomaton) -> tuple[Any, Exact | None]:
    """A spot.twa_run of the greatest reward, and that reward; (None, None) if no run is accepting."""
    _require_weighted(product)
    best, limits = None, Limits()
    with limits.fatal("searching"):
        for lasso in NestedDfs(product, limits).improvements():
            best = lasso
    if best is None:
        return None, None
    run = spot.twa_run(product)
    for edges, steps in ((best.prefix, run.prefix), (best.cycle, run.cycle)):
        for edge in edges:
            stored = product.edge_storage(edge.number)
            steps.append(spot.step(product.state_from_number(edge.source), stored.cond, stored.acc))
    return run, best.reward


def _require_weighted(automaton: Any) -> None:
    if not isinstance(automaton, WeightedAutomaton) or not automaton.num_states():
        source = "weighted_buchi(), weighted_product() or load_weighted()"
        raise InputError(f"expected an automaton from {source}, not {shown(type(automaton).__name__)}")
    automaton._require_unchanged()
