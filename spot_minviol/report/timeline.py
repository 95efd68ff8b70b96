"""Propositions and specs along a plan. A stretch of steps in which nothing changes takes one column."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, cycle, groupby, islice
from typing import NamedTuple

from ..automata.tables import ALIVE, Table
from ..diagnosis.breaking import states_along
from ..model.problem import Step
from ..model.result import Result
from . import curves
from .book import Book
from .chart import Chart
from .lanes import Axis, texts_along
from .services import achieved_at

MOST_STEPS, MOST_ROWS = 20_000, 40
_MOST_SPARE_ROWS, _FEW_OWN_PROPS = 300, 12
_MOST_BARS, _FEWEST_BARS = 15_000, 25  # in all, at about 100 bytes each; and in a row
Removed = tuple[int, int, "Removed | None"]  # how many steps, the last, and those before it


class Bar(NamedTuple):
    kind: str
    left: float
    width: float
    text: str


class Row(NamedTuple):
    name: str
    bars: list[Bar]
    key: int | str  # the spec or proposition
    is_spare: bool  # shown only when its conflict is in focus


class Timeline:
    """It shows the prefix and one pass of the cycle, or more if a spec only breaks in a later pass."""

    def __init__(
        self,
        result: Result,
        book: Book,
        focal: list[int],
        tables: dict[int, list[Table]],
        inputs: Sequence[str] = (),
    ) -> None:
        """The specs and propositions in the conflicts of `focal` come first. `inputs` stand apart."""
        assert result.route is not None
        assert result.score is not None
        self._result, self._kept, problem = result, result.score.satisfied, result.problem
        plan, self.loop, lap = result.route.steps(problem), len(result.route.prefix), len(result.route.cycle)
        # Timed specs are not read on steps, so the time axis shows them.
        untimed = dict.fromkeys(at for at, spec in enumerate(book.specs) if not spec._is_timed)
        latest = max(
            (why.broken_at or 0 for at, why in result.explanations.items() if at in untimed), default=0
        )
        length = len(plan) + (-((len(plan) - 1 - latest) // lap) * lap if lap and latest >= len(plan) else 0)
        self.cut = length > MOST_STEPS
        self.order = list(
            islice(chain(range(self.loop), cycle(range(self.loop, len(plan)))), min(length, MOST_STEPS))
        )
        self.steps: list[Step] = [plan[at] for at in self.order]
        word, past = result.route.word(problem), len(problem.history)
        self.states = {
            spec: [list(islice(states_along(table, word), past, past + len(self.steps))) for table in parts]
            for spec, parts in tables.items()
        }
        involved = dict.fromkeys(spec for at in focal for spec in book.around(at) if spec in untimed)
        specs = [
            *islice(involved, _MOST_SPARE_ROWS),
            *(at for at in untimed if at not in involved),
        ]
        specs = specs[: max(MOST_ROWS, min(len(involved), _MOST_SPARE_ROWS))]
        tied = dict.fromkeys(name for at in focal for name in book.props_around(at))
        self.tied = tied.keys()
        # The signals' own rows show more than their comparisons, so those wait until they are in focus.
        self._atoms = problem.theory.atoms if problem.theory else {}
        compared = [name for name in tied if name in self._atoms][:_MOST_SPARE_ROWS]
        tied = dict.fromkeys(name for name in tied if name not in self._atoms)
        read = {name for spec in problem.specs for name in spec._props if name not in self._atoms}
        seen = dict.fromkeys(name for step in self.steps for name in step.true if name in read)
        props = [*islice(tied, _MOST_SPARE_ROWS), *(name for name in seen if name not in tied)]
        self._rank = {name: at for at, name in enumerate(dict.fromkeys([*inputs, *props]))}
        props = [name for name in props if name not in inputs]
        self.crew, self._services = book.crew, book.services
        self.chart = Chart(book.crew, book, self.order) if book.crew else None
        # Of many propositions of single robots, those that ever hold wait until their robot is in focus.
        own = [name for name in dict.fromkeys([*tied, *seen]) if self.owner(name) is not None]
        if len(own) <= _FEW_OWN_PROPS:
            own = []
        else:
            own = [name for name in own if name in seen and name not in inputs][:_MOST_SPARE_ROWS]
            props = [name for name in props if self.owner(name) is None]
        self.hidden_props = max(0, len(props) - MOST_ROWS)
        props = props[: max(MOST_ROWS, min(len(tied), _MOST_SPARE_ROWS))]
        drawn = {*props, *own, *compared, *inputs}
        letters = [drawn.intersection(step.true) for step in self.steps]
        phases = {spec: self._phases(spec, tables.get(spec, [])) for spec in specs}
        written = texts_along(problem, self.steps)
        moves = result.route.prefix + result.route.cycle
        values = [moves[at].values for at in self.order]
        series: list[Sequence[object]] = [
            letters,
            values,
            *phases.values(),
            *(texts for lanes in written.values() for texts in lanes.values()),
            [at >= self.loop for at in range(len(letters))],
        ]
        changes = (
            at
            for at in range(1, len(letters))
            if len(letters) <= 40 or any(s[at] != s[at - 1] for s in series)
        )
        self.columns = [0, *changes]
        axis = Axis(self.columns, len(self.steps))
        self.lanes = {group: [axis.lane(*lane) for lane in lanes.items()] for group, lanes in written.items()}
        self.plots = axis.plots(problem, self.steps)
        self.bands, self.curves = curves.draw(problem.theory, values, axis) if problem.theory else ([], [])
        self.hidden_signals = max(0, len(values[0]) - curves.MOST_SIGNALS)
        self._most_bars = max(_FEWEST_BARS, _MOST_BARS // (len(drawn) + len(specs) + 1))
        self.input_rows = [self._prop_row(name, letters, False) for name in inputs]
        self.comparison_rows = [self._prop_row(name, letters, True) for name in compared]
        self.prop_rows = [self._prop_row(name, letters, at >= MOST_ROWS) for at, name in enumerate(props)]
        self.prop_rows += [self._prop_row(name, letters, True) for name in own]
        self.spec_rows = [
            Row(_title(book, spec), self._bars(phases[spec]), spec, at >= MOST_ROWS)
            for at, spec in enumerate(specs)
        ]
        self.hidden_specs = max(0, len(untimed) - MOST_ROWS)

    def owner(self, prop: str) -> int | None:
        return self.crew.owner(prop) if self.crew else None

    def by_interest(self, props: Iterable[str]) -> list[str]:
        plain = (name for name in props if name not in self._atoms)
        return sorted(plain, key=lambda name: self._rank.get(name, len(self._rank)))

    def left(self, step: int) -> float:
        return round(100 * bisect_left(self.columns, step) / len(self.columns), 3)

    def ticks(self) -> list[tuple[float, int]]:
        return [(self.left(step), step) for step in self.columns[:: -(-len(self.columns) // 8)]]

    def stretches(self) -> Iterable[tuple[int, int, Step]]:
        ends = [*self.columns[1:], len(self.steps)]
        return ((first, end - 1, self.steps[first]) for first, end in zip(self.columns, ends, strict=True))

    def _prop_row(self, name: str, letters: list[set[str]], is_spare: bool) -> Row:
        return Row(name, self._bars(["true" * (name in letter) for letter in letters]), name, is_spare)

    def _bars(self, kinds: list[str]) -> list[Bar]:
        bars, first = [], 0
        for kind, run in groupby(kinds):
            end = first + sum(1 for _ in run)
            if kind:
                steps = f"step {first}" if end - first == 1 else f"steps {first} to {end - 1}"
                bars.append(
                    Bar(
                        kind,
                        self.left(first),
                        round(self.left(end) - self.left(first), 3),
                        f"{kind}, {steps}",
                    )
                )
            first = end
        return bars[: self._most_bars]

    def _phases(self, spec: int, parts: list[Table]) -> list[str]:
        count = len(self.steps)
        if spec in self._kept and not parts:
            achieved = (
                achieved_at(self._result, spec, self._services[spec]) if spec in self._services else None
            )
            return ["holding" if achieved is None or at < achieved else "achieved" for at in range(count)]
        if spec in self._kept:
            sinks = [_sinks(table) for table in parts]
            done = (
                all(run[at] & sink for run, sink in zip(self.states[spec], sinks, strict=True))
                for at in range(count)
            )
            return ["achieved" if is_done else "holding" for is_done in done]
        if self._result.problem.specs[spec].penalty is not None and parts:
            past = self._result.problem.history
            removed = _removed_steps(parts[0], [step.true for step in (*past, *self.steps)])
            return ["broken" if at + len(past) in removed else "holding" for at in range(count)]
        why = self._result.explanations.get(spec)
        breaks = count if why is None or why.broken_at is None else why.broken_at
        return ["unmet" if at < breaks else "broken" for at in range(count)]


def _title(book: Book, spec: int) -> str:
    """The id comes first, since a long name is cut short."""
    return f"{book.ids[spec]} {book.handles[spec]}" if book.ids[spec] else book.handles[spec]


def _sinks(table: Table) -> set[int]:
    """States that accept whatever follows."""

    def is_anything(literals: tuple[tuple[int, bool], ...]) -> bool:
        return all(table.props[at] == ALIVE for at, _ in literals)

    if ALIVE not in table.props:
        loops = (edge for edge in table.edges if edge.source == edge.target and not edge.literals)
        return {edge.source for edge in loops if edge.marks == (1 << table.sets) - 1}
    free = [edge for edge in table.edges if is_anything(edge.literals)]
    return {e.source for e in free if e.source == e.target} & {e.source for e in table.enabled(())}


def _removed_steps(monitor: Table, letters: Sequence[Collection[str]]) -> set[int]:
    """One smallest set of steps whose removal lets the monitor read these letters."""
    best: dict[int, Removed] = {monitor.initial: (0, -1, None)}
    for step, letter in enumerate(letters):
        after: dict[int, Removed] = {
            state: (removed[0] + 1, step, removed) for state, removed in best.items()
        }
        for edge in monitor.enabled({ALIVE, *letter}, best):
            if edge.target not in after or best[edge.source][0] < after[edge.target][0]:
                after[edge.target] = best[edge.source]
        best = after
    steps = set()
    link: Removed | None = min(best.values(), key=lambda removed: removed[0])
    while link:
        steps.add(link[1])
        link = link[2]
    return steps
