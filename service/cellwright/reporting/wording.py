"""Names and numbers as the page shows them."""

import math
import unicodedata
from collections.abc import Callable

from markupsafe import Markup, escape

from cellwright.domain.faults import counted

TERMS = {
    "cell": "Open cells",
    "machine": "Machines on the floor",
    "salary": "Salaries",
    "operating": "Running the machines",
    "setup": "Setups",
    "assignment": "Assigning workers",
    "inter_cell": "Carrying between cells",
    "intra_cell": "Carrying within cells",
    "relocation": "Installing and moving machines",
    "staffing": "Hiring, firing and transfers",
    "training": "Training",
    "holding": "Holding stock",
    "backorder": "Late deliveries",
    "subcontracting": "Buying parts",
    "overtime": "Overtime",
    "investment": "Buying machines",
}
"""The fields of `Costs`."""

_INVISIBLE = (*range(0x20), *range(0x7F, 0xA0), *range(0x202A, 0x202F), *range(0x2066, 0x206A))
_VISIBLE = dict.fromkeys(_INVISIBLE, "\N{REPLACEMENT CHARACTER}") | dict.fromkeys(b"\t\n\r", " ")


def displayable(value: object) -> object:
    """Whatever a template prints, without control codes and those that reorder what follows."""
    return value.translate(_VISIBLE) if type(value) is str else value


def name(text: str) -> Markup:
    """Isolated, so that a name in a right-to-left script cannot turn "A → B" around."""
    return Markup("<bdi>{}</bdi>").format(displayable(text))


def width(text: str) -> int:
    """In Latin letters; those of East Asian scripts take two."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def clipped(text: str, room: int) -> str:
    """For a drawing, where text cannot wrap. The middle goes, as ids often differ at the end."""
    text = text.translate(_VISIBLE)
    if width(text) <= room:
        return text
    keep = max(2, (room - 1) * len(text) // width(text))
    return f"{text[: keep - keep // 2]}…{text[-(keep // 2) :]}"


def number(amount: float) -> str:
    """A count, a time or an axis label: three digits or all the whole ones."""
    text = f"{amount:,.0f}" if abs(amount) >= 100 else f"{amount + 0.0:.3g}"
    return text.replace("-", "−")


def money(amount: float) -> str:
    """Two decimals, but a small amount keeps three digits, as the unit may be a large one."""
    size = abs(amount)
    form = ",.2f" if size >= 0.1 or not size else ".4f" if size >= 0.01 else "#.3g"
    return format(amount + 0.0, form).replace("-", "−")


def unit(amount: str, text: str) -> Markup:
    """A number with its unit, if that has a name."""
    return Markup("{}&nbsp;{}").format(amount, name(text)) if text else escape(amount)


def share(fraction: float, decimals: int = 0) -> str:
    """Rounding never makes a little into nothing, nor nearly all into all."""
    step = 10.0 ** -(decimals + 2)
    if 1e-9 < fraction < step:
        return f"<{step:.{decimals}%}"
    if 1 - step < fraction < 1 - 1e-9:
        fraction = 1 - step
    return f"{fraction:,.{decimals}%}".replace("-", "−")


def at_most(fraction: float) -> str:
    """A share that is a guarantee, and so is rounded up."""
    return f"{math.ceil(round(fraction * 1000, 6)) / 1000:.1%}"


def rounded_up(periods: float) -> str:
    """A payback, to a tenth and never shorter than it is."""
    return f"{max(1, math.ceil(round(periods * 10, 6))) / 10:,.1f}"


def sentence(text: str) -> str:
    """A clause from a result, ended properly. It may start with an id, whose case must stay."""
    return text if text.endswith((".", "?", "!")) else f"{text}."


FILTERS: dict[str, Callable[..., object]] = {
    function.__name__: function
    for function in (
        name,
        clipped,
        number,
        money,
        unit,
        share,
        at_most,
        rounded_up,
        counted,
        sentence,
    )
}
