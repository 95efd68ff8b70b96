"""Each operator of FRET, against its definition on random finite words."""

import random
import re

import pytest

from spot_minviol import Spec
from spot_minviol.formats.missions.fret import read_fret
from spot_minviol.logic.words import Word

LENGTH = 7
DEFINITIONS = {"both": "p and not q", "last": "5 -> pre x", "size": "if q then x else 0 - y", "two": "2"}


def back(i, low, high):
    return [j for j in range(i + 1) if low <= i - j <= high]


def ahead(i, low, high):
    return range(i + low, min(i + high + 1, LENGTH))


def at_nearest(steps, p, q):
    return next((q[j] for j in steps if p[j]), True)


def earlier(values, i, initial):
    return values[i - 1] if i else initial


BOOLEAN = {
    "(p xor q)": lambda p, q, i: p[i] != q[i],
    "((p = q) & (p != FALSE))": lambda p, q, i: p[i] and q[i],
    "(FTP | LAST)": lambda p, q, i: i in (0, LENGTH - 1),
    "((Y p) <-> (Z q))": lambda p, q, i: earlier(p, i, False) == earlier(q, i, True),
    "preBool(q, p)": lambda p, q, i: earlier(p, i, q[0]),
    "((H p) | (! (O q)))": lambda p, q, i: all(p[: i + 1]) or not any(q[: i + 1]),
    "(H[1,3] p)": lambda p, q, i: all(p[j] for j in back(i, 1, 3)),
    "(O[2,3] p)": lambda p, q, i: any(p[j] for j in back(i, 2, 3)),
    "(O[<2] p)": lambda p, q, i: any(p[j] for j in back(i, 0, 1)),
    "(p S q)": lambda p, q, i: any(q[j] and all(p[j + 1 : i + 1]) for j in range(i + 1)),
    "(p SI q)": lambda p, q, i: any(q[j] and all(p[j : i + 1]) for j in range(i + 1)),
    "(p S[1,2] q)": lambda p, q, i: any(q[j] and all(p[j + 1 : i + 1]) for j in back(i, 1, 2)),
    "(p T q)": lambda p, q, i: all(q[j] or any(p[j + 1 : i + 1]) for j in range(i + 1)),
    "(p V q)": lambda p, q, i: all(q[j] or any(p[i:j]) for j in range(i, LENGTH)),
    "(p V[1,2] q)": lambda p, q, i: all(q[j] or any(p[i:j]) for j in ahead(i, 1, 2)),
    "(p U[1,2] q)": lambda p, q, i: any(q[j] and all(p[i:j]) for j in ahead(i, 1, 2)),
    "((! LAST) U p)": lambda p, q, i: any(p[i:]),
    "(F[1,1+2] p)": lambda p, q, i: any(p[j] for j in ahead(i, 1, 3)),
    "(G[<=2] p)": lambda p, q, i: all(p[i : i + 3]),
    "((F[0,2] p) | (F[0,1] LAST))": lambda p, q, i: any(p[i : i + 3]) or i + 2 >= LENGTH,
    "persisted(two, p)": lambda p, q, i: i >= 2 and all(p[i - 2 : i + 1]),
    "occurred(2, p)": lambda p, q, i: any(p[j] for j in back(i, 0, 2)),
    "persists(2, p)": lambda p, q, i: i + 2 < LENGTH and all(p[i : i + 3]),
    "occurs(2, p)": lambda p, q, i: any(p[i : i + 3]),
    "prevOcc(p, q)": lambda p, q, i: at_nearest(reversed(range(i)), p, q),
    "nextOcc(p, q)": lambda p, q, i: at_nearest(range(i + 1, LENGTH), p, q),
    "(FTP | preBool(q, p))": lambda p, q, i: earlier(p, i, True),
    "(! both)": lambda p, q, i: not p[i] or q[i],
}
NUMERIC = {
    "(preInt(1, x) < y)": lambda x, y, q, i: earlier(x, i, 1) < y[i],
    "(preInt(y, preInt(2, x)) = 2)": lambda x, y, q, i: (x[i - 2] if i > 1 else 2 if i else y[0]) == 2,
    "(absReal((preReal(0.0,(x + y)) - x)) <= 1.5)": (
        lambda x, y, q, i: abs(earlier(x, i, 0) + earlier(y, i, 0) - x[i]) <= 1.5
    ),
    "((minInt(x, y) * -2) >= (1 - maxInt(x, 2)))": lambda x, y, q, i: (
        min(x[i], y[i]) * -2 >= 1 - max(x[i], 2)
    ),
    "((x - (y - 1)) != (- (y + 1)))": lambda x, y, q, i: x[i] != -2,
    "(last > size)": lambda x, y, q, i: earlier(x, i, 5) > (x[i] if q[i] else -y[i]),
    "(preInt(0, size) > 0)": lambda x, y, q, i: i > 0 and (x[i - 1] if q[i - 1] else -y[i - 1]) > 0,
}
STARTS = {
    "in": lambda m: [i for i in range(LENGTH) if m[i] and not earlier(m, i, False)],
    "notin": lambda m: [i for i in range(LENGTH) if not m[i] and earlier(m, i, True)],
    "after": lambda m: [i for i in range(1, LENGTH) if m[i - 1] and not m[i]][:1],
    "onlyBefore": lambda m: [i for i in range(LENGTH) if m[i]][:1],
    "before": lambda m: [0],
}


