"""The verdict on a solve, and on a plan that was evaluated."""

from collections.abc import Iterator

from cellwright.domain.faults import counted
from cellwright.summaries.text import StyledLine, money, percent, with_unit
from cellwright.v1 import result_pb2 as pb
from cellwright.v1.check_pb2 import EvaluatePlanResponse

DIAGNOSE_HINT = "`cellwright diagnose` names the limits that conflict, and what would give a plan."

_STOPS = {
    pb.STOP_REASON_GAP_LIMIT: "reached the gap limit",
    pb.STOP_REASON_TIME_LIMIT: "reached the time limit",
    pb.STOP_REASON_WORK_LIMIT: "reached the work limit",
    pb.STOP_REASON_CANCELLED: "was stopped",
    pb.STOP_REASON_EXHAUSTED: "ran out of things to try",
    pb.STOP_REASON_SOLVER_FAILURE: "lost every solver",
}


def ending_of(work: str, reason: pb.StopReason.ValueType, seconds: float) -> str:
    return f"The {work} {_STOPS.get(reason, 'ended')} after {seconds:.1f} s."


def _level(fuzzy: pb.FuzzyResult) -> Iterator[StyledLine]:
    low = money(fuzzy.cost_low) if fuzzy.HasField("cost_low") else "no plan"
    high = money(fuzzy.cost_high) if fuzzy.HasField("cost_high") else "no plan"
    ends = f"level 0: {low}; level 1: {'infeasible' if fuzzy.high_infeasible else high}"
    doubt = "" if fuzzy.proven else ", not proven to be the largest"
    yield StyledLine(f"Fuzzy level λ = {fuzzy.level:g}{doubt} ({ends}).", "bold")
    if fuzzy.high_infeasible:
        yield StyledLine(DIAGNOSE_HINT.replace("a plan", "a plan at level 1"))


def solve_verdict(result: pb.Result, unit: str) -> Iterator[StyledLine]:
    seconds = f"{result.solve_seconds:.1f} s"
    ending = ending_of("solve", result.stop_reason, result.solve_seconds)
    cost = with_unit(money(result.objective), unit)
    if result.fuzzy.HasField("level"):
        yield from _level(result.fuzzy)
        cost += " at that level"
    if result.status == pb.STATUS_OPTIMAL:
        yield StyledLine(f"Optimal: cost {cost}, proven in {seconds}.", "bold green")
        if result.stop_reason != pb.STOP_REASON_PROVEN:
            yield StyledLine(ending)
    elif result.status == pb.STATUS_FEASIBLE:
        bound = f"bound {money(result.bound)}, gap {percent(result.gap)}"
        yield StyledLine(
            f"Feasible: cost {cost}, {bound if result.bound else 'no bound above 0'}.", "bold"
        )
        yield StyledLine(ending)
    elif result.status == pb.STATUS_INFEASIBLE:
        yield StyledLine("Infeasible: no plan exists.", "bold red")
    else:
        yield StyledLine("No plan was found, nor a proof that none exists.", "bold red")
        yield StyledLine(ending)
    for reason in result.reasons:
        yield StyledLine(f"  - {reason}")
    broke_off = (pb.STOP_REASON_CANCELLED, pb.STOP_REASON_SOLVER_FAILURE)
    if not result.HasField("plan") and result.stop_reason not in broke_off:
        yield StyledLine(DIAGNOSE_HINT)


def evaluation_verdict(response: EvaluatePlanResponse) -> Iterator[StyledLine]:
    if response.feasible:
        yield StyledLine(f"Feasible: cost {money(response.objective)}.", "bold green")
    else:
        yield StyledLine(
            f"Not feasible: {counted(len(response.violations), 'violation')}.", "bold red"
        )
    for violation in response.violations:
        yield StyledLine(f"  - {violation.message}")
