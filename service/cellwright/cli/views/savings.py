"""A savings study in the terminal."""

from cellwright.cli.views.plans import print_costs
from cellwright.cli.views.studies import floor_changes, print_terms
from cellwright.cli.views.terminal import print_table, say, say_lines, warn
from cellwright.studies.savings.stretches import Stretch, stretches
from cellwright.summaries.savings import payback, savings_verdict
from cellwright.summaries.text import money
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.savings_pb2 import SavingsPoint, SavingsResult


def print_savings(instance: Instance, result: SavingsResult) -> None:
    if result.HasField("saving"):
        totals = (result.today_cost, result.proposal_cost, result.saving)
        print_terms((result.today.costs, result.proposal.costs, result.savings), totals)
        say()
        headers = [">Moves", ">Saving", ">Payback", "Proven", "What changes on the floor"]
        periods = len(instance.periods)
        print_table(headers, (_curve_row(line, periods) for line in stretches(result.curve)))
        say()
    elif result.HasField("proposal_cost"):
        print_costs(result.proposal.costs, result.proposal_cost, instance)
        say()
    for assumption in result.assumptions:
        say(f"Assumed: {assumption}")
    for warning in result.warnings:
        warn(warning)
    say_lines(savings_verdict(result, len(instance.periods), instance.unit_names.money))


def _curve_row(stretch: Stretch, periods: int) -> list[str]:
    point, proven = stretch.first, "yes" if stretch.proven else "no"
    if stretch.has_plan:
        figures = [
            money(point.saving),
            payback(point) if point.one_off_cost or point.saving else "",
        ]
        return [stretch.moves, *figures, proven, _changes(point, periods)]
    why = "keeps the rules" if stretch.proven else "was found"
    return [stretch.moves, "", "", proven, f"no plan with so few moves {why}"]


def _changes(point: SavingsPoint, periods: int) -> str:
    return (
        "; ".join(
            f"{f'{period.period}: ' * (periods > 1)}{label.lower()} {text}"
            for period in point.periods
            for label, text in floor_changes(period.machine_moves).items()
        )
        or "nothing"
    )
