"""Minimum-violation LTL planning for Spot.

>>> import spot_minviol as mv
>>> plan = mv.plan(None, [mv.Spec("GF a", reward=5), mv.Spec("FG !a", reward=2)])
>>> plan.status, plan.reward, plan.violated
('optimal', 5, ['FG !a'])

Only the names below are public. The submodules may change in any release.
"""

from typing import TYPE_CHECKING

from . import _locate_core  # noqa: F401
from .base import spotlib as _spotlib  # noqa: F401  (a missing Spot is reported at once)
from .base.errors import Error, InputError, UnsupportedError

if TYPE_CHECKING:
    from .api.batch import plan_many
    from .api.paper import weighted_buchi, weighted_nested_dfs, weighted_product
    from .api.plan import Plan
    from .api.planning import alternatives, check, explain, load_mission, load_plan, plan
    from .api.strategy import Strategy
    from .api.synthesis import synthesize
    from .api.system import System, load_system
    from .layered.automaton import WeightedAutomaton
    from .layered.loading import load_weighted
    from .model.limits import Progress
    from .model.problem import Step
    from .model.result import Explanation
    from .model.route import Cost
    from .model.spec import Spec
    from .model.violations import Violations

__version__ = "1.2.0"
__all__ = [
    "Cost", "Error", "Explanation", "InputError", "Plan", "Progress", "Spec", "Step", "Strategy",
    "System", "UnsupportedError", "Violations", "WeightedAutomaton", "alternatives", "check", "explain",
    "load_mission", "load_plan", "load_system", "load_weighted", "plan", "plan_many", "synthesize",
    "weighted_buchi", "weighted_nested_dfs", "weighted_product",
]  # fmt: skip
_ON_DEMAND = {
    "plan_many": ".api.batch",
    "weighted_buchi": ".api.paper",
    "weighted_nested_dfs": ".api.paper",
    "weighted_product": ".api.paper",
    "Plan": ".api.plan",
    "alternatives": ".api.planning",
    "check": ".api.planning",
    "explain": ".api.planning",
    "load_mission": ".api.planning",
    "load_plan": ".api.planning",
    "plan": ".api.planning",
    "Strategy": ".api.strategy",
    "synthesize": ".api.synthesis",
    "System": ".api.system",
    "load_system": ".api.system",
    "WeightedAutomaton": ".layered.automaton",
    "load_weighted": ".layered.loading",
    "Progress": ".model.limits",
    "Step": ".model.problem",
    "Explanation": ".model.result",
    "Cost": ".model.route",
    "Spec": ".model.spec",
    "Violations": ".model.violations",
}


def __getattr__(name: str) -> object:
    """A program waits only for the parts that it uses."""
    if name not in _ON_DEMAND:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib import import_module

    globals()[name] = getattr(import_module(_ON_DEMAND[name], __name__), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *_ON_DEMAND})
