"""Three ways to get the greatest reward from Spot alone: `python rivals.py METHOD FOLDER`.

They print the reward and build no plan. `parse` only reads the input, which is the floor for any of them.
"""

import sys
import tomllib
from collections.abc import Iterable, Iterator
from functools import reduce
from heapq import heappop, heappush
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

import spot

Automaton = Any


class Rival:
    def __init__(self, folder: Path) -> None:
        specs = tomllib.loads((folder / "mission.toml").read_text())["spec"]
        self.formulas: list[str] = [spec["ltl"] for spec in specs]
        self.rewards: list[int] = [spec["reward"] for spec in specs]
        hoa = folder / "system.hoa"
        self.system = spot.automaton(str(hoa)) if hoa.exists() else spot.translate("true")

    def parse(self) -> None:
        return None

    def subsets(self) -> int | None:
        """An emptiness check for each subset, the richest first."""
        automata = list(map(spot.translate, self.formulas))
        for kept in self._richest_first():
            if self._common_word(automata[spec] for spec in kept):
                return self._worth(kept)
        return None

    def product(self) -> int | None:
        """The best component of one product with every completed automaton. At most 32 acceptance sets."""
        automata = [spot.translate(formula, "complete") for formula in self.formulas]
        ends = accumulate((automaton.num_sets() for automaton in automata), initial=self.system.num_sets())
        own_sets = [frozenset(range(*span)) for span in pairwise(ends)]

        def joined(left: Automaton, right: Automaton) -> Automaton:
            # Spot would merge the sets of an operand that it knows to be weak.
            left.prop_reset()
            right.prop_reset()
            return spot.product(left, right)

        components = spot.scc_info(joined(self.system, reduce(joined, automata)))
        cyclic = (number for number in range(components.scc_count()) if not components.is_trivial(number))
        collected = {frozenset(components.acc_sets_of(number).sets()) for number in cyclic}
        met = ([spec for spec, sets in enumerate(own_sets) if sets <= marks] for marks in collected)
        return max(map(self._worth, met), default=None)

    def cores(self) -> int | None:
        """MaxSAT picks the richest subset that avoids the minimal conflicts found so far."""
        from pysat.examples.rc2 import RC2
        from pysat.formula import WCNF

        automata, wishes = list(map(spot.translate, self.formulas)), WCNF()
        wishes.extend([[variable] for variable in range(1, len(automata) + 1)], weights=self.rewards)
        with RC2(wishes) as solver:
            while (choice := solver.compute()) is not None:
                kept = [variable - 1 for variable in choice if variable > 0]
                conflict = self._conflict(automata, kept)
                if conflict is None:
                    return self._worth(kept)
                solver.add_clause([-(spec + 1) for spec in conflict])
        return None

    def _conflict(self, automata: list[Automaton], kept: list[int]) -> list[int] | None:
        """Grows the product only by specs that the last word missed, then drops those not needed."""
        suspects: list[int] = []
        while found := self._common_word(automata[spec] for spec in suspects):
            word = spot.make_twa_word(found.get_dict())
            word.prefix, word.cycle = found.prefix, found.cycle
            word.use_all_aps(
                reduce(lambda cube, each: cube & each.ap_vars(), automata, self.system.ap_vars())
            )
            for spec in kept:
                if not word.intersects(automata[spec]):
                    suspects.append(spec)
                    break
            else:
                return None
        for spec in tuple(suspects):
            others = [other for other in suspects if other != spec]
            if not self._common_word(automata[other] for other in others):
                suspects = others
        return suspects

    def _common_word(self, automata: Iterable[Automaton]) -> Any:
        every = reduce(lambda a, b: spot.scc_filter(spot.product(a, b)), automata, spot.translate("true"))
        return self.system.intersecting_word(every)

    def _richest_first(self) -> Iterator[list[int]]:
        specs = range(len(self.rewards))
        heap: list[tuple[int, tuple[int, ...]]] = [(0, ())]
        while heap:
            forgone, left_out = heappop(heap)
            yield [spec for spec in specs if spec not in left_out]
            for spec in specs[max(left_out, default=-1) + 1 :]:
                heappush(heap, (forgone + self.rewards[spec], (*left_out, spec)))

    def _worth(self, specs: Iterable[int]) -> int:
        return sum(self.rewards[spec] for spec in specs)


if __name__ == "__main__":
    print(getattr(Rival(Path(sys.argv[2])), sys.argv[1])())
