"""A result in the terminal: the cells by period, the costs and the verdict."""

from cellwright.cli.views.periods import print_periods
from cellwright.cli.views.terminal import print_table, say, say_lines, warn
from cellwright.summaries.plans import solve_verdict
from cellwright.summaries.text import money, with_unit
from cellwright.v1 import result_pb2 as pb
from cellwright.v1.evaluation_pb2 import Costs
from cellwright.v1.instance_pb2 import Instance


def print_result(instance: Instance, result: pb.Result) -> None:
    if result.HasField("plan"):
        print_periods(instance, result.plan, result.figures)
        print_costs(result.costs, result.objective, instance)
        say()
    for warning in result.warnings:
        warn(warning)
    say_lines(solve_verdict(result, instance.unit_names.money))


def print_costs(costs: Costs, objective: float, instance: Instance | None = None) -> None:
    unit = instance.unit_names.money if instance else ""
    rows = [
        (term.name.replace("_", "-"), money(amount), f"{amount / objective:.1%}")
        for term, amount in costs.ListFields()
    ]
    print_table(["Cost", f">{unit or 'Amount'}", ">Share"], rows, ["total", money(objective), ""])
    if instance and instance.HasField("investment_budget"):
        spent = money(costs.investment + costs.relocation)
        budget = with_unit(money(instance.investment_budget), unit)
        say(f" Budget: {spent} of {budget} goes to investment and relocation.")
