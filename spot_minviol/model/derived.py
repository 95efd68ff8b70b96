"""Propositions that need no declaring: comparisons of variables, and `any_x` and `all_x` of a team."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from .. import _core
from ..base.errors import UnsupportedError, located, shown
from ..logic.expressions import Expression
from .limits import Limits
from .names import Formation
from .situations import Situations, has_variables, scope_of, with_propositions
from .spec import Spec
from .steps import Step
from .system import Cube, Label, TransitionSystem
from .variables import TRUTH, Program, Scope


def with_derived(
    system: TransitionSystem,
    specs: Sequence[Spec],
    history: tuple[Step, ...],
    known: frozenset[str],
    atoms: Collection[str],
    constants: Mapping[str, Fraction],
) -> tuple[TransitionSystem, tuple[Step, ...]]:
    """The system and the past, with those that the specs read. An earlier plan has read the `known`.

    The `atoms` compare signals, and are not the system's.
    """
    declared = set(system.props)
    if not (lacking := {name: spec for spec in specs for name in spec._props if name not in declared}):
        return system, history
    gathered = {name: found for name in lacking if (found := members_of(system, name))}
    compared = {
        name: spec
        for name, spec in lacking.items()
        if name in spec._comparisons and has_variables(system) and name not in atoms
    }
    if system.team and compared:
        system, history = _with_robots_comparisons(system, compared, history, known, constants)
        compared = {}
    system, programs = with_gathered(system, gathered), dict[str, Program]()
    for name, spec in compared.items():
        with located(*spec._source, f"spec {shown(spec.name)}"):
            programs[name] = _comparison(scope_of(system), name, constants)
    if programs:
        system = with_propositions(system, list(programs), list(programs.values()), Limits())
    if gathered or programs:
        gathered = {name: members for name, members in gathered.items() if name not in known}
        history = tuple(_relabelled(step, system, gathered, programs) for step in history)
    return system, history


def _with_robots_comparisons(
    system: TransitionSystem,
    compared: dict[str, Spec],
    history: tuple[Step, ...],
    known: frozenset[str],
    constants: Mapping[str, Fraction],
) -> tuple[TransitionSystem, tuple[Step, ...]]:
    from .robot_comparisons import RobotComparisons

    comparisons = RobotComparisons(system.team, lambda scope, text: _comparison(scope, text, constants))
    for name, spec in compared.items():
        with located(*spec._source, f"spec {shown(spec.name)}"):
            comparisons.add(name, name in known)
    return comparisons.added_to(system), comparisons.judged(history)


def members_of(system: TransitionSystem, name: str) -> list[str]:
    """For any_x or all_x: the x of each robot, whether or not it has one. Empty for other names."""
    names = system.names.ground.names if isinstance(system.names, Situations) else system.names
    if not isinstance(names, Formation) or not name.startswith(("any_", "all_")):
        return []
    members = [f"{robot}_{name[4:]}" for robot in names.robots]
    return members if any(member in system.props for member in members) else []


def holds_among(name: str, members: Iterable[str], true: Iterable[str]) -> bool:
    return (any if name.startswith("any_") else all)(map(set(true).__contains__, members))


def with_gathered(system: TransitionSystem, gathered: dict[str, list[str]]) -> TransitionSystem:
    for name, members in gathered.items():
        mask, bit = (
            sum(1 << at for at, prop in enumerate(system.props) if prop in members),
            1 << len(system.props),
        )

        def settled(
            cube: Cube, name: str = name, mask: int = mask, bit: int = bit, size: int = len(members)
        ) -> Cube:
            yes, no = cube
            if mask & ~(yes | no):
                raise UnsupportedError(f"{name} needs robots whose labels leave nothing open")
            holds = bool(yes & mask) if name.startswith("any_") else (yes & mask).bit_count() == size
            return (yes | bit, no) if holds else (yes, no | bit)

        labels = [Label(tuple(map(settled, cubes)), marks) for cubes, marks in system.labels]
        system = replace(system, props=(*system.props, name), labels=labels)
    return system


def _comparison(scope: Scope, text: str, constants: Mapping[str, Fraction]) -> Program:
    from ..logic.arithmetic import sides_of
    from ..logic.linear import over_variables

    constants = {name: value for name, value in constants.items() if name not in scope.symbols}
    left, relation, right = sides_of(text)
    sides = over_variables(left, constants), over_variables(right, constants)
    return scope.program(Expression(relation, sides), TRUTH)


def _relabelled(
    step: Step, system: TransitionSystem, gathered: dict[str, list[str]], programs: dict[str, Program]
) -> Step:
    """A new mission may read what the old one did not."""
    true = {*step.true, *(name for name in gathered if holds_among(name, gathered[name], step.true))}
    scope = scope_of(system)
    if programs and all(each.name in step.values for each in scope.variables):
        values = [step.values[each.name] for each in scope.variables]
        slots = [-1 if isinstance(v, str) and v not in scope.symbols else scope.code(v) for v in values]
        slots += [name in true for name in system.props]
        true |= {name for name, program in programs.items() if _core.evaluate(program, slots)}
    return step._with(tuple(sorted(true)))
