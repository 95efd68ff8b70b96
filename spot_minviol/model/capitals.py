"""Words such as GREEN, which Spot reads as G REEN, where no system says which of the two exists.

Spot prints `FA31` and `GFgoal`, so only the way in which the mission is written can tell a name from these.
"""

import re
from collections.abc import Collection, Iterator, Sequence

_WORD = re.compile(r"(?<![\w.])[FGX][A-Za-z](?<![FGX]{2})[A-Za-z][\w.]*")
_PLAIN_NAME = r"(?<![\w.])(?![FGX]|[UVRWMSYOH]\b|WX\b|xor\b|true\b|false\b)[A-Za-z_][\w.]*"
_OPERATOR = r"(?<![\w.])[FGX]+"
_LOOK_BACK = 20  # characters, which is enough for the operator before a word


def capitalised_names(texts: Sequence[str], undeclared: Collection[str]) -> Iterator[tuple[int, str]]:
    """The words that were likely meant as names, each with the number of its formula."""
    candidates = [
        (number, word)
        for number, text in enumerate(texts)
        for word in _WORD.finditer(text)
        if word[0][1:] in undeclared
    ]
    if not candidates:
        return
    plain_names = {name for text in texts for name in re.findall(_PLAIN_NAME, text)}
    names_have_capitals = bool(plain_names) and all(name[0].isupper() for name in plain_names)
    for number, word in candidates:
        if word[0][1:] in plain_names:
            continue
        is_in_capitals = word[0].isupper() and word[0][:4].isalpha()
        is_like_the_others = names_have_capitals and word[0][1].islower()
        if is_in_capitals or is_like_the_others or _is_set_apart(word):
            yield number, word[0]


def _is_set_apart(word: re.Match[str]) -> bool:
    """Who writes `F Grant` or `F(Grant)` does not join an operator to its operand."""
    before = word.string[max(0, word.start() - _LOOK_BACK) : word.start()]
    if re.search(rf"{_OPERATOR} +!? *$", before):
        return True
    return bool(re.search(rf"{_OPERATOR} *\(!?$", before)) and word.string.startswith(")", word.end())