def translated(formula, **semantics):
    variables = [
        {"variable_name": name, "idType": "Internal", "assignment": text}
        for name, text in DEFINITIONS.items()
    ]
    rules = [{"reqid": "R", "semantics": {"ftExpanded": formula} | semantics}]
    rules.append({"reqid": "uses", "semantics": {"ftExpanded": "(p | q)"}})
    return Spec(read_fret({"requirements": rules, "variables": variables}, "f.json")[0]._finite_ltl)


def flags(generator):
    return [generator.random() < 0.6 for _ in range(LENGTH)]


def truth(spec, columns):
    letters = [{name for name, column in columns.items() if column[i]} for i in range(LENGTH)]
    where = Word(letters, LENGTH).positions(spec._tree)[-1]
    return [bool(where >> i & 1) for i in range(LENGTH)]


@pytest.mark.parametrize("formula", BOOLEAN)
def test_boolean_operators(formula):
    spec, generator = translated(formula), random.Random(1)
    for _ in range(60):
        p, q = flags(generator), flags(generator)
        assert truth(spec, {"p": p, "q": q}) == [BOOLEAN[formula](p, q, i) for i in range(LENGTH)]


def value_of(comparison, x, y, i):
    """Python evaluates the text. Each prev( moves the names inside it one step back."""
    scope = {"i": i, "columns": {"x": x, "y": y}}
    text = re.sub(
        r"((?:prev\()*)\b([xy])\b",
        lambda found: "(" * found[1].count("(") + f"columns['{found[2]}'][max(0, i - {found[1].count('(')})]",
        comparison,
    )
    return eval(text, scope)


@pytest.mark.parametrize("formula", NUMERIC)
def test_numeric_operators(formula):
    spec, generator = translated(formula), random.Random(2)
    for _ in range(60):
        x, y = ([generator.randint(-2, 3) for _ in range(LENGTH)] for _ in "xy")
        q = flags(generator)
        columns = {name: [value_of(name, x, y, i) for i in range(LENGTH)] for name in spec._comparisons}
        assert truth(spec, columns | {"q": q}) == [NUMERIC[formula](x, y, q, i) for i in range(LENGTH)]


@pytest.mark.parametrize("scope", STARTS)
def test_the_past_ends_where_the_scope_begins(scope):
    spec = translated("persisted(2, p)", scope={"type": scope}, scope_mode_ft="m")
    generator = random.Random(3)
    for _ in range(60):
        p, m = flags(generator), flags(generator)
        starts = set(STARTS[scope](m))
        expected = [i >= 2 and all(p[i - 2 : i + 1]) and not starts & {i - 1, i} for i in range(LENGTH)]
        assert truth(spec, {"p": p, "m": m}) == expected


@pytest.mark.parametrize(
    "formula",
    [
        "((LAST V (((! p) & ((! LAST) & (X p))) -> (X (Y q)))) & (p -> (Y q)))",
        "((LAST V ((! (((! p) & (! LAST)) & (X p))) | (X (Y q)))) & ((! p) | (Y q)))",
    ],
)
def test_upon_fires_where_its_condition_becomes_true(formula):
    spec, generator = translated(formula), random.Random(4)
    assert spec.ltl == "G(p & !Y p -> Y q)"
    for _ in range(60):
        p, q = flags(generator), flags(generator)
        expected = not p[0] and all(q[i] for i in range(LENGTH - 1) if p[i + 1] and not p[i])
        assert truth(spec, {"p": p, "q": q})[0] == expected
