"""Hints for a formula that did not parse: what another tool's syntax is called, and our spelling of it."""

import re
import unicodedata
from collections.abc import Callable, Iterator

QUOTED = r'"(?:[^"\\]|\\.)*"?'
_WINDOW = 500  # characters on each side of the error, so that a huge formula costs nothing
_INFIX = r"(?:[&|^∧∨→↔]|<?[-=]>|(?:[URWMVS]|xor)\b)"
_OPERAND = rf"(?=\s*[(!~¬\"]|\s+(?!{_INFIX})[\w\[<])"
_NAME = r"(?<![\w.])[A-Za-z_][\w.]*+"
_NUMBER_AS_NAME = r"(?:^|[(!~¬&|∧∨→↔\]]|[-=<]>|\b[FGXUWRMVYOHS]+\s|<=\s*\d+\s)\s*(\d[\w.]*+)"
_PREFIXES = {
    "always": "G",
    "globally": "G",
    "eventually": "F",
    "finally": "F",
    "next": "X",
    "never": "G !",
    "not": "!",
    "historically": "H ",
    "once": "O ",
    "previous": "Y ",
    "yesterday": "Y ",
}
_INFIXES = {
    "until": "U",
    "unless": "W",
    "weakuntil": "W",
    "release": "R",
    "releases": "R",
    "since": "S",
    "and": "&",
    "or": "|",
    "implies": "->",
    "iff": "<->",
    "equivalent": "<->",
}
_SIGNS = {"⊤": "true", "⊥": "false", "≡": "<->", "⊃": "->", "…": ".."}


def _prefix_word(match: re.Match[str]) -> str:
    ours = _PREFIXES[match[1].lower()].strip()
    return f"The word {match[1]} is not an operator here: write {ours}, as in {ours}(a)."


def _infix_word(match: re.Match[str]) -> str:
    ours = _INFIXES[match[1].lower()]
    return f"The word {match[1]} is not an operator here: write {ours}, as in a {ours} b."


def _operator_letter(match: re.Match[str]) -> str:
    return f'{match[1]} is an operator. For a label of that name, write "{match[1]}" in double quotes.'


def _sign(match: re.Match[str]) -> str:
    sign = match[0]
    called = f"{unicodedata.name(sign, 'character').lower()} (U+{ord(sign):04X})"
    if sign in _SIGNS:
        return f"Write {_SIGNS[sign]} for the {called}."
    if unicodedata.category(sign) == "Pd" or sign == "−":
        return f'The {called} is not an operator: write ! for not, -> for implies, and quote "room-1".'
    return f"The {called} is not an operator. A name that holds it goes in double quotes."


