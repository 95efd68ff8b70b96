"""A small random problem with any set of features, by the names that the manual's table gives them."""

import itertools
from fractions import Fraction

import spot

import spot_minviol as mv

from definitions import by_definition, with_past, written

TEAM, LARGE, OWN, STRANGER, SOME = (
    "a team",
    "a large team",
    "robots with variables",
    "an uncontrolled member",
    "any and all",
)
FREE, OPEN, ACCEPTANCE, VARIABLES = "no system", "open labels", "an acceptance condition", "variables"
TIME, SIGNALS, RELATED = "a unit of time", "signals", "related signals"
OF_SYSTEMS = (TEAM, LARGE, OWN, STRANGER, SOME, OPEN, ACCEPTANCE, VARIABLES)
OF_MISSIONS = (TIME, SIGNALS, RELATED, "inputs", "assumptions", "penalties", "priorities", "PSL", "automata")
OPTIONS = ("finite", "optimize", "ndfs", "stutter")
IMPLIED = {LARGE: TEAM, OWN: TEAM, STRANGER: TEAM, SOME: TEAM, RELATED: SIGNALS}
PLACES = 5


def with_implied(features):
    return {*features, *(IMPLIED[name] for name in features if name in IMPLIED)}


def renamed(formula, names):
    if isinstance(formula, str):
        return names.get(formula, formula)
    return (formula[0], *(renamed(operand, names) for operand in formula[1:]))


