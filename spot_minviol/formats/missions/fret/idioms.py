"""Finds the shapes in which FRET writes its templates, and gives plainer ones that mean the same."""

from .syntax import Expr

LAST = Expr("LAST")


def plainer(expr: Expr) -> Expr:
    match expr:
        case Expr("V", (Expr("LAST" | "FALSE"), operand), bounds=None):
            return Expr("G", (operand,))
        case Expr("U", (Expr("!", (Expr("LAST"),)), operand), bounds=None):
            return Expr("F", (operand,))
        case Expr("|", (Expr("F", (goal,), bounds=(0, high)), Expr("F", (Expr("LAST"),), bounds=(0, end)))):
            return Expr("weak F", (goal,), bounds=(0, high)) if end == high - 1 else expr
        case Expr("|", (Expr("LAST"), Expr("X") as following)):
            return following
    return expr


def with_one_trigger(whole: Expr) -> Expr:
    """Only for a whole formula: further in, the first step of a scope is not the first of the run."""
    if whole.operator != "&":
        return whole
    later, at_first = whole.operands
    return _upon(plainer(later), at_first) or whole


def _upon(later: Expr, at_first: Expr) -> Expr | None:
    """G(!p & X p -> X q) & (p -> q) is G(p & !Y p -> q), whose one trigger also sees the first step."""
    if later.operator != "G" or later.bounds:
        return None
    rule, first = _implication(later.operands[0]), _implication(at_first)
    if rule is None or first is None:
        return None
    (edge, delayed), (trigger, response) = rule, first
    rises = {*_conjuncts(_not(trigger)), Expr("X", (trigger,))}
    if _conjuncts(edge) - {_not(LAST)} != rises or delayed != Expr("X", (response,)):
        return None
    rising = Expr("&", (trigger, _not(Expr("Y", (trigger,)))))
    return Expr("G", (Expr("->", (rising, response)),))


def _implication(expr: Expr) -> tuple[Expr, Expr] | None:
    if expr.operator not in ("->", "|"):
        return None
    left, right = expr.operands
    return (left if expr.operator == "->" else _not(left)), right


def _not(expr: Expr) -> Expr:
    return expr.operands[0] if expr.operator == "!" else Expr("!", (expr,))


def _conjuncts(expr: Expr) -> set[Expr]:
    return _conjuncts(expr.operands[0]) | _conjuncts(expr.operands[1]) if expr.operator == "&" else {expr}
