"""The compiled core. It trusts its callers: indices are not checked.

A Row is a whole number as 64-bit words, least first. As an amount, the empty Row means "never".
`poll` is told how many bytes are about to be allocated, and stops the call by raising.
"""

from array import array
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

_Row: TypeAlias = list[int]
_Poll: TypeAlias = Callable[[int], None]
# offsets, targets, edge labels, state labels, costs
_Columns: TypeAlias = tuple[array[int], array[int], array[int], array[int], array[float]]
# States, initial state, acceptance sets, whether it is stutter-invariant, transitions and their cubes.
# A transition is five numbers in a row: source, target, marks, whether it skips the step, and its cube.
# A cube lists literals: twice the proposition, plus 1 if it is negated.
_Part: TypeAlias = tuple[int, int, int, bool, list[int], list[list[int]]]

def scan_hoa_body(
    text: bytes, offset: int, states: int, known: int, props: int, sets: int, most_states: int, poll: _Poll, /
) -> tuple[_Columns, list[tuple[bytes | int | None, int, int]], list[tuple[int, bytes]], array[int]] | None:
    """Columns, (label, marks, offset), names and file order; None on universal branching.

    Raises ValueError(cause, offset).
    """

def build_grid(
    cells: array[int], width: int, diagonals: bool, wait: float, side: float, /
) -> tuple[_Columns, array[int]]:
    """Columns, and the cell of each state."""

def durations_at(speed: float, stated: array[int], costs: array[float], /) -> array[int]:
    """Each UNSTATED becomes the time that its edge takes at this speed, unless that is too long."""

def loops_as_waits(offsets: array[int], targets: array[int], /) -> array[int]:
    """WAIT for each loop, and UNSTATED for each other edge."""

def convert_wait_costs(
    costs: array[float], durations: array[int], convert: Callable[[float], float], /
) -> array[float]: ...
def replace_waits(system: Any, durations: array[int], cost: float, /) -> tuple[_Columns, array[int]]:
    """Columns, and each edge's old number, or for a wait one past the last. A negative cost adds none."""

def picked(column: array[int], places: array[int], /) -> array[int]: ...
def first_place(column: array[int], value: int, /) -> int:
    """The length of the column if it lacks the value."""

def build_team(
    systems: list[Any],
    places: list[array[int]],
    synchronous: bool,
    most_states: int,
    most_edges: int,
    poll: _Poll,
    /,
) -> tuple[_Columns, list[int], array[int], array[int]] | None:
    """Columns, initial states, and the robots' states and labels row by row; None if too large."""

_Program = list[tuple[int, int]]
_World: TypeAlias = tuple[_Columns, array[int], array[int], list[list[int]], array[int], list[bool]]

def build_world(
    ground: Any,
    letters: list[list[int]],
    props: int,
    defined: list[_Program],
    ranges: list[tuple[int, int, list[int]]],
    start: list[int],
    steps: list[tuple[_Program, _Program, list[tuple[int, _Program]], float]],
    most_states_and_edges: tuple[int, int],
    poll: Callable[[int, int], None],
    /,
) -> _World | None:
    """Columns, each state's place and row, the rows, each edge's origin, and which actions occur."""

def world_exceeds(
    ground: Any,
    letters: list[list[int]],
    props: int,
    defined: list[_Program],
    ranges: list[tuple[int, int, list[int]]],
    start: list[int],
    steps: list[tuple[_Program, _Program, list[tuple[int, _Program]], float]],
    most_states_and_edges: tuple[int, int],
    poll: _Poll,
    /,
) -> bool:
    """Whether build_world would find it too large. The places times the ranges must be below 2⁶³."""

def label_world(
    offsets: array[int],
    labels: array[int],
    rows: array[int],
    codes: list[list[int]],
    letters: list[list[int]],
    props: int,
    defined: list[_Program],
    poll: _Poll,
    /,
) -> tuple[array[int], array[int], list[list[int]]]:
    """New labels of states and edges. Each is an old label, followed by the programs that hold."""

