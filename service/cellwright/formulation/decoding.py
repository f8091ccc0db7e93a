"""From a model's solution to a plan, and from a plan to a hint."""

from collections.abc import Mapping, Sequence

from cellwright.domain.plan import CellPlan, Lot, PeriodPlan, Plan, Step
from cellwright.formulation.draft import Draft
from cellwright.formulation.linear import Sum
from cellwright.formulation.scope import StepPlace


def decode(draft: Draft, values: Sequence[float]) -> Plan:
    return Plan(tuple(_period(draft, t, values) for t in draft.periods))


def _period(draft: Draft, t: int, values: Sequence[float]) -> PeriodPlan:
    def whole(amount: Sum | None) -> int:
        return 0 if amount is None else round(amount.value(values))

    def staff(post: int | None) -> dict[int, int]:
        types = range(len(draft.problem.workers))
        return {w: n for w in types if (n := whole(draft.heads[t, w].get(post)))}

    tenants: dict[int, int] = {}
    cells = []
    for location in draft.locations:
        for group, flag in draft.stands[t, location].items():
            if whole(flag):
                tenants[location] = next(c for c in group if c not in tenants.values())
                types = range(len(draft.problem.machines))
                units = {m: n for m in types if (n := whole(draft.units[t, m].get(location)))}
                cells.append(CellPlan(tenants[location], location, units, staff(location)))
    parts = range(len(draft.problem.parts))
    lots = []
    for making in (making for p in parts for making in draft.makings[t, p]):
        if whole(making.chosen):
            spots = (
                max(picks, key=lambda k: k.chosen.value(values)).spot for picks in making.picks
            )
            steps = tuple(Step(m, tenants.get(location, 0), w) for m, location, w in spots)
            lots.append(Lot(making.part, making.choice.route, whole(making.quantity), steps))
    orders = {p: n for p in parts if (n := whole(draft.orders.get((t, p))))}
    return PeriodPlan(tuple(sorted(cells, key=lambda c: c.cell)), staff(None), tuple(lots), orders)


def hint_from(draft: Draft, plan: Plan) -> dict[int, float]:
    """The plan's decisions as values of variables, as far as the model has them."""
    hint: dict[int, float] = {}

    def suggest(amount: Sum, value: float) -> None:
        if len(amount.terms) == 1:
            ((index, factor),) = amount.terms.items()
            lower, upper, _, _ = draft.model.variables[index]
            hint.setdefault(index, min(upper, max(lower, round(value / factor))))

    if draft.model.impossible:
        return hint
    for t, period in zip(draft.periods, plan.periods, strict=False):
        cells = {cell.location: cell for cell in period.cells}
        places = {cell.cell: cell.location for cell in period.cells}
        for location in draft.locations:
            for group, flag in draft.stands[t, location].items():
                suggest(flag, location in cells and cells[location].cell in group)
        for m in range(len(draft.problem.machines)):
            for location, units in draft.units[t, m].items():
                suggest(units, cells[location].machines.get(m, 0) if location in cells else 0)
        staff: dict[int | None, Mapping[int, int]] = {k: cell.workers for k, cell in cells.items()}
        staff[None] = period.floating_workers
        for w in range(len(draft.problem.workers)):
            for post, heads in draft.heads[t, w].items():
                suggest(heads, staff.get(post, {}).get(w, 0))
        lots = period.lots_by_part()
        for p in range(len(draft.problem.parts)):
            suggest(draft.orders.get((t, p), Sum()), period.subcontracted.get(p, 0))
            unmatched = dict(enumerate(lots.get(p, ())))
            for making in draft.makings[t, p]:
                route, least, most, _, _, slot = making.choice
                lot = unmatched.get(slot)
                spots: dict[int, StepPlace] = {}
                quantity = 0
                if lot and lot.route == route and least <= lot.quantity <= most:
                    spots = {
                        k: StepPlace(m, places.get(c, -1), w)
                        for k, (m, c, w) in enumerate(lot.steps)
                    }
                    quantity = unmatched.pop(slot).quantity
                suggest(making.chosen, quantity > 0)
                for interval, taken in making.intervals.items():
                    suggest(taken, interval.quantity == quantity)
                suggest(making.quantity, quantity)
                for k, picks in enumerate(making.picks):
                    for pick in picks:
                        suggest(pick.chosen, spots.get(k) == pick.spot)
    return hint
