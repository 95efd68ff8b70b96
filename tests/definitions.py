"""Random formulas with the past and a bound, and their truth straight from the definition."""

from functools import cache


def with_past(rng, depth):
    if not depth or rng.random() < 0.1:
        return rng.choice("ab")
    operator = rng.choice(["Y", "Y", "O", "H", "S", "S", "!", "&", "|", "X", "F", "G", "U", "F<=2"])
    return (operator, *[with_past(rng, depth - 1) for _ in range(1 + (operator in "S&|U"))])


def written(formula):
    if isinstance(formula, str):
        return formula
    parts = [f"({written(operand)})" for operand in formula[1:]]
    return f" {formula[0]} ".join(parts if parts[1:] else ["", *parts])


def by_definition(formula, letters, loop):
    period = len(letters) - loop
    settled = len(letters) + 6 * period  # from here on everything repeats

    @cache
    def holds(f, at):
        if period and at >= settled:
            return holds(f, at - period)
        if isinstance(f, str):
            return f in letters[at if at < loop else loop + (at - loop) % period]
        p, q = f[1], f[-1]
        ahead, behind = range(at, settled + period if period else loop), range(at + 1)
        return {
            "!": lambda: not holds(p, at),
            "&": lambda: holds(p, at) and holds(q, at),
            "|": lambda: holds(p, at) or holds(q, at),
            "X": lambda: (not period and at + 1 == loop) or holds(p, at + 1),
            "F": lambda: any(holds(p, i) for i in ahead),
            "F<=2": lambda: any(holds(p, i) for i in range(at, at + 3) if period or i < loop),
            "G": lambda: all(holds(p, i) for i in ahead),
            "U": lambda: any(holds(q, i) and all(holds(p, j) for j in range(at, i)) for i in ahead),
            "Y": lambda: at > 0 and holds(p, at - 1),
            "O": lambda: any(holds(p, i) for i in behind),
            "H": lambda: all(holds(p, i) for i in behind),
            "S": lambda: any(holds(q, i) and all(holds(p, j) for j in range(i + 1, at + 1)) for i in behind),
        }[f[0]]()

    return holds(formula, 0)