def evaluate(program: _Program, slots: list[int], /) -> int: ...
def tableau(
    nodes: Sequence[tuple[int, Sequence[int], int, int, bool]],
    root: int,
    alive: int,
    most_edges: int,
    work: int,
    poll: _Poll,
    /,
) -> tuple[int, int, array[int], list[list[int]], int]:
    """States, sets, (source, target, marks, cube) of each edge, cubes and work. No state if it gave up."""

def make_space(
    system: Any,
    spellings: list[list[int]],
    letters: list[tuple[_Row, _Row]],
    parts: list[_Part],
    end_letter: int,
    last_ending_state: int,
    poll: _Poll,
    /,
) -> Space: ...

class Lasso:
    edges: list[int]
    values: list[_Row]
    loop: int
    def __init__(self, edges: list[int], values: list[_Row], loop: int, /) -> None: ...

class Goal:
    def __init__(
        self, parts: Sequence[int], price: _Row, prefix_penalty: _Row, cycle_penalty: _Row, /
    ) -> None: ...

class Query:
    nogoods: Sequence[Sequence[tuple[int, int]]]
    cap: _Row
    floor: _Row
    resume: Sequence[int]
    bound_room: int
    work_limit: int
    patience: int | None
    shortcut_work: int
    def __init__(self, goals: list[Goal], /) -> None: ...

class Impasse:
    states: list[int]
    blocked: list[tuple[int, list[int]]]

class Answer:
    complete: bool
    lasso: Lasso | None
    loss: _Row
    met: list[int]
    impasse: Impasse | None
    least_prefix: float
    work: int
    states: int

class Space:
    nodes: int
    edges: int
    initial: list[int]
    def edge(self, edge: int, /) -> tuple[int, int, int, int]:
        """Its source, target, letter and origin."""
    def leaving(self, node: int, /) -> tuple[int, int]:
        """The range of its edges."""
    def travel(self, lasso: Lasso, count_steps: bool, cycle_weight: float, /) -> float: ...
    def least_cycle(self, first_nodes: int, /) -> float: ...
    def passes_to_settle(self, part: int, /) -> int: ...
    def needs(self, part: int, /) -> list[int]:
        """For each state, the marks that a cycle through it could miss and must not."""

class Areas:
    collapsed: Space
    def __init__(self, whole: Space, poll: _Poll, /) -> None: ...
    def expand(self, lasso: Lasso, /) -> Lasso: ...

def explore(space: Space, query: Query, poll: _Poll, /) -> Answer: ...
def earliest_arrival(
    space: Space, query: Query, least_counter: int, is_greedy: bool, poll: _Poll, /
) -> Answer:
    """A lasso of few steps. An automaton of `least_counter` states or more may be taken for a counter."""

def greedy(space: Space, query: Query, poll: _Poll, /) -> Answer: ...

_Waypoints: TypeAlias = tuple[list[int], list[int]]  # nodes, and the leg by which each part is due

def repair(
    space: Space, query: Query, count_steps: bool, lead_in: _Waypoints, lap: _Waypoints, poll: _Poll, /
) -> Answer: ...
def cheapest(
    space: Space,
    query: Query,
    count_steps: bool,
    cycle_weight: float,
    amount_to_beat: _Row,
    travel_to_beat: float,
    answer: Answer,
    poll: _Poll,
    /,
) -> None: ...
def own_lassos(
    space: Space,
    query: Query,
    count_steps: bool,
    cycle_weight: float,
    precision: int,
    amount_to_beat: _Row,
    travel_to_beat: float,
    answer: Answer,
    poll: _Poll,
    /,
) -> None:
    """Losses below the query's floor count as equal to it, which is sound only without penalties."""

def approach(
    space: Space,
    query: Query,
    marks: list[tuple[int, int]],
    first_ignored: int,
    count_steps: bool,
    poll: _Poll,
    /,
) -> Answer: ...
def recurrent_edges(space: Space, part: int, allowed: _Row, poll: _Poll, /) -> tuple[_Row, int]:
    """The allowed edges on a cycle that the part accepts, as bits, and the work it took."""

