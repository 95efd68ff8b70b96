"""Minimum-violation LTL planning for Spot.

>>> import spot_minviol as mv
>>> plan = mv.plan(None, [mv.Spec("GF a", reward=5), mv.Spec("FG !a", reward=2)])
>>> plan.status, plan.reward, plan.violated
('optimal', 5, ['FG !a'])

Only the names below are public. The submodules may change in any release.
"""

from . import _locate_core  # noqa: F401
from .api.batch import plan_many
from .api.paper import weighted_buchi, weighted_nested_dfs, weighted_product
from .api.plan import Plan
from .api.planning import alternatives, check, explain, load_mission, load_plan, plan
from .api.system import System, load_system
from .base.errors import Error, InputError, UnsupportedError
from .layered.automaton import WeightedAutomaton
from .layered.loading import load_weighted
from .model.limits import Progress
from .model.problem import Step
from .model.result import Explanation
from .model.route import Cost
from .model.spec import Spec
from .model.violations import Violations

__version__ = "1.1.0"
__all__ = [
    "Cost", "Error", "Explanation", "InputError", "Plan", "Progress", "Spec", "Step", "System",
    "UnsupportedError", "Violations", "WeightedAutomaton", "alternatives", "check", "explain", "load_mission",
    "load_plan", "load_system", "load_weighted", "plan", "plan_many", "weighted_buchi", "weighted_nested_dfs",
    "weighted_product",
]  # fmt: skip
