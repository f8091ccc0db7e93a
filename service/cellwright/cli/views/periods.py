"""A plan in the terminal, period by period: its cells, and what else happens."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from cellwright.cli.views.terminal import print_table, say
from cellwright.domain.faults import counted
from cellwright.domain.plant import UnitNames
from cellwright.domain.vendors import OutsideStep, outside_steps, vendor_locations
from cellwright.summaries.text import money, number, some, times, with_unit
from cellwright.v1.evaluation_pb2 import Figures, PeriodFigures
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import Lot, PeriodPlan, Plan


def print_periods(instance: Instance, plan: Plan, figures: Figures) -> None:
    names, outside = instance.unit_names, outside_steps(instance, plan)
    workers, parts = [w.id for w in instance.workers], [p.id for p in instance.parts]
    for period, derived in zip(plan.periods, figures.periods, strict=True):
        when = derived.period
        gci = f", GCI {derived.gci:.0%}" if derived.HasField("gci") else ""
        say(f"Period {when}: {counted(len(period.lots), 'lot')}{gci}", "bold cyan")
        _print_cells(instance, period, derived)
        moves = (
            f"{times(move.machine, move.count)} {move.origin} → {move.destination}"
            for move in derived.machine_moves
            if move.origin and move.destination
        )
        purchases = (
            f"{times(new.machine, new.count)} for {with_unit(money(new.cost), names.money)}"
            for new in figures.purchases
            if new.period == when
        )
        for label, text in (
            ("Floating", _units(period.floating_workers, workers)),
            ("Moved", some(moves)),
            ("New machines", some(purchases)),
            ("Split", some(_splits(period))),
            ("Overtime" + f" ({names.time})" * bool(names.time), some(_overtime(derived))),
            ("Outside", some(_outside([s for s in outside if s.period == when], names.money))),
            ("Bought", _quantities(period.subcontracted, parts)),
            ("In stock", _quantities(derived.stock, parts)),
            ("Owed", _quantities(derived.backorders, parts)),
        ):
            if text:
                say(f" {label}: {text}")
        say()


def _print_cells(instance: Instance, period: PeriodPlan, figures: PeriodFigures) -> None:
    machines, workers = [m.id for m in instance.machines], [w.id for w in instance.workers]
    lots, vendors = _lots_by_home(instance, period), vendor_locations(instance)
    # A vendor's work has a line of its own.
    cells = [c for c in period.cells if lots[c.cell] or (c.location or c.cell) not in vendors]
    bays = {bay.cell: f"{number(bay.used_area)} of {number(bay.area)}" for bay in figures.bay_uses}
    area = UnitNames(distance=instance.unit_names.distance).area
    columns = {
        "Cell": [cell.cell for cell in cells],
        "Location": [cell.location for cell in cells] if instance.locations else [],
        ">Area" + f" ({area})" * bool(area): [bays.get(cell.cell, "") for cell in cells],
        "Machines": [_units(cell.machines, machines) or "-" for cell in cells],
        "Workers": [_units(cell.workers, workers) for cell in cells],
        "Lots": [some(f"{lot.part}×{lot.quantity}" for lot in lots[c.cell]) for c in cells],
    }
    if shown := {header: texts for header, texts in columns.items() if any(texts)}:
        print_table(list(shown), zip(*shown.values(), strict=True))


def _home(lot: Lot) -> str:
    """The cell with most of its steps."""
    return Counter(step.cell for step in lot.steps).most_common(1)[0][0]


def _lots_by_home(instance: Instance, period: PeriodPlan) -> Mapping[str, list[Lot]]:
    order = {part.id: p for p, part in enumerate(instance.parts)}
    homes: dict[str, list[Lot]] = defaultdict(list)
    for lot in sorted(period.lots, key=lambda lot: order[lot.part]):
        homes[_home(lot)].append(lot)
    return homes


def _splits(period: PeriodPlan) -> Iterator[str]:
    by_part: dict[str, list[str]] = defaultdict(list)
    for lot in period.lots:
        by_part[lot.part].append(f"{lot.quantity} on {lot.route} in {_home(lot)}")
    return (f"{part} ({' + '.join(lots)})" for part, lots in by_part.items() if len(lots) > 1)


def _overtime(figures: PeriodFigures) -> Iterator[str]:
    loads = [(load.machine, load.cell, load.overtime) for load in figures.machine_loads]
    loads += [(load.worker, load.cell, load.overtime) for load in figures.worker_loads]
    for name, cell, time in loads:
        if time:
            yield f"{name}{f' in {cell}' * bool(cell)} {number(time)}"


def _outside(steps: Sequence[OutsideStep], unit: str) -> Iterator[str]:
    for machine in dict.fromkeys(step.machine for step in steps):
        own = [step for step in steps if step.machine == machine]
        cost = with_unit(money(sum(step.cost for step in own)), unit)
        yield f"{machine} of {counted(sum(step.pieces for step in own), 'piece')} for {cost}"


def _units(counts: Mapping[str, int], order: Sequence[str]) -> str:
    return some(times(name, counts[name]) for name in order if counts.get(name))


def _quantities(pieces: Mapping[str, int], order: Sequence[str]) -> str:
    return some(f"{name}×{pieces[name]}" for name in order if pieces.get(name))