def accepting(space: Space, lasso: Lasso, parts: Sequence[int], poll: _Poll, /) -> tuple[list[int], int]:
    """The parts that accept the lasso's word, and the work it took."""

def nested_search(space: Space, query: Query, answer: Answer, poll: _Poll, /) -> None: ...
def unfold(
    offsets: array[int],
    targets: array[int],
    labels: array[int],
    initial: list[int],
    moves: Callable[[int, int], list[int]],
    poll: _Poll,
    /,
) -> tuple[array[int], array[int], array[int], array[int], array[int], array[int]]:
    """Offsets; the target, condition and weight of each edge; the node and control of each state."""

def write_hoa(
    header: str,
    offsets: array[int],
    targets: array[int],
    conditions: array[int],
    texts: list[str],
    accepting: array[int],
    poll: _Poll,
    /,
) -> str: ...

_Places = Sequence[Sequence[int]]
_Table = list[list[float]]

class Walk:
    cost: float  # infinite if there is none
    first: int  # state
    join: int  # the step at which a prefix joins it
    edges: list[int]
    waypoints: list[int]  # the state at which it makes each stop

class ShortestPaths:
    def __init__(
        self,
        offsets: array[int],
        targets: array[int],
        costs: array[float],
        state_labels: array[int],
        blocked_labels: list[int],
        marked_labels: list[int],
        /,
    ) -> None: ...
    def table(self, stops: _Places, avoided: _Places, backwards: bool, poll: _Poll, /) -> _Table: ...
    def joins(
        self,
        stops: _Places,
        approach: ShortestPaths,
        start: list[int],
        nearest_stop: list[int],
        weight: float,
        poll: _Poll,
        /,
    ) -> _Table: ...
    def endings(
        self, stops: _Places, lasting: ShortestPaths, weight: float | None, anchor: list[int], poll: _Poll, /
    ) -> list[tuple[float, int]]: ...
    def walk(
        self, stops: _Places, approach: ShortestPaths, start: list[int], weight: float, poll: _Poll, /
    ) -> Walk: ...

def good_tour(
    problem: Any, may_reverse: bool, kicks: int, seed: int, poll: _Poll, /
) -> tuple[list[int], int]:
    """The nodes in order, if it found any, and the work."""

def best_tour(
    problem: Any, joined: _Table, slack: _Table, base: float, to_beat: float, width: int, poll: _Poll, /
) -> tuple[list[int], float, bool, int]:
    """The nodes of a tour below `to_beat`, a bound on all tours, whether it was exhaustive, and the work."""

def thin_cuts(
    nodes_of: _Places,
    taken: list[float],
    tails: list[int],
    heads: list[int],
    values: list[float],
    symmetric: bool,
    links: list[tuple[int, int, list[int]]],
    poll: _Poll,
    /,
) -> tuple[list[tuple[float, int, int, list[int]]], int]:
    """For each cut: the flow that it lacks, its link's two stops and each node's side. Then the work."""

def blossoms(
    stops: int, tails: list[int], heads: list[int], values: list[float], poll: _Poll, /
) -> list[tuple[list[int], list[tuple[int, int]]]]:
    """Handles and teeth."""

def rich_tour(
    problem: object, may_reverse: bool, rounds: int, seed: int, poll: _Poll, /
) -> tuple[list[int], int]:
    """By local search within the problem's budget: the nodes in order, if it found any, and the work."""

class Orienteering:
    """The richest route of a course. With a cost to beat, the cheapest. Either earns what is wanted."""

    visits: list[tuple[int, int]]  # of the best route so far: a goal and a stop
    earned: int
    has_route: bool
    most_earned: int  # by any route that earns what is wanted
    least_cost: float  # likewise, or else the cost to beat
    is_best: bool
    def __init__(self, course: object, wanted: int, to_beat: float | None, /) -> None: ...
    def run(self, work: int, poll: _Poll, /) -> int:
        """Goes on where it stopped, and returns the work done."""

def like_components(
    offsets: array[int], targets: array[int], letters: array[int], poll: _Poll, /
) -> array[int]:
    """The strongly connected component of each state, among the states with its letter."""

