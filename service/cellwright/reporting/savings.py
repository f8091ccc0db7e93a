"""The opening of a savings report: the curve's lines, its chart, and the few moves that matter."""

from typing import NamedTuple

from markupsafe import Markup

from cellwright.reporting.charts.savings import saving_curve
from cellwright.studies.savings.stretches import Stretch, stretches
from cellwright.v1.savings_pb2 import SavingsPoint, SavingsResult

MOST_OF_IT = 0.75
"""The share of the saving that a smaller step must bring to be pointed out."""


class Outlook(NamedTuple):
    stretches: list[Stretch]
    shortcut: SavingsPoint | None
    """The fewest moves that bring most of the saving, if they are fewer than the proposal's."""
    chart: Markup | None


def outlook(study: SavingsResult, money: str) -> Outlook:
    lines = stretches(study.curve)
    enough = (line.first for line in lines[:-1] if line.first.saving >= MOST_OF_IT * study.saving)
    shortcut = next(enough, None) if study.saving > 0 else None
    return Outlook(lines, shortcut, saving_curve(lines, shortcut, money))
