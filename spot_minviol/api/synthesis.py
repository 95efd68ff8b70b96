"""Strategies: the path that Python and the command both take."""

from dataclasses import replace
from typing import Any

from ..base.errors import UnsupportedError
from ..games.posing import pose_game
from ..model.limits import Limits, NotBuilt
from ..model.problem import Options
from ..model.result import Result
from ..model.spec import Spec, as_mission
from ..model.system import TransitionSystem
from ..report.progress import Listener, watched
from .options import options_from
from .solving import without_a_system
from .strategy import Strategy
from .system import as_model


def synthesize(
    system: Any,
    mission: Any,
    *,
    inputs: Any = None,
    signals: Any = None,
    initial: Any = None,
    undeclared: str = "error",
    stutter: bool = False,
    timeout: float | None = None,
    max_memory: int | str | None = None,
    progress: Listener | bool = False,
    **options: Any,
) -> Strategy:
    """The strategy that guarantees every hard spec and the most reward, whatever the environment does.

    system: as for plan(), or a game arena of Spot's. With None, the robot sets all that is not an input.
    mission: as for plan(). A spec with assume=True says what the environment is taken to do.
    inputs: the names that the environment sets, beside those that the system and the mission declare.
    initial: the state to start in, such as a running robot's `place`. The specs start afresh there.
    timeout, max_memory: at either, or at Ctrl-C, the best strategy so far is returned with its bound.
    The others are as for plan(). Its options finite, optimize and algorithm are refused.
    """
    if "cycle_weight" in options:
        raise UnsupportedError("cycle_weight applies to plans, and not to strategies")
    settings = options_from(
        options | {"inputs": inputs, "signals": signals, "undeclared": undeclared, "stutter": stutter}
    )
    with watched(timeout, max_memory, progress) as limits:
        model = None if system is None else as_model(system)
        return Strategy(best_strategy(model, as_mission(mission), settings, limits, initial))


def best_strategy(
    system: TransitionSystem | None,
    specs: tuple[Spec, ...],
    options: Options,
    limits: Limits,
    initial: Any = None,
) -> Result:
    from ..games.synthesis import Synthesizer

    try:
        problem = pose_game(system, specs, options, limits, initial)
    except NotBuilt as stop:
        return replace(without_a_system(specs, options, stop), role="strategy")
    synthesizer = Synthesizer(problem, limits)
    return replace(synthesizer.result(synthesizer.best()), seconds=limits.seconds)