def timed_path(
    robot: Any,
    zones: array[int],
    wanted: array[int],
    sites_doors_taken_and_own: tuple[array[int], array[int], array[int], int],
    starts: list[int],
    first: int,
    goal: int,
    may_stand: bool,
    poll: _Poll,
    /,
) -> tuple[list[int], int]:
    """Its states, or else none and the time at which it was stuck."""

class TimedAnswer:
    complete: bool
    lasso: Lasso | None
    waits: list[int]  # for each of its edges: the milliseconds, if it is a wait
    underpaid: list[tuple[int, int]]  # specs that it meets later than was paid for, and when
    least_amount: _Row  # no plan loses less. Empty if there is none
    least_cost: float  # of the prefix, for a plan that loses just that
    work: int

def zone_search(
    space: Space,
    query: Query,
    clockwork: Any,
    monitors: list[Any],
    count_steps: bool,
    order: int,
    amount_to_beat: _Row,
    cost_to_beat: float,
    answer: TimedAnswer,
    poll: _Poll,
    /,
) -> None:
    """search/clocks/monitors.py has the records that it takes."""

class Plays:
    """A graph with a cube on each edge. A cube is `width` words: the true propositions, then the false."""

    initial: list[int]
    def __init__(
        self,
        width: int,
        cubes: bytes,
        initial: list[int],
        offsets: array[int],
        targets: array[int],
        labels: array[int],
        /,
    ) -> None: ...
    def intersection(self, other: Plays, kept: bytes, poll: _Poll, /) -> Plays:
        """Its cubes have only the literals that are `kept`."""

    def keep_fair(self, goals: list[bytes], poll: _Poll, /) -> None:
        """Drops the edges and initial states of no play that meets a cube of each goal again and again."""

    def cubes(self) -> bytes: ...
    def offsets(self) -> array[int]: ...
    def targets(self) -> array[int]: ...
    def labels(self) -> array[int]: ...
    def left(self) -> array[int]:
        """Of an intersection: the state of the first graph in each of its own."""

    def right(self) -> array[int]: ...

_Literals = Sequence[tuple[int, bool]]  # a level and its value, by level

class Arena:
    """The system and the monitors of some games. The first `inputs` levels are the environment's."""

    def __init__(self, poll: _Poll, inputs: int, /) -> None: ...
    def set_graph(self, system: Any, kinds: array[int], /) -> None: ...
    def add_label(self, cubes: Sequence[_Literals], /) -> None: ...
    def add_kind(self, fixed: _Literals, labels: Sequence[int], /) -> None: ...
    def add_monitor(
        self, states: int, transitions: Sequence[tuple[int, int, int, _Literals]], least: int, most: int, /
    ) -> int: ...
    def literals_of(self, cube: int, /) -> list[tuple[int, bool]]: ...

class Game:
    def __init__(
        self,
        arena: Arena,
        rules: Sequence[tuple[int, int]],
        is_honest: bool,
        is_pruned: bool,
        initial: Sequence[int],
        /,
    ) -> None: ...
    def robot_wins(self, work: int, /) -> tuple[bool | None, int]:
        """None if the work runs out. Then the work that it took."""

    def machine(self) -> tuple[tuple[array[int], ...], bool]:
        """Of a game that is won: places, offsets, and each transition's guard, letter, edge and target.

        Then whether its outputs never break a rule.
        """

class Adversary:
    """Plays the environment in a game that the robot loses."""

    def __init__(self, game: Game, place: int, /) -> None: ...
    def position(self) -> int: ...
    def inputs(self) -> list[tuple[int, bool]]: ...
    def advance(self, letter: _Literals, place: int, /) -> None: ...

class Floor:
    def __init__(self, robot: Any, /) -> None: ...
    def towards(
        self, goal: bytes, avoided: bytes, by_cost: bool, poll: _Poll, /
    ) -> tuple[array[int], array[float], array[int]]:
        """From each state: the steps, the cost and the end of the best way. The sets flag labels."""
