"""Times as people read them."""

SECOND = 1_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
_ROUND_LENGTHS = (
    *(1, 2, 5, 10, 20, 50, 100, 200, 500),
    *(count * SECOND for count in (1, 2, 5, 10, 15, 30)),
    *(count * MINUTE for count in (1, 2, 5, 10, 15, 30)),
    *(count * HOUR for count in (1, 2, 3, 6, 12, 24)),
)


def time_text(milliseconds: int) -> str:
    """A moment or a length, never rounded: `250 ms`, `2 min 5.5 s`, `1 h 30 min`."""
    if 0 < milliseconds < SECOND:
        return f"{milliseconds} ms"
    hours, rest = divmod(milliseconds, HOUR)
    minutes, rest = divmod(rest, MINUTE)
    parts = []
    if hours:
        parts.append(f"{hours:,} h")
    if minutes:
        parts.append(f"{minutes} min")
    if rest or not parts:
        parts.append(f"{rest / SECOND:g} s")
    return " ".join(parts)


def round_length(least: float) -> int:
    """The shortest time of at least that many milliseconds that suits the ticks of an axis."""
    length = next((each for each in _ROUND_LENGTHS if each >= least), _ROUND_LENGTHS[-1])
    while length < least:
        length *= 2
    return length
