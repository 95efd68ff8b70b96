"""Right answers by brute force, from Spot and from the definitions. Nothing here uses the package's logic."""

from fractions import Fraction
from functools import cache
from itertools import combinations, product

import spot

from problems import LETTERS, PROPS


@cache
def automaton_of(spec):
    return spot.translate(spec.ltl) if spec.ltl is not None else spot.automaton(spec.hoa + "\n")


def subsets(items):
    return (frozenset(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size))


def feasible_sets(system, specs):
    """The names of every set of specs that some word of the system satisfies."""
    found, products = set(), {frozenset(): system}
    for chosen in subsets(specs):
        if chosen:
            last = next(spec for spec in reversed(specs) if spec in chosen)
            if chosen - {last} not in products:
                continue
            products[chosen] = spot.product(products[chosen - {last}], automaton_of(last))
        if products[chosen].is_empty():
            del products[chosen]
        else:
            found.add(frozenset(spec.name for spec in chosen))
    return found


def priorities(specs):
    return sorted({spec.priority for spec in specs if not spec.hard}, reverse=True) or [0]


def worth(specs, names):
    """The rewards at each priority, from the highest."""
    kept = [spec for spec in specs if spec.name in names]
    return [
        sum(Fraction(spec.reward) for spec in kept if spec.priority == tier) for tier in priorities(specs)
    ]


def best_worth(sets, specs, insisted=()):
    needed = {spec.name for spec in specs if spec.hard}.union(insisted)
    return max((worth(specs, names) for names in sets if needed <= names), default=None)


def cube(true):
    return " & ".join(("" if prop in true else "!") + prop for prop in PROPS)


def word(prefix, cycle):
    return spot.parse_word("; ".join([*map(cube, prefix), f"cycle{{{'; '.join(map(cube, cycle))}}}"]))


@cache
def holds(spec, prefix, cycle):
    if cycle:
        return automaton_of(spec).intersects(word(prefix, cycle).as_automaton())
    return not prefix or holds_finitely(spot.formula(spec.ltl), prefix)


def holds_finitely(formula, letters, at=0):
    """LTLf, straight from its definition."""

    def operand(index, position=at):
        return holds_finitely(formula[index], letters, position)

    later, operands = range(at, len(letters)), range(formula.size())

    def until(first, second):
        return any(second(i) and all(first(j) for j in range(at, i)) for i in later)

    return {
        "tt": lambda: True,
        "ff": lambda: False,
        "ap": lambda: formula.ap_name() in letters[at],
        "Not": lambda: not operand(0),
        "And": lambda: all(map(operand, operands)),
        "Or": lambda: any(map(operand, operands)),
        "Implies": lambda: not operand(0) or operand(1),
        "Xor": lambda: operand(0) != operand(1),
        "Equiv": lambda: operand(0) == operand(1),
        "X": lambda: at + 1 == len(letters) or operand(0, at + 1),
        "strong_X": lambda: at + 1 < len(letters) and operand(0, at + 1),
        "F": lambda: any(operand(0, i) for i in later),
        "G": lambda: all(operand(0, i) for i in later),
        "U": lambda: until(lambda i: operand(0, i), lambda i: operand(1, i)),
        "W": lambda: (
            until(lambda i: operand(0, i), lambda i: operand(1, i)) or all(operand(0, i) for i in later)
        ),
        "R": lambda: not until(lambda i: not operand(0, i), lambda i: not operand(1, i)),
        "M": lambda: until(lambda i: operand(1, i), lambda i: operand(0, i) and operand(1, i)),
    }[formula.kindstr()]()


@cache
def removals(spec, prefix, cycle):
    """The fewest steps to remove from the prefix, for the spec to hold with the cycle left whole."""
    for size in range(len(prefix), -1, -1):
        if any(holds(spec, kept, cycle) for kept in set(combinations(prefix, size))):
            return len(prefix) - size
    return None


def rank(specs, prefix, cycle):
    """Lost rewards plus prefix penalties; None if a hard spec breaks or the cycle has a penalty."""
    lost = dict.fromkeys(priorities(specs), Fraction())
    for spec in specs:
        if spec.penalty is not None:
            # A rule such as G(a -> X b) may break where the cycle meets the prefix.
            if (count := removals(spec, prefix + cycle * (len(cycle) == 1), cycle)) is None:
                return None
            lost[spec.priority] += count * Fraction(spec.penalty)
        elif not holds(spec, prefix, cycle):
            if spec.hard:
                return None
            lost[spec.priority] += Fraction(spec.reward)
    return list(lost.values())


def walks(graph, longest):
    """Every list of up to `longest` edges from an initial state, with the state where it ends."""
    level = [([], state) for state in graph.initial]
    for _ in range(longest + 1):
        yield from level
        level = [([*edges, edge], edge[1]) for edges, state in level for edge in graph.leaving(state)]


def paths(graph, longest):
    """The letters and the cost of each finite plan."""
    for edges, end in walks(graph, longest - 1):
        last = graph.letters[end] if graph.letters else {x for e in graph.leaving(end) for x in e[2]} or [()]
        for letters in product(*(edge[2] for edge in edges), last):
            yield letters, sum(edge[4] for edge in edges)


