"""Sweeps, stress tests, diagnoses and comparisons in the terminal."""

from collections.abc import Iterable, Mapping, Sequence

from cellwright.cli.views.terminal import print_table, say, warn
from cellwright.domain.faults import counted
from cellwright.summaries.plans import ending_of
from cellwright.summaries.text import money, percent, some, times
from cellwright.v1 import result_pb2 as pb
from cellwright.v1.comparison_pb2 import ComparePlansResponse, PeriodDifference, RouteChange
from cellwright.v1.diagnosis_pb2 import Diagnosis
from cellwright.v1.evaluation_pb2 import Costs, MachineMove
from cellwright.v1.stress_pb2 import Estimate, StressResult
from cellwright.v1.sweep_pb2 import SweepPoint, SweepResult

MOST_ROWS = 12
"""Of a list that is sorted with the worst first."""


def print_sweep(result: SweepResult) -> None:
    headers = [">Budget", "Status", ">Cost", ">Price", ">Gap", ">Overload bound"]
    print_table(headers, map(_point_row, result.points))
    say()
    for warning in result.warnings:
        warn(warning)
    if result.stop_reason == pb.STOP_REASON_PROVEN:
        say(f"Every point is proven, in {result.solve_seconds:.1f} s.", "bold green")
    else:
        say(ending_of("sweep", result.stop_reason, result.solve_seconds), "bold")


def _point_row(point: SweepPoint) -> list[str]:
    status = pb.Status.Name(point.status).removeprefix("STATUS_").lower()
    row = [f"{point.budget_fraction * 100:g}%", status]
    if not point.HasField("objective"):
        return [*row, "", "", "", ""]
    price = money(point.price)
    if point.price and (base := point.objective - point.price):
        price += f" (+{percent(point.price / base)})"
    gap = percent(point.gap) if point.bound or not point.gap else "no bound"
    return [*row, money(point.objective), price, gap, percent(point.overload_bound)]


def _share(estimate: Estimate) -> list[str]:
    return [percent(estimate.value), f"{percent(estimate.low)} to {percent(estimate.high)}"]


def _amount(estimate: Estimate) -> list[str]:
    return [money(estimate.value), f"{money(estimate.low)} to {money(estimate.high)}"]


def print_stress(result: StressResult) -> None:
    cost = result.cost
    rows = [
        ["Chance of any overload", *_share(result.overload_chance)],
        ["Fill rate", *_share(result.fill_rate)],
        ["Cost as planned", money(cost.planned), ""],
        ["Mean cost", *_amount(cost.mean)],
        ["Standard deviation", money(cost.standard_deviation), ""],
        ["5th percentile", *_amount(cost.p5)],
        ["Median", *_amount(cost.p50)],
        ["95th percentile", *_amount(cost.p95)],
    ]
    print_table(["Figure", ">Value", ">95% interval"], rows)
    risks = sorted(result.overloads, key=lambda risk: -risk.chance.value)
    _print_worst(
        ["Machine", "Cell", "Period", ">Overload", ">95% interval", ">Worst excess"],
        [
            [risk.machine, risk.cell, risk.period, *_share(risk.chance), money(risk.worst_excess)]
            for risk in risks
            if risk.chance.value
        ],
    )
    fills = sorted(result.part_fill_rates, key=lambda fill: fill.fill_rate.value)
    _print_worst(
        ["Part", ">Fill rate", ">95% interval"],
        [[fill.part, *_share(fill.fill_rate)] for fill in fills if fill.fill_rate.value < 1],
    )
    say()
    for warning in result.warnings:
        warn(warning)
    say(f"{counted(result.draws, 'draw')} with seed {result.seed}.", "bold")
    if result.stop_reason != pb.STOP_REASON_WORK_LIMIT:
        say(ending_of("simulation", result.stop_reason, result.seconds))


