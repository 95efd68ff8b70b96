"""Characters that break a line or drive a terminal."""

import re

# C0, DEL and C1, the line and paragraph separators, and the controls that reorder text.
CONTROL = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]"


def printable(text: str) -> str:
    """Names come from files, and must not drive the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def without_controls(text: str) -> str:
    """Each is spelt as in a Python string."""
    return re.sub(CONTROL, lambda control: ascii(control[0])[1:-1], text)
