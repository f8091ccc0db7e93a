"""The verdict on a savings study."""

from collections.abc import Iterator

from cellwright.domain.faults import counted
from cellwright.summaries.plans import DIAGNOSE_HINT, ending_of
from cellwright.summaries.text import StyledLine, money, percent
from cellwright.v1 import result_pb2 as pb
from cellwright.v1.savings_pb2 import SavingsPoint, SavingsResult


def savings_verdict(result: SavingsResult, periods: int, money_unit: str) -> Iterator[StyledLine]:
    unit = f" {money_unit}".rstrip()
    yield from _side("Today's floor", result.today, unit, "cannot meet the demand")
    yield from _side(
        "The proposal", result.proposal, unit, "is infeasible: no plan keeps the rules"
    )
    if result.proposal.status == pb.STATUS_INFEASIBLE:
        yield StyledLine(DIAGNOSE_HINT)
    if result.stop_reason not in (pb.STOP_REASON_PROVEN, pb.STOP_REASON_EXHAUSTED):
        yield StyledLine(ending_of("study", result.stop_reason, result.solve_seconds))
    yield StyledLine()
    if result.HasField("saving"):
        yield from _saving(result, periods, unit)
    else:
        yield StyledLine("There is no saving to state without a plan on both sides.", "bold")


def _side(who: str, result: pb.Result, unit: str, impossible: str) -> Iterator[StyledLine]:
    if result.status == pb.STATUS_OPTIMAL:
        yield StyledLine(f"{who} costs {money(result.objective)}{unit}, proven to be the least.")
    elif result.status == pb.STATUS_FEASIBLE:
        bound = f"bound {money(result.bound)}, gap {percent(result.gap)}"
        bound = bound if result.bound else "no bound above 0"
        yield StyledLine(f"{who} costs {money(result.objective)}{unit} ({bound}).")
    elif result.status == pb.STATUS_INFEASIBLE:
        yield StyledLine(f"{who} {impossible}.", "bold red")
    else:
        yield StyledLine(f"{who} has no plan so far, nor a proof that it has none.", "bold red")
    for reason in result.reasons:
        yield StyledLine(f"  - {reason}")


def _saving(result: SavingsResult, periods: int, unit: str) -> Iterator[StyledLine]:
    horizon = f"over {counted(periods, 'period')}"
    share = f" ({percent(abs(result.saving) / result.today_cost)})" if result.today_cost else ""
    moved = f"with {counted(result.machines_moved, 'machine move')}"
    if result.saving > 0:
        text = f"saves {money(result.saving)}{unit}{share} {horizon}, {moved}"
        yield StyledLine(f"The proposal {text}.", "bold green")
    elif result.saving < 0:
        text = f"costs {money(-result.saving)}{unit}{share} more {horizon}, {moved}"
        yield StyledLine(f"The proposal {text}.", "bold red")
    else:
        yield StyledLine("The proposal costs the same as today's floor.", "bold")
    certain = money(result.certain_saving) + unit if result.certain_saving > 0 else "none"
    for label, text in (
        ("One-off cost", money(result.one_off_cost) + unit),
        ("Running saving", f"{money(result.running_saving)}{unit} a period"),
        ("Payback", payback(result, " periods")),
        ("Certain saving", certain),
    ):
        yield StyledLine(f"  {label:<15} {text}")


def payback(figures: SavingsResult | SavingsPoint, unit: str = "") -> str:
    if not figures.HasField("payback_periods"):
        return "never"
    return f"{money(figures.payback_periods)}{unit}" if figures.payback_periods else "at once"
