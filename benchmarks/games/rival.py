"""The greatest reward that a strategy can guarantee, from Spot's parity games: `python rival.py PATH`.

The path is a rule book in JSON, or a folder from arenas.py. It prints the reward and builds no strategy.
"""

import json
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import spot
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from spot import buddy

Automaton = Any
Bdd = Any
DEADLINE = re.compile(r"G\((?P<trigger>\w+) -> F\[0\.\.(?P<steps>\d+)\] (?P<goal>\w+)\)")


class Search:
    """MaxSAT proposes the richest rules that contain no known conflict, and a game tests them."""

    def __init__(self, specs: list[dict]) -> None:
        self.assumptions = [spec["ltl"] for spec in specs if spec.get("assume")]
        self.musts = [spec["ltl"] for spec in specs if spec.get("hard")]
        self.wishes = [spec["ltl"] for spec in specs if "reward" in spec]
        self.rewards = [spec["reward"] for spec in specs if "reward" in spec]
        self.verdicts: dict[frozenset[int], bool] = {}

    def play(self, guarantees: list[str]) -> bool:
        raise NotImplementedError

    def wins(self, rules: list[int]) -> bool:
        """Fewer rules than won before win too, and more than lost before lose."""
        asked = frozenset(rules)
        for known, won in self.verdicts.items():
            if (won and asked <= known) or (not won and asked >= known):
                return won
        self.verdicts[asked] = self.play(self.musts + [self.wishes[rule] for rule in sorted(rules)])
        return self.verdicts[asked]

    def conflict(self, suspects: list[int]) -> list[int]:
        """Adds suspects until the game is lost, so the games stay small. The last one added is to blame."""
        blamed: list[int] = []
        while self.wins(blamed):
            count = 1
            while self.wins(blamed + suspects[:count]):
                count += 1
            *suspects, culprit = suspects[:count]
            blamed.append(culprit)
        return blamed

    def reward(self) -> int | None:
        offers = WCNF()
        offers.extend([[rule + 1] for rule in range(len(self.rewards))], weights=self.rewards)
        with RC2(offers) as maxsat:
            while True:
                proposal = [variable - 1 for variable in maxsat.compute() if variable > 0]
                if self.wins(proposal):
                    return sum(self.rewards[rule] for rule in proposal)
                conflict = self.conflict(proposal)
                if not conflict:
                    return None
                maxsat.add_clause([-(rule + 1) for rule in conflict])


class Book(Search):
    """One formula for each game, simplified and translated as by `ltlsynt --algo=acd`."""

    def __init__(self, path: Path) -> None:
        content = json.loads(path.read_text())
        super().__init__(content["spec"])
        self.inputs = content["inputs"]

    def play(self, guarantees: list[str]) -> bool:
        sides = (spot.formula.And(list(map(spot.formula, side))) for side in (self.assumptions, guarantees))
        simplifier = spot.realizability_simplifier(spot.formula.Implies(*sides), self.inputs)
        goal = simplifier.simplified_formula()
        names = (atom.ap_name() for atom in spot.atomic_prop_collect(goal))
        settings = spot.synthesis_info()
        settings.s = spot.synthesis_info.algo_ACD
        game = spot.ltl_to_game(goal, [name for name in names if name not in self.inputs], settings)
        return spot.solve_game(game)


class Walker:
    """Where one member of the system can step, and which of its propositions hold there."""

    def __init__(self, path: Path, owner: str = "") -> None:
        grid = json.loads(path.read_text())["grid"]
        lines = enumerate(grid["rows"])
        self.floor = {complex(x, y) for y, line in lines for x, mark in enumerate(line) if mark == "."}
        self.start = complex(*grid["start"])
        self.places = {owner + name: complex(*cells[0]) for name, cells in grid["regions"].items()}

    def onward(self, cell: complex) -> list[complex]:
        return [cell + way for way in (0, 1, -1, 1j, -1j) if cell + way in self.floor]