# Of those equally near to the error, the first is given.
_HINTS: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"[“”„‟‘’«»][^“”„‟‘’«»]*[“”„‟‘’«»]|[“”„‟‘«»]", 'Names take straight quotes, as in "Goal".'),
    (r"(?<![\w)])(?:'[^']+'|`[^`]+`)", 'Names take double quotes, as in "Goal".'),
    (
        r"\b[PR](?:min|max)?\s*(?:=\s*\?|[<>]=?\s*[\d.]+)\s*\[.*",
        "This is a PRISM query. Plans have no probabilities: write only the formula inside its brackets.",
    ),
    (
        rf"^\s*[AE]\s*\[.*|\b[AE][FGX]{_OPERAND}\s*.",
        "A and E are path quantifiers of CTL. A plan is one path, so leave them out: G F a for AG AF a.",
    ),
    (r"^\s*(?:LTLSPEC\s|ltl\s+\w*\s*\{).*", "Leave out NuSMV's LTLSPEC or Spin's ltl { } around a formula."),
    (
        rf"^\s*(?:[!FGX]\s+)*(?:[&|^]|[UVRWMie])\s+(?!{_INFIX}\s+\S+\s*$)\S+\s+(?!{_INFIX}\s+\S+\s*$)\S.*",
        "This looks like prefix notation, as in LBT and ltl2dstar. "
        "Put an operator between its operands: F a & G b for & F a G b.",
    ),
    (
        r"\b[FGU]\s*(?:<|>=?|≥)\s*[\d.]+\s*(?:ms|s|min|h)\b",
        "Write F<=2min for two minutes at most, and F[2min..] for two minutes at least.",
    ),
    (rf"({_NAME})['’′]", lambda match: f"A prime means the next step: write X {match[1]} for {match[0]}."),
    (r"\)['’′]", "A prime means the next step: write X(a & b) for (a & b)'."),
    (rf"(?i:\b({'|'.join(_PREFIXES)})\b){_OPERAND}\s*.", _prefix_word),
    (rf"(?<=[\w)\"])(?<!\b[FGXU])\s*(?i:\b({'|'.join(_INFIXES)})\b){_OPERAND}", _infix_word),
    (
        r"[=≠]\s*(?:!|\([^()]*[<>=&|])|[<>=&|][^()]*\)\s*(?:!?=(?!>)|≠)",
        "Between conditions, write <-> for =, and xor for !=.",
    ),
    (r"(?<![\w.])([FGX]+)\s*(?:[=!]?=(?!>)|>=?\s*[\d.]+\s*(?:$|[)&|]))", _operator_letter),
    (r"[\w)]\s*(?:[<>!=]?=|[<>≤≥≠])\s*(?:$|[)&])", "A comparison needs a number or a name on each side."),
    (r"[<>=≤≥≠]\s*-?\d[\d.]*(?:\s*%|,\d|\s+[a-z°]+\s*(?:$|\)))", "Write a number as 2.5, with no unit."),
    (
        r"\bprev\s*\(\s*\w+\s*\)\s*(?:$|[)&|]|<?->)",
        "For a proposition p, write Y p for prev(p).",
    ),
    (r"\(\s*\|[^|]+\|\s*[<>=≤≥]", "Write abs(x) for |x|."),
    (r"=<(?!>)|[\w)]\s*<>", "The comparisons are =, !=, <, <=, > and >=."),
    (rf"\b([FGX]+|[URWMV])\b(?=\s*(?:$|\)|{_INFIX}\s*[^\s)&|-]))\s*.?", _operator_letter),
    (r"(?:^|[(!&|>]|\b[FGX]+\b)\s*\b([URWMV])\b", _operator_letter),
    (
        r"\b\w++(?:-\w++)+|\b(?=\w*[^\W\x00-\x7f])\w+",
        'Put names with hyphens or accents in double quotes, as in "room-1".',
    ),
    # Every sign beyond ASCII, but for those that Spot reads.
    (r"[^\w\x00-\x7f¬∧∨∩∪→↔⟶⇒⟹⇔⊕□◻⬜◇⋄♢○◯↦⤇≤≥≠\u0304\u0305]", _sign),
]


def hint(text: str, column: int) -> str:
    """A sentence on the construct nearest to the error at `column`, or nothing."""
    bare = re.sub(QUOTED, lambda name: '"' * len(name[0]), text, flags=re.DOTALL)
    first = max(0, column - _WINDOW)
    for number in re.finditer(_NUMBER_AS_NAME, bare[first : column + _WINDOW]):
        if number.start(1) <= column - first < number.end(1):
            if number[0].startswith("=>") and re.fullmatch(r"[\d.]+", number[1]):
                return "=> means implies. For at least, write >=."
            return f'Put a name that starts with a digit in double quotes, as in "{number[1]}".'
    found = _candidates(bare[first : column + _WINDOW], column - first)
    return min(found, key=lambda candidate: candidate[0], default=(0, ""))[1]


def _candidates(bare: str, column: int) -> Iterator[tuple[int, str]]:
    for pattern, sentence in _HINTS:
        for match in re.finditer(pattern, bare):
            distance = max(match.start() - column, column - match.end(), 0)
            yield distance, sentence if isinstance(sentence, str) else sentence(match)
