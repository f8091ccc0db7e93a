"""Plans that beat the reference of a public benchmark, kept without the benchmark's own data.

A plan's quantities would give the demands away. So a record has the floor of each period, and for
a part that is stocked, the stock that each of its lots finds. Every part must have one path.
"""

from cellwright.domain.plan import CellPlan, Lot, PeriodPlan, Plan, Step


def record_of(problem, plan):
    record = {
        "floors": [
            [[cell.cell, cell.location, dict(cell.machines)] for cell in period.cells]
            for period in plan.periods
        ],
        "stocks": {},
    }
    lots = [period.lots_by_part() for period in plan.periods]
    for p, part in enumerate(problem.parts):
        stock = part.initial_inventory
        for t, demand in enumerate(part.demand) if part.holding_cost else ():
            if p in lots[t]:
                record["stocks"].setdefault(p, {})[t] = stock
            stock += sum(lot.quantity for lot in lots[t].get(p, ())) - demand
    return record


def plan_of(problem, record):
    """The record is as JSON gives it, with text for keys."""
    periods = []
    for t, floor in enumerate(record["floors"]):
        cells = tuple(
            CellPlan(cell, location, {int(m): n for m, n in units.items()}, {})
            for cell, location, units in floor
        )
        homes = {m: cell.cell for cell in cells for m in cell.machines}
        lots = []
        for p, part in enumerate(problem.parts):
            path = [step.options[0].machine for step in part.routes[0].operations]
            if quantity := _quantity(part, t, record["stocks"].get(str(p))):
                lots.append(Lot(p, 0, quantity, tuple(Step(m, homes[m]) for m in path)))
        periods.append(PeriodPlan(cells, {}, tuple(lots), {}))
    return Plan(tuple(periods))


def _quantity(part, t, stocks):
    if stocks is None:
        return part.demand[t]
    if str(t) not in stocks:
        return 0
    end = min((int(u) for u in stocks if int(u) > t), default=len(part.demand))
    return sum(part.demand[t:end]) + stocks.get(str(end), 0) - stocks[str(t)]