class Arena(Search):
    """The building is one automaton, and each rule a deterministic Büchi one, so three colours suffice."""

    def __init__(self, folder: Path) -> None:
        super().__init__(json.loads((folder / "mission.json").read_text())["spec"])
        self.world = spot.make_twa_graph()
        if (folder / "person.json").exists():
            self.walkers = [Walker(folder / f"{name}.json", f"{name}_") for name in ("robot", "person")]
        else:
            self.walkers = [Walker(folder / "system.json")]
        self.outputs = buddy.bddtrue
        for walker in self.walkers:
            for name in walker.places:
                self.outputs &= self.atom(name)
        self.alphabet = self._explore()
        self.automaton = cache(self._translate)
        self.excuse = spot.dualize(self._conjunction(self.assumptions))

    def atom(self, name: str) -> Bdd:
        return buddy.bdd_ithvar(self.world.register_ap(name))

    def _explore(self) -> Bdd:
        """Fills the world's automaton, and returns the union of its labels."""
        alphabet = buddy.bddfalse
        steps = self._past_person if self.walkers[1:] else self._through_doors
        waiting = [tuple(walker.start for walker in self.walkers)]
        states = {waiting[0]: self.world.new_state()}
        while waiting:
            cells, label = waiting.pop(), buddy.bddtrue
            for walker, cell in zip(self.walkers, cells, strict=True):
                for name, place in walker.places.items():
                    label &= self.atom(name) if place == cell else -self.atom(name)
            alphabet |= label
            for condition, target in steps(*cells):
                if target not in states:
                    states[target] = self.world.new_state()
                    waiting.append(target)
                self.world.new_edge(states[cells], states[target], label & condition)
        return alphabet

    def _through_doors(self, cell: complex) -> Iterator[tuple[Bdd, tuple]]:
        robot = self.walkers[0]
        for target in robot.onward(cell):
            condition = buddy.bddtrue
            for name, place in robot.places.items():
                if name.startswith("door") and place == target != cell:
                    condition = -self.atom(name.replace("door", "shut"))
            yield condition, (target,)

    def _past_person(self, ours: complex, theirs: complex) -> Iterator[tuple[Bdd, tuple]]:
        """Extra inputs choose the person's step. The two may neither meet nor swap cells."""
        robot, person = self.walkers
        choices, undecided = person.onward(theirs), buddy.bddtrue
        for number, choice in enumerate(choices, 1):
            chosen = undecided
            if number < len(choices):
                chosen = undecided & self.atom(f"choice{number}")
            undecided = undecided & -chosen
            for target in robot.onward(ours):
                swap = target == theirs and choice == ours
                if target != choice and not swap:
                    yield chosen, (target, choice)

    def _translate(self, formula: str) -> Automaton:
        deadline = DEADLINE.fullmatch(formula)
        if deadline:
            automaton = self._countdown(deadline["trigger"], int(deadline["steps"]), deadline["goal"])
        else:
            automaton = spot.translate(formula, "deterministic", "generic", "low")
        # Letters that no cell has would only swell the products.
        for transition in automaton.edges():
            transition.cond = transition.cond & self.alphabet
        return automaton

    def _countdown(self, trigger: str, steps: int, goal: str) -> Automaton:
        """A state is the number of steps left, and 0 is idle. Spot's translation is exponential in them."""
        timer = spot.make_twa_graph()
        timer.register_ap(trigger)
        timer.register_ap(goal)
        timer.new_states(steps + 1)
        arrived = self.atom(goal)
        started = self.atom(trigger) & -arrived
        timer.new_edge(0, 0, -started)
        timer.new_edge(0, steps, started)
        for left in range(1, steps + 1):
            timer.new_edge(left, 0, arrived)
            if left > 1:
                timer.new_edge(left, left - 1, -arrived)
        return timer

    def _conjunction(self, formulas: list[str]) -> Automaton:
        joint = self.automaton("true")
        for formula in formulas:
            joint = spot.product(joint, self.automaton(formula))
        return spot.complete(spot.degeneralize_tba(joint))

    def play(self, guarantees: list[str]) -> bool:
        objective = spot.product_or(self.excuse, self._conjunction(guarantees))
        parity = spot.acd_transform(spot.product(self.world, objective), True)
        return spot.solve_game(spot.split_2step(parity, self.outputs, True))


if __name__ == "__main__":
    problem = Path(sys.argv[1])
    search = Arena(problem) if problem.is_dir() else Book(problem)
    print(search.reward())
