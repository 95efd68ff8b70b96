"""A system and a mission as a game."""

from ..model.limits import Limits
from ..model.problem import Options, Problem, pose
from ..model.spec import Spec
from ..model.system import TransitionSystem


def pose_game(
    system: TransitionSystem | None, specs: tuple[Spec, ...], options: Options, limits: Limits
) -> Problem:
    """The problem's system is the arena: its edges' labels say which inputs allow them."""
    return pose(system, specs, options)