class Mixture:
    """`truths` tells for most specs whether some steps keep them, with no code of the product's."""

    def __init__(self, rng, features, folder):
        self.rng, self.features, self.folder = rng, features, folder
        self.atoms, self.truths, self.sources, self.mission = {}, {}, {}, []
        self.options = {name: True for name in ("finite", "optimize", "stutter") if name in features}
        if "ndfs" in features:
            self.options["algorithm"] = "ndfs"
        if {LARGE, "penalties"} <= features:  # to prove the least penalty may take a minute
            self.options["timeout"] = 0.5
        self._add_proposition("a", "any_a" if TEAM in features and OPEN not in features else self._own("a"))
        self._add_proposition("b", self._own("b"))
        self.system = None if FREE in features else self._system()
        self._add_signals()
        for letter in list(self.atoms):
            self._add_spec_about(letter)
        self._add_other_specs()

    def _own(self, name):
        return f"r1_{name}" if TEAM in self.features else name

    def _add_proposition(self, letter, name):
        self.atoms[letter] = (name, lambda step, _: name in step.true)

    def _floor(self, start, is_controlled=True):
        """A ring with short cuts. With `stutter`, its last place is a dead end."""
        rng, lines, costs = self.rng, [], []
        for place in range(PLACES):
            a = place == 2 or (place != 0 and rng.random() < 0.3)
            b = place == 3 or rng.random() < 0.3
            label = f"{'' if a else '!'}0 & {'' if b else '!'}1"
            if not (OPEN in self.features and is_controlled and place % 2):
                label += " & !2"
            marks = " {0}" if ACCEPTANCE in self.features and place in (1, 3) else ""
            targets = {(place + 1) % PLACES, rng.randrange(PLACES)}
            if "stutter" in self.features:
                targets = set() if place == PLACES - 1 else targets | {0}
            if TEAM in self.features and targets:
                targets.add(place)
            lines.append(f"State: [{label}] {place}{marks}\n{' '.join(map(str, sorted(targets)))}")
            costs += [str(rng.randint(1, 3)) for _ in targets]
        path = self.folder / f"floor{start}.hoa"
        path.write_text(
            f'HOA: v1\nStates: {PLACES}\nStart: {start}\nAP: 3 "a" "b" "o"\n'
            f"Acceptance: {'1 Inf(0)' if ACCEPTANCE in self.features else '0 t'}\n"
            f'minviol-weights: "{" ".join(costs)}"\n--BODY--\n' + "\n".join(lines) + "\n--END--\n"
        )
        floor = mv.load_system(path)
        if TIME not in self.features:
            return floor
        may_wait = ACCEPTANCE not in self.features and rng.random() < 0.5
        return floor.extend(speed=1, wait=0 if may_wait else None)

    def _system(self):
        if OPEN in self.features:
            self._add_proposition("o", self._own("o"))
        system = self._team() if TEAM in self.features else self._floor(0)
        if VARIABLES not in self.features:
            return system
        self.atoms["n"] = ("n > 1", lambda step, _: step.values["n"] > 1)
        return system.extend(
            variables={"n": {"start": 2, "range": [0, 2]}},
            move={"set": {"n": "max(n - 1, 0)"}},
            actions=[{"name": "charge", "when": self._own("a"), "set": {"n": 2}}],
        )

    def _team(self):
        robots = {f"r{number}": self._floor(number) for number in range(2)}
        if OWN in self.features:
            flip = {"name": "flip", "when": "a", "set": {"full": "!full"}}
            for name, floor in robots.items():
                robots[name] = floor.extend(variables={"full": {"start": False}}, actions=[flip])
            self._add_proposition("f", "r0_full")
        options = {"mode": self.rng.choice(["synchronous", "interleaved"])}
        if STRANGER in self.features:
            robots["guest"] = self._floor(2, is_controlled=False)
            options = {"uncontrolled": ["guest"]}
        if LARGE in self.features:
            options["max_states"] = 1
        return mv.System.team(robots, avoid_collisions=self.rng.random() < 0.5, **options)

    def _add_signals(self):
        def x(step):
            return Fraction(str(step.values["x"]))

        if "inputs" in self.features:
            self._add_proposition("i", "i")
            self.options["inputs"] = ["i"]
        if SIGNALS in self.features:
            self.options["signals"] = {"x": {"range": [0, 4]}}
            self.atoms["s"] = ("x > 2.5", lambda step, _: x(step) > 2.5)
            self.atoms["t"] = ("x <= 1", lambda step, _: x(step) <= 1)
        if RELATED in self.features and self.rng.random() < 0.5:
            self.atoms["r"] = ("x > prev(x)", lambda step, before: x(step) > x(before))
        elif RELATED in self.features:
            self.options["signals"]["y"] = {"type": "int", "range": [0, 2]}
            self.atoms["r"] = ("x + y >= 5", lambda step, _: x(step) + step.values["y"] >= 5)

    def _add(self, spec, truth=None, **keys):
        name = f"s{len(self.mission)}"
        if not keys:
            keys["reward"] = self.rng.randint(1, 5)
        if "priorities" in self.features and "assume" not in keys:
            keys["priority"] = len(self.mission) % 2
        self.mission.append(mv.Spec(spec, name=name, **keys))
        self.sources[name] = spec
        if truth:
            self.truths[name] = truth

    def _add_formula(self, formula, **keys):
        text = written(renamed(formula, {letter: atom[0] for letter, atom in self.atoms.items()}))
        self._add(text, self._truth_of(formula), **keys)

    def _truth_of(self, formula):
        def truth(steps, loop):
            letters = [
                "".join(letter for letter, (_, holds) in self.atoms.items() if holds(step, before))
                for before, step in itertools.pairwise([steps[0], *steps])
            ]
            return by_definition(formula, letters, loop)

        return truth

    def _add_spec_about(self, letter):
        other = renamed(with_past(self.rng, 2), {"b": self.rng.choice(list(self.atoms))})
        shapes = [
            ("F", letter),
            ("G", ("F", letter)),
            ("G", ("!", letter)),
            ("G", ("|", ("!", letter), other)),
        ]
        self._add_formula(self.rng.choice([*shapes, ("U", other, letter)]))

    def _add_other_specs(self):
        rng, a, b = self.rng, self.atoms["a"][0], self.atoms["b"][0]
        if "penalties" in self.features:
            self._add_formula(("G", ("!", rng.choice(list(self.atoms)))), penalty=1)
        if "assumptions" in self.features:
            self._add_formula(("F", "i" if "i" in self.atoms else "b"), assume=True)
        if "PSL" in self.features:
            self._add(f"{{{a};{b}[+];{a}}}<>-> F {b}")
        if "automata" in self.features:
            self._add(spot.translate(f"F {b}", "Buchi", "SBAcc"), self._truth_of(("F", "b")))
        if SOME in self.features:
            self._add_quantified()
        if TIME in self.features:
            limit = rng.randint(1, 6)
            worth = {"penalty": 1} if "penalties" in self.features else {}
            self._add(
                f"F<={limit}s {b}",
                lambda steps, _: any(b in step.true and step.time <= limit for step in steps),
                **worth,
            )
            self._add(
                rng.choice([f"F[3s..5s] {a}", f"G F<=8s {a}", f"G({a} -> F<=3s {b})", f"G[1s..4s] !{b}"])
            )

    def _add_quantified(self):
        formula, word = with_past(self.rng, 2), self.rng.choice([any, all])
        robots = ["r0", "r1", "guest"] if STRANGER in self.features else ["r0", "r1"]

        def truth(steps, loop):
            def letters(robot):
                return ["".join(name for name in "ab" if f"{robot}_{name}" in step.true) for step in steps]

            return word(by_definition(formula, letters(robot), loop) for robot in robots)

        self._add(f"{word.__name__}({written(formula)})", truth)
