"""A result as a piece of a notebook's page: its summary, and the report's drawing of its floor."""

from collections.abc import Sequence
from html import escape

from cellwright.library.local_client import LocalClient
from cellwright.summaries.text import StyledLine, safe
from cellwright.v1.drawing_pb2 import DrawFloorResponse
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.result_pb2 import Result
from cellwright.v1.savings_pb2 import SavingsResult

# The drawing is made for white paper, whatever the notebook's theme.
_STYLE = """
.cellwright { max-width: 880px; padding: 12px 16px; border-radius: 8px; background: #fff;
  color: #1b2733; font: 14px/1.45 -apple-system, "Segoe UI", Roboto, Arial, sans-serif; }
.cellwright * { box-sizing: border-box; }
.cellwright > div { min-height: 8px; white-space: pre-wrap; overflow-wrap: anywhere; }
.cellwright form, .cellwright figure.floor { margin: 8px 0; }
"""
# Or a notebook would typeset whatever stands between two dollar signs.
_NO_MATHS = "tex2jax_ignore mathjax_ignore"


def result_html(lines: Sequence[StyledLine], plant: bytes, result: Result) -> str:
    return _html(lines, Instance.FromString(plant), result, "")


def study_html(lines: Sequence[StyledLine], plant: bytes, study: SavingsResult) -> str:
    return _html(lines, Instance.FromString(plant), study.proposal, "The proposed floor")


def _html(lines: Sequence[StyledLine], instance: Instance, result: Result, title: str) -> str:
    pieces, style = [_line(line) for line in lines], _STYLE
    if result.HasField("plan"):
        drawing = _first_floor(instance, result)
        style += drawing.css
        if title:
            pieces += [_line(StyledLine()), _line(StyledLine(title, "bold"))]
        # A form keeps the drawing's radio buttons apart from those of other cells.
        pieces.append(f"<form>{drawing.html}</form>")
        if (count := len(instance.periods)) > 1:
            pieces.append(_line(StyledLine(f"This is period 1 of {count}; the report has more.")))
    return f'<div class="cellwright {_NO_MATHS}"><style>{style}</style>{"".join(pieces)}</div>'


def _first_floor(instance: Instance, result: Result) -> DrawFloorResponse:
    level = result.fuzzy.level if result.fuzzy.HasField("level") else None
    return LocalClient().draw_floor(instance, result.plan, level=level)


def _line(line: StyledLine) -> str:
    text = escape(safe(line.text))
    return f"<div><b>{text}</b></div>" if "bold" in line.style else f"<div>{text}</div>"