def _print_worst(headers: list[str], rows: list[list[str]]) -> None:
    if rows:
        say()
        print_table(headers, rows[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        say(f" and {len(rows) - MOST_ROWS} more, which --json lists")


def print_diagnosis(result: Diagnosis) -> None:
    level = f" at level {result.level:g}" if result.HasField("level") else ""
    if result.status == pb.STATUS_FEASIBLE:
        say(f"The instance has a plan{level}; nothing needs to change.", "bold green")
    elif result.status == pb.STATUS_INFEASIBLE:
        say(f"Infeasible: no plan exists{level}.", "bold red")
    else:
        say(f"No plan was found{level}, nor a proof that none exists.", "bold red")
    least = "The least change that gives" if result.relaxations_minimal else "This change gives"
    for heading, lines in (
        ("", list(result.reasons)),
        ("The demand cannot be met while all of these hold:", [c.message for c in result.conflict]),
        (f"{least} a plan:", [change.message for change in result.relaxations]),
    ):
        if heading and lines:
            say()
            say(heading, "bold")
        for line in lines:
            say(f"  - {line}")
    for warning in result.warnings:
        warn(warning)
    if result.stop_reason != pb.STOP_REASON_PROVEN:
        say(ending_of("diagnosis", result.stop_reason, result.solve_seconds))


def print_terms(sides: Sequence[Costs], totals: Sequence[float]) -> None:
    """Both are today's, the proposal's and the saving."""
    rows = [
        [term.name.replace("_", "-"), *(money(getattr(side, term.name)) for side in sides)]
        for term in Costs.DESCRIPTOR.fields
        if any(getattr(side, term.name) for side in sides)
    ]
    print_table(["Cost", ">Today", ">Proposal", ">Saving"], rows, ["total", *map(money, totals)])


def print_comparison(result: ComparePlansResponse) -> None:
    totals = (result.current.objective, result.proposed.objective, result.saving)
    print_terms((result.current.costs, result.proposed.costs, result.savings), totals)
    say()
    for period in result.periods:
        if changes := floor_changes(period.machine_moves) | _other_changes(period):
            say(f"Period {period.period}", "bold cyan")
        for label, text in changes.items():
            say(f" {label}: {text}")
    if result.purchases:
        bought = (f"{times(p.machine, p.count)} by {p.period}" for p in result.purchases)
        say(f"Buy: {some(bought)}")
    if result.training:
        say(f"Train: {some(f'{t.worker} on {t.machine} by {t.period}' for t in result.training)}")
    for warning in result.warnings:
        warn(warning)
    share = f" ({percent(abs(result.saving) / totals[0])})" if totals[0] else ""
    if result.saving > 0:
        say(f"The proposal saves {money(result.saving)}{share}.", "bold green")
    elif result.saving < 0:
        say(f"The proposal costs {money(-result.saving)}{share} more.", "bold red")
    else:
        say("The two plans cost the same.", "bold")


def floor_changes(machine_moves: Iterable[MachineMove]) -> dict[str, str]:
    """By label, those of which there are any."""
    moves = [(times(m.machine, m.count), m.origin, m.destination) for m in machine_moves]
    return _listed(
        {
            "Move": [f"{units} {here} → {there}" for units, here, there in moves if here and there],
            "Add": [f"{units} at {there}" for units, here, there in moves if not here],
            "Remove": [f"{units} from {here}" for units, here, there in moves if not there],
        }
    )


def _other_changes(period: PeriodDifference) -> dict[str, str]:
    staff = period.staff_changes
    return _listed(
        {
            "Hire": [times(s.worker, s.hired) for s in staff if s.hired],
            "Let go": [times(s.worker, s.fired) for s in staff if s.fired],
            "Transfer": [times(s.worker, s.transferred) for s in staff if s.transferred],
            "Reroute": list(map(_rerouting, period.route_changes)),
        }
    )


def _rerouting(change: RouteChange) -> str:
    """A server of the first release sends one route a side."""
    before = " + ".join(change.current_routes) or change.current
    return f"{change.part} {before} → {' + '.join(change.proposed_routes) or change.proposed}"


def _listed(changes: Mapping[str, list[str]]) -> dict[str, str]:
    return {label: some(texts) for label, texts in changes.items() if texts}
