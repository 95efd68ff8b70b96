"""One rule or goal of a mission."""

from collections.abc import Iterable
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..base import caps
from ..base.errors import InputError, UnsupportedError, shown
from ..base.spotlib import spot
from ..logic.extended import extended_tree, read_extended
from ..logic.parsing import Formula, parse_formula, propositions
from ..logic.printing import quoted, text_of
from ..logic.trees import QUANTIFIERS, Tree, is_timed, tree_of
from .amounts import Exact, exact, number_text, whole
from .printing import printed
from .signals import Signal

if TYPE_CHECKING:
    from ..logic.patterns import Pattern

_TIMED_PATTERNS = """a formula with a unit of time must be one of these patterns, or several joined by &:
  deadline         F<=2min p
  window           F[10min..15min] p
  stay             F(p & G<=30s q)
  closed hours     G[1h..2h] p
  timely response  G(p -> F<=90s q)
  longest gap      G F<=10min p
  back in time     F<=1h G p
Here p and q have no temporal operator. Make each part that needs no unit a spec of its own."""


class Spec:
    """An LTL or PSL formula (text or spot.formula) or a Spot automaton, and what it is worth.

    Give one of `reward` (1 by default), `hard=True` or `penalty`, the cost of each violating step.
    Any gain at a higher `priority` beats every loss at lower ones.
    With `assume=True` it says what the environment is taken to do. A plan keeps it as a hard spec.
    """

    name: str
    ltl: str | None
    hoa: str | None
    reward: Exact
    hard: bool
    penalty: Exact | None
    priority: int
    assume = False
    _notes: tuple[tuple[str, str], ...] = ()
    # What its file declares, so that a list of specs is a whole mission.
    _signals: tuple[Signal, ...] = ()
    _inputs: tuple[str, ...] = ()
    _comparisons: frozenset[str] = frozenset()
    _finite_ltl: str | None = None  # what a finite plan reads in place of `ltl`
    _is_quantified = False  # it has any(...) or all(...)
    _spelt_out: str | None = None  # what is read in place of such text, once it is posed for a team
    _is_timed = False  # it has a unit of time
    _is_typed = True  # text that Spot printed holds no slip

    def __init__(
        self,
        spec: Any,
        reward: Exact | float | str | None = None,
        *,
        name: str | None = None,
        hard: bool = False,
        penalty: Exact | float | str | None = None,
        priority: int = 0,
        assume: bool = False,
    ) -> None:
        for key, flag in (("hard", hard), ("assume", assume)):
            if not isinstance(flag, bool):
                raise InputError(f"{key} must be true or false, not {shown(flag)}")
        if assume and (reward is not None or penalty is not None):
            raise InputError("an assumption earns nothing, so leave out its reward or penalty")
        hard = hard or assume
        if name is not None and not (isinstance(name, str) and name.strip()):
            raise InputError(f"a name must be text and not empty, but is {shown(name)}")
        if (reward is not None) + hard + (penalty is not None) > 1:
            raise InputError("give only one of reward, hard and penalty, and leave the others out")
        self.hard = hard
        self.assume = assume
        self.penalty = None if penalty is None else exact(penalty, "a penalty")
        self.reward = 0 if hard or penalty is not None else exact(1 if reward is None else reward, "a reward")
        if isinstance(priority, str) and priority.isalpha():
            advice = "for a rank such as Must or Should, make the spec hard or give it a reward"
            raise InputError(f"a priority must be a whole number, not {shown(priority)}; {advice}")
        self.priority = whole(priority, "a priority")
        # Only text is kept: it pickles, and later changes to the caller's automaton do not reach it.
        if isinstance(spec, str | spot.formula):
            self.ltl, self.hoa = (spec if isinstance(spec, str) else _text(spec)).strip(), None
            if extended := read_extended(self.ltl):
                self._tree, self._comparisons = extended
                self._props = tuple(str(node.name) for node in extended.tree if node.operator == "ap")
                self._is_timed = is_timed(extended.tree)
                self._is_quantified = any(node.operator in QUANTIFIERS for node in extended.tree)
                _require_spellable(self._props)
            else:
                self._props = propositions(parse_formula(self.ltl), self.ltl)
            self._is_typed = isinstance(spec, str)
            default_name = self.ltl
        elif isinstance(spec, spot.twa) and hasattr(spec, "num_states") and spec.num_states():
            spec, self.hoa = printed(spec)
            self.ltl, self._props = None, tuple(atom.ap_name() for atom in spec.ap())
            default_name = spec.get_name() or "automaton"
        else:
            raise InputError(f"a spec is a formula or a Spot automaton with a state, not {shown(spec)}")
        if len(self._props) > caps.PROPOSITIONS:
            raise InputError(f"the spec has more than {caps.PROPOSITIONS} propositions, which is the limit")
        self.name = name or default_name
        self._named = name is not None
        self._source: tuple[str | None, int | None] = (None, None)
        if self._is_timed and not self._is_quantified:  # a team has no time, which is said later
            self._require_timed_patterns()

    def _require_timed_patterns(self) -> None:
        from ..logic.patterns import VISIT

        if self._patterns is None:
            raise UnsupportedError(f"spec {shown(self.name)}: {_TIMED_PATTERNS}")
        first, *others = self._patterns
        can_be_late = first.kind == VISIT and first.high is not None and not others
        if self.penalty is not None and not can_be_late:
            raise UnsupportedError(
                f"spec {shown(self.name)}: with a unit of time, a penalty is paid for each second late, "
                "so it needs a single deadline or window, such as F<=2min p; give this spec a reward, "
                "or make it hard"
            )

    @property
    def file(self) -> str | None:
        """The file that it was read from, if any."""
        return self._source[0]

    @property
    def line(self) -> int | None:
        return self._source[1]

    @property
    def notes(self) -> dict[str, str]:
        """The other columns of the row that it was read from."""
        return dict(self._notes)

    def _formula(self) -> Formula:
        assert self.ltl is not None
        return parse_formula(self._spelt_out or self.ltl)

    @cached_property
    def _tree(self) -> Tree | None:
        """None for PSL and automata."""
        if self.ltl is None:
            return None
        if tree := extended_tree(self._spelt_out or self.ltl):
            return tree
        return tree_of(formula) if (formula := self._formula()).is_ltl_formula() else None

    @cached_property
    def _patterns(self) -> "list[Pattern] | None":
        """In milliseconds if it is timed, and else in steps."""
        from ..logic.patterns import patterns_of

        return None if self._tree is None else patterns_of(self._tree)

    def _untimed(self) -> "Spec":
        """For a timed spec: one that holds on the steps of every plan that keeps it."""
        from ..logic.patterns import untimed

        text = " & ".join(f"({text_of(untimed(pattern), -1)})" for pattern in self._patterns or ())
        relaxed = Spec(text, name=self.name, hard=self.hard, priority=self.priority)
        relaxed._props = self._props
        return relaxed

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("_tree", "_patterns")}

    def _key(self) -> tuple[object, ...]:
        return self.name, self.ltl, self.hoa, self.reward, self.hard, self.penalty, self.priority, self.assume

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spec) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        worth = f"reward={number_text(self.reward)}"
        if self.hard or self.penalty is not None:
            worth = "hard=True" if self.penalty is None else f"penalty={number_text(self.penalty)}"
        if self.assume:
            worth = "assume=True"
        parts = ["<automaton>" if self.ltl is None else repr(self.ltl), worth]
        parts += [f"name={self.name!r}"] * (self.name != self.ltl)
        parts += [f"priority={self.priority}"] * (self.priority != 0)
        return f"Spec({', '.join(parts)})"


