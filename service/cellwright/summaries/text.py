"""Names and numbers as a terminal shows them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

MOST_NAMES = 24
"""In one list; the rest are counted."""

# Control characters, line separators, and those that reorder the text around them.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class StyledLine(NamedTuple):
    """`style` is for a terminal, such as "bold red"."""

    text: str = ""
    style: str = ""


def safe(text: str) -> str:
    """Text that cannot control a terminal."""
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def money(amount: float) -> str:
    return f"{amount:.3g}" if 0 < abs(amount) < 0.1 else f"{amount:,.2f}"


def percent(fraction: float) -> str:
    return "<0.01%" if 1e-6 < fraction < 1e-4 else f"{fraction:.2%}"


def number(amount: float) -> str:
    """A time or an area: three digits, or all the whole ones."""
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"


def with_unit(amount: str, unit: str) -> str:
    return f"{amount} {unit}" if unit else amount


def times(name: str, units: int) -> str:
    return name if units == 1 else f"{name}×{units}"


def some(texts: Iterable[str]) -> str:
    items = list(texts)
    rest = len(items) - MOST_NAMES
    return ", ".join(items[:MOST_NAMES]) + (f" and {rest} more" if rest > 0 else "")
