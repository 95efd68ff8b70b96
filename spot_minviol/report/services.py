"""Which robot serves which spec, and when. It is read off the plan's word, by the formula alone."""

from collections.abc import Iterator
from typing import NamedTuple

from ..logic.trees import Tree, past_depth, temporal_nodes
from ..logic.words import Word
from ..model.result import Result
from .crew import Crew

_AWAITING = ("F", "U", "F[]", "U[]")
_MOST_WORK = 300_000  # parts of formulas looked at, in all. Specs beyond that name no robot
_DEEPEST = 60


class Service(NamedTuple):
    """A robot does something that a spec waits for."""

    step: int  # negative among the steps already taken
    robot: int
    due: int | None = None  # the last step at which it would have done
    recurs: bool = False  # the spec asks for it again and again
    settles: bool = True  # else the robot has more to do for that spec


class _Wanted(NamedTuple):
    """How a part of a formula is asked for."""

    is_awaited: bool = False
    due: int | None = None
    recurs: bool = False
    depth: int = 0


class _TooMuchWork(Exception):
    pass


def services_of(result: Result, crew: Crew) -> dict[int, list[Service]]:
    """For each spec that the plan keeps by what some robots do, in the order of the steps."""
    assert result.route is not None
    word, past = result.route.word(result.problem), len(result.problem.history)
    found: dict[int, list[Service]] = {}
    work = _MOST_WORK
    for at, spec in enumerate(result.problem.specs):
        if spec._tree is None or spec._is_timed or spec.penalty is not None or spec.assume:
            continue
        reading = _Reading(spec._tree, word, crew, work // 2)
        try:
            services = reading.services()
        except _TooMuchWork:
            services = []
        work -= reading.work
        if services:
            found[at] = [_since(past, service) for service in _tidied(services)]
    return found


def achieved_at(result: Result, spec: int, services: list[Service]) -> int | None:
    """The step of its last service, if nothing after that can break the spec."""
    assert result.route is not None
    tree = result.problem.specs[spec]._tree
    assert tree is not None
    for node, is_temporal in zip(tree, temporal_nodes(tree), strict=True):
        is_weak = node.window is not None and not node.window.strong
        if is_temporal and (is_weak or node.operator not in (*_AWAITING, "And", "Or")):
            return None
    step = services[-1].step
    letters = result.route.word(result.problem).letters[: len(result.problem.history) + step + 1]
    return step if Word(letters, len(letters)).models(tree) else None


def _since(past: int, service: Service) -> Service:
    due = None if service.due is None else service.due - past
    return service._replace(step=service.step - past, due=due)


def _tidied(services: list[Service]) -> list[Service]:
    """A stay counts once, at its first step. Of a robot's one-off deeds, the last settles its share."""
    by_deed: dict[tuple[int, int], Service] = {}
    for service in sorted(services, key=lambda each: (each.step, each.due is None, each.due, each.robot)):
        by_deed.setdefault((service.step, service.robot), service)
    last = {service.robot: service.step for service in by_deed.values()}
    return [
        service._replace(settles=service.recurs or step == last[robot])
        for (step, robot), service in by_deed.items()
        if not (service.recurs and (step - 1, robot) in by_deed)
    ]


class _Reading:
    """Follows one formula down to the earliest steps that make it true."""

    def __init__(self, tree: Tree, word: Word, crew: Crew, most_work: int) -> None:
        self._tree, self._word, self._crew, self._most_work = tree, word, crew, most_work
        self._truth = word.positions(tree)
        self._is_temporal = temporal_nodes(tree)
        self._awaits: list[bool] = []
        for node in tree:
            self._awaits.append(node.operator in _AWAITING or any(self._awaits[at] for at in node.operands))
        self._lap = len(word.letters) - word.loop
        self._length = len(word.letters) + self._lap * past_depth(tree)
        self.work = 0

    def services(self) -> list[Service]:
        return self._of(len(self._tree) - 1, 0, _Wanted())

    def _of(self, place: int, step: int, wanted: _Wanted) -> list[Service]:
        self.work += 1
        if self.work > self._most_work or wanted.depth > _DEEPEST:
            raise _TooMuchWork
        if not self._holds(place, step) or not (wanted.is_awaited or self._awaits[place]):
            return []
        node, wanted = self._tree[place], wanted._replace(depth=wanted.depth + 1)
        if not self._is_temporal[place]:
            return [Service(step, robot, wanted.due, wanted.recurs) for robot in self._doers(place, step)]
        low, high = (node.window.low, node.window.high) if node.window else (0, None)
        last = node.operands[-1]
        if node.operator in _AWAITING:
            due = None if high is None else step + high
            met = next(self._steps_where(last, step + low), None)
            if met is None or (due is not None and met > due):
                return []  # a weak bound, which the plan's end cut short
            return self._of(last, met, wanted._replace(is_awaited=True, due=due))
        match node.operator:
            case "And":
                return [service for each in node.operands for service in self._of(each, step, wanted)]
            case "Or":
                ways = [self._of(each, step, wanted) for each in node.operands if self._holds(each, step)]
                return min(ways, key=lambda way: max((service.step for service in way), default=-1))
            case "Implies" if self._holds(node.operands[0], step):
                return self._of(last, step, wanted)
            case "X" | "WX" | "strong_X":
                return self._of(last, step + 1, wanted._replace(due=None))
            case "G" | "G[]" if not self._awaits[last]:
                return self._of(last, step + low, wanted)
            case "G":
                again = wanted._replace(is_awaited=False, due=None, recurs=True)
                ahead = range(step, max(self._length, step + self._lap))
                services = (service for at in ahead for service in self._of(last, at, again))
                return [service for service in services if service.step < ahead.stop]
        return []

    def _position(self, step: int) -> int:
        if step < self._length or not self._lap:
            return step
        return self._length - self._lap + (step - self._length) % self._lap

    def _holds(self, place: int, step: int) -> bool:
        position = self._position(step)
        return position < self._length and bool(self._truth[place] >> position & 1)

    def _steps_where(self, place: int, first: int) -> Iterator[int]:
        """The first in this pass, and then the first in the next."""
        position = self._position(first)
        if ahead := self._truth[place] >> position:
            yield first + _lowest_bit(ahead)
        if in_cycle := self._truth[place] >> (self._length - self._lap):
            yield first + self._length - position + _lowest_bit(in_cycle)

    def _doers(self, place: int, step: int) -> list[int]:
        """For a part with no temporal operator: who makes it true, by being somewhere or else by leaving."""
        present: set[int] = set()
        absent: set[int | None] = set()
        stack = [place]
        while stack:
            self.work += 1
            node = self._tree[stack.pop()]
            true = [each for each in node.operands if self._holds(each, step)]
            if node.operator == "ap":
                present.update(self._meant_by(node.name, step))
            elif node.operator == "Not":
                absent.add(self._crew.owner(self._tree[node.operands[0]].name))
            else:
                stack += true if node.operator == "And" else true[:1]
        return sorted(present or (robot for robot in absent if robot is not None))

    def _meant_by(self, prop: str, step: int) -> list[int]:
        owner = self._crew.owner(prop)
        if owner is not None:
            return [owner]
        if not prop.startswith(("any_", "all_")):
            return []
        word = self._word
        letter = word.letters[step if step < word.loop else word.loop + (step - word.loop) % self._lap]
        robots = [at for at, name in enumerate(self._crew.names) if f"{name}_{prop[4:]}" in letter]
        return robots[:1] if prop.startswith("any_") else robots


def _lowest_bit(mask: int) -> int:
    return (mask & -mask).bit_length() - 1
