"""Seeded random problems. Set MINVIOL_ROUNDS=10 to test ten times as many."""

import os
import random
from dataclasses import dataclass, field
from itertools import product

import spot

import spot_minviol as mv
from spot_minviol.formats.spot_objects import from_printed
from spot_minviol.model.limits import Limits

PROPS = ("a", "b", "c")
LETTERS = [
    tuple(p for p, on in zip(PROPS, values, strict=True) if on) for values in product((0, 1), repeat=3)
]
PATTERNS = [
    "GF {0}", "FG {0}", "F {0}", "G {0}", "G({0} -> F {1})", "G({0} -> X {1})", "{0} U {1}",
    "G({0} -> G {1})", "F({0} & F {1})", "FG({0} | X {1})", "GF({0} & X {1})", "F({0} & XX {1})",
    "FG {0} | GF {1}", "X {0}",
]  # fmt: skip
SAFETY = ["G {0}", "G({0} -> X {1})", "G({0} | {1})", "{0} W {1}", "G({0} -> G {1})"]
ACCEPTANCES = ["Inf(0)", "Inf(0)&Inf(1)", "Fin(0)", "Fin(0)|Inf(1)", "Fin(0)&Inf(1)", "Inf(0)|Inf(1)"]


def seeds(count):
    return range(count * int(os.environ.get("MINVIOL_ROUNDS", "1")))


def literal(rng):
    return rng.choice(("", "", "!")) + rng.choice(PROPS)


def formula(rng, depth=3, strong_next=False):
    if depth == 3 and rng.random() < 0.6:
        return rng.choice(PATTERNS).format(literal(rng), literal(rng))
    if depth == 0 or rng.random() < 0.15:
        return rng.choice("01") if rng.random() < 0.1 else literal(rng)
    operator = rng.choice(["F", "G", "X", "!", "X[!]" if strong_next else "X", *"&|UWRM", "->", "xor", "<->"])
    first = formula(rng, depth - 1, strong_next)
    if operator[0] in "FGX!":
        return f"{operator}({first})"
    return f"({first}) {operator} ({formula(rng, depth - 1, strong_next)})"


def mission(rng, size=None, hard=0.15, priorities=False, penalties=0.0, finite=False, automata=0.0):
    specs = []
    for number in range(rng.randint(1, 5) if size is None else size):
        keys = {"name": f"s{number}", "priority": rng.randint(-1, 1) if priorities else 0}
        text = formula(rng, strong_next=finite)
        if rng.random() < penalties:
            text = rng.choice(SAFETY).format(literal(rng), literal(rng))
            keys["penalty"] = rng.choice((1, 2, "0.5"))
        elif rng.random() < hard:
            keys["hard"] = True
        else:
            keys["reward"] = rng.choice((0, 1, 1, 2, 3, 5, "0.1", "2.5"))
        if "penalty" not in keys and rng.random() < automata:
            text = spot.translate(text, *rng.choice([("BA",), ("parity", "deterministic"), ("generic",)]))
        specs.append(mv.Spec(text, **keys))
    return specs


@dataclass
class Graph:
    """Each edge is (source, target, the letters that it allows, marks, cost)."""

    states: int
    initial: list
    edges: list
    letters: dict = field(default_factory=dict)  # of the states that have labels
    acceptance: str = "t"

    def hoa(self):
        def label(letters):
            """A proposition that the letters leave open is left out."""
            open_ = [p for p in PROPS if all(tuple(sorted(set(true) ^ {p})) in letters for true in letters)]
            fixed = [(i, p) for i, p in enumerate(PROPS) if p not in open_]
            cubes = ("&".join(("" if p in true else "!") + str(i) for i, p in fixed) for true in letters)
            return f"[{'|'.join(dict.fromkeys(cubes)) or 't'}]"

        lines = ["HOA: v1", f"States: {self.states}", *(f"Start: {state}" for state in self.initial)]
        lines += ['AP: 3 "a" "b" "c"', f"Acceptance: {0 if self.acceptance == 't' else 2} {self.acceptance}"]
        lines += [f'minviol-weights: "{" ".join(str(edge[4]) for edge in self.edges)}"', "--BODY--"]
        for state in range(self.states):
            lines.append(f"State: {label(self.letters[state]) if self.letters else ''} {state}")
            for _, target, letters, marks, _ in self.leaving(state):
                lines.append(
                    f"{'' if self.letters else label(letters)} {target} {{{' '.join(map(str, marks))}}}"
                )
        return "\n".join([*lines, "--END--\n"])

    def leaving(self, state):
        return [edge for edge in self.edges if edge[0] == state]

    def behind(self, past):
        """The same graph, after a chain of states that spell these letters."""
        ends = [[self.states + n + 1] for n in range(len(past) - 1)] + [self.initial]
        chain = [(self.states + n, end, [true], [], 0) for n, true in enumerate(past) for end in ends[n]]
        initial = [self.states] if past else self.initial
        return Graph(self.states + len(past), initial, self.edges + chain, {}, self.acceptance)

    def system(self):
        return mv.System(from_printed(self.hoa(), Limits()))

    def automaton(self):
        """With one new initial state, since Spot's way of merging several can lose edges."""
        edges = self.edges + [(self.states, *edge[1:]) for edge in self.edges if edge[0] in self.initial]
        return spot.automaton(Graph(self.states + 1, [self.states], edges, {}, self.acceptance).hoa())


def graph(rng, states=None, open_labels=0.0, on_edges=False, acceptance=False, idle=0.0, waits=0.0, degree=3):
    """`idle` is the share of states with the same empty label; `waits`, of those with a free loop."""
    states = states or rng.randint(1, 6)

    def letters():
        if rng.random() < open_labels:
            model, open_ = set(rng.choice(LETTERS)), set(rng.sample(PROPS, rng.choice((0, 1, 1, 2, 3))))
            cube = [true for true in LETTERS if set(true) ^ model <= open_]
            return cube if open_ else rng.sample(LETTERS, 2)
        return [() if rng.random() < idle else rng.choice(LETTERS)]

    own = {} if on_edges else {state: letters() for state in range(states)}
    edges = []
    for state in range(states):
        targets = [
            rng.randrange(states)
            for _ in range(rng.choice((0, 1, 1, 2, 2, 2, 3, 3)) if degree > 2 else rng.randint(1, 2))
        ]
        costs = [(target, rng.choice((0, 1, 1, 2, 3.5))) for target in targets] + [(state, 0)] * (
            rng.random() < waits
        )
        for target, cost in costs:
            marks = [mark for mark in (0, 1) if acceptance and rng.random() < 0.4]
            edges.append((state, target, own.get(state) or letters(), marks, cost))
    initial = sorted(rng.sample(range(states), 2 if states > 1 and rng.random() < 0.25 else 1))
    return Graph(states, initial, edges, own, rng.choice(ACCEPTANCES) if acceptance else "t")


def any_problem(seed):
    rng = random.Random(seed)
    system = graph(
        rng,
        open_labels=rng.choice((0, 0, 0.5)),
        on_edges=rng.random() < 0.25,
        acceptance=rng.random() < 0.2,
        idle=rng.choice((0, 0.6)),
    )
    return system, mission(rng, priorities=rng.random() < 0.3, automata=0.1)