def finite_automaton(graph, past):
    """The finite words of the graph, as spot.from_ltlf has them: `alive` holds until they end."""
    automaton = spot.make_twa_graph()
    for name in (*PROPS, "alive"):
        automaton.register_ap(name)
    automaton.new_states(graph.states + len(past) + 2)
    start, end = graph.states + len(past), graph.states + len(past) + 1
    automaton.set_buchi()
    automaton.set_init_state(start)
    automaton.prop_reset()

    def add(source, target, text):
        condition = spot.formula_to_bdd(spot.formula(text), automaton.get_dict(), automaton)
        automaton.new_edge(source, target, condition, [0] * (source == end))

    whole = graph.behind(past)
    last = {
        s: graph.letters.get(s) or [x for e in graph.leaving(s) for x in e[2]] or [()]
        for s in range(graph.states)
    }
    for source, target, letters, *_ in [*whole.edges, *((state, end, last[state]) for state in last)]:
        for true in letters:
            for state in {source, start} if source in whole.initial else {source}:
                add(state, target, f"{cube(true)} & alive")
    add(end, end, "!alive")
    return automaton


def lassos(graph, longest):
    """The letters and the costs of each prefix and cycle."""
    for edges, end in walks(graph, longest):
        for loop in (at for at, edge in enumerate(edges) if edge[0] == end):
            costs = [sum(edge[4] for edge in part) for part in (edges[:loop], edges[loop:])]
            for letters in product(*(edge[2] for edge in edges)):
                yield letters[:loop], letters[loop:], *costs


def fair_lassos(graph, longest):
    """The same, but only those whose cycle meets the graph's acceptance."""
    found, condition = set(), spot.acc_code(graph.acceptance)
    for edges, end in walks(graph, longest):
        for loop in (at for at, edge in enumerate(edges) if edge[0] == end):
            if condition.accepting(spot.mark_t([mark for edge in edges[loop:] for mark in edge[3]])):
                costs = [sum(edge[4] for edge in part) for part in (edges[:loop], edges[loop:])]
                found |= {(x[:loop], x[loop:], *costs) for x in product(*(edge[2] for edge in edges))}
    return found


@cache
def monitor_of(spec):
    """Its number of states, its start, and the state after each state and letter."""
    monitor, moves = spot.translate(spec.ltl, "monitor", "deterministic"), {}
    for true in LETTERS:
        letter = spot.formula_to_bdd(spot.formula(cube(true)), monitor.get_dict(), monitor)
        moves |= {(e.src, true): e.dst for e in monitor.edges() if e.cond & letter == letter}
    return monitor.num_states(), monitor.get_init_state_number(), moves


@cache
def fewest_removals(spec, state, letters):
    """To each state that the monitor can reach: the last step is either removed or read."""
    if not letters:
        return {state: 0}
    before, moves = fewest_removals(spec, state, letters[:-1]), monitor_of(spec)[2]
    ways = [(q, count + 1) for q, count in before.items()]
    ways += [(moves[q, letters[-1]], count) for q, count in before.items() if (q, letters[-1]) in moves]
    return dict(sorted(ways, key=lambda way: -way[1]))


@cache
def violations(spec, prefix, cycle):
    """Steps removed once, and in each pass."""
    states, start, _ = monitor_of(spec)
    laps = [fewest_removals(spec, start, prefix)]
    for _ in range(states):
        ways = [
            (end, a + b) for q, a in laps[-1].items() for end, b in fewest_removals(spec, q, cycle).items()
        ]
        laps.append(dict(sorted(ways, key=lambda way: -way[1])))
    passes = {q: fewest_removals(spec, q, cycle) for q in laps[-1]}
    clean = set(passes)
    for _ in passes:
        clean = {q for q in clean if any(passes[q].get(end) == 0 for end in clean)}
    rate = 0 if clean else min(passes[q][q] for q in passes)
    steady = clean or {q for q in passes if passes[q][q] == rate}
    excess = min(laps[n][q] - n * rate for n in range(len(passes)) for q in steady if q in laps[n])
    return max(0, excess), rate


def standing(specs, prefix, cycle):
    """From the highest priority: the penalty a pass, then the loss once. None if a hard spec breaks."""
    lost = {tier: [Fraction(), Fraction()] for tier in priorities(specs)}
    for spec in specs:
        if spec.penalty is not None:
            once, each_pass = violations(spec, prefix, cycle)
            lost[spec.priority][0] += each_pass * Fraction(spec.penalty)
            lost[spec.priority][1] += once * Fraction(spec.penalty)
        elif not holds(spec, prefix, cycle):
            if spec.hard:
                return None
            lost[spec.priority][1] += Fraction(spec.reward)
    return list(lost.values())


def letters_of(plan):
    return tuple(step.true for step in plan.history + plan.prefix), tuple(step.true for step in plan.cycle)


def assert_best(plan, system, specs):
    """The plan is the best by subset enumeration, and Spot accepts its word for exactly the kept specs."""
    best = best_worth(feasible_sets(system, specs), specs)
    if best is None:
        assert plan.status == "infeasible"
        return
    assert plan.status == "optimal"
    assert worth(specs, plan.satisfied) == best
    assert plan.reward == plan.bound == sum(best)
    assert system.intersects(word(*letters_of(plan)).as_automaton())
    assert [spec.name for spec in specs if holds(spec, *letters_of(plan))] == plan.satisfied