def _require_spellable(names: tuple[str, ...]) -> None:
    """Spot drops a blank between two escapes in a quoted name."""
    for name in names:
        if ("\\" in name or '"' in name) and parse_formula(quoted(name)).ap_name() != name:
            raise InputError(f"Spot cannot read the name {shown(name)}; leave out its quotes or backslashes")


def _text(formula: Formula) -> str:
    """Spot forgets the quotes around a proposition named xor."""
    needs_care = formula.is_ltl_formula() and "xor" in propositions(formula, "")
    return text_of(tree_of(formula), -1) if needs_care else str(formula)


def as_mission(mission: Any) -> tuple[Spec, ...]:
    """Specs with distinct names. A bare formula or automaton is a spec worth 1."""
    if isinstance(mission, str | Spec | spot.formula | spot.twa):
        mission = [mission]
    if not isinstance(mission, Iterable) or isinstance(mission, dict | set | frozenset | bytes):
        raise InputError(f"a mission is a list of specs, not {shown(mission)}")
    specs = [item if isinstance(item, Spec) else Spec(item) for item in mission]
    taken: dict[str, int] = {}
    for spec in specs:
        if spec._named:
            if spec.name in taken:
                raise InputError(f"two specs are named {shown(spec.name)}", *spec._source)
            taken[spec.name] = 1
    for index, spec in enumerate(specs):
        if spec._named:
            continue
        name = spec.name
        while name in taken:
            taken[spec.name] += 1
            name = f"{spec.name} ({taken[spec.name]})"
        taken[name] = 1
        if name != spec.name:
            specs[index] = copy(spec)
            specs[index].name = name
    return tuple(specs)
