"""Makes the instance, and fills in what no table tells so that it solves as it is.

The result is the classic question: which of today's machines belong together, so that parts
cross between cells least.
"""

import math
from collections import Counter

from cellwright.domain.faults import Fault, nearest, quoted, refuse, unknown
from cellwright.domain.json_writer import natural_key
from cellwright.domain.limits import MAX_NUMBER, MAX_WHOLE_NUMBER
from cellwright.domain.messages import tidy
from cellwright.domain.validation.size import check_counts
from cellwright.tables.importing.inquiry import Inquiry, some_of
from cellwright.tables.importing.plant.capacity import set_capacities
from cellwright.tables.importing.plant.cells import Floor, add_cells
from cellwright.tables.importing.plant.loads import FirstRouteLoads
from cellwright.tables.importing.plant.services import set_apart
from cellwright.tables.importing.reading.machine_list import MachineList
from cellwright.tables.importing.reading.shop import ExportedDemand, ExportedShop
from cellwright.tables.importing.reading.spellings import matches
from cellwright.tables.places import Place, expand_places
from cellwright.v1.instance_pb2 import Instance

_INTER_CELL_COST = 1.0
_INTRA_CELL_COST = 0.1
_UNPLACED = "Unassigned"


def complete(
    shop: ExportedShop,
    demand: ExportedDemand,
    days: list[int],
    listing: MachineList,
    inquiry: Inquiry,
) -> Instance:
    instance = Instance(periods=demand.periods, parts=shop.parts.values())
    instance.unit_names.time, instance.unit_names.money = "minutes", listing.money
    for part in instance.parts:
        part.inter_cell.cost, part.intra_cell.cost = _INTER_CELL_COST, _INTRA_CELL_COST
        if (pieces := demand.pieces.get(part.id)) is not None:
            # Validation refuses what is past the limit; int32 could not even hold it.
            part.demand.extend(min(pieces.get(t, 0), MAX_WHOLE_NUMBER + 1) for t in demand.periods)
    work, listed = FirstRouteLoads(instance), listing.machines
    names = sorted({*work.forced, *listed}, key=natural_key)
    refuse(check_counts(machines=len(names)))
    for name in names:
        instance.machines.add(id=name)
    places = {name: entry.place for name, entry in listed.items() if entry.place}
    places |= {name: Place.OUTSIDE for name in names if name in shop.outside}
    outside = {name for name, place in places.items() if place is Place.OUTSIDE}
    shared = _shared(names, outside, inquiry)
    _explain_list(listing, [m for m in work.forced if m not in outside], set(work.forced), inquiry)
    set_capacities(instance, work, listed, outside, days, inquiry)
    floor = _floor(instance, listing, outside, inquiry)
    if unplaced := [m for m, place in places.items() if place is Place.FIXED and m not in floor]:
        inquiry.warn(f"{some_of(unplaced)} cannot be kept fixed, as the list gives no department")
    places = {m: place for m, place in places.items() if m not in (*unplaced, *shared)}
    units = {m.id: m.units for m in instance.machines if m.id not in outside and m.id not in shared}
    add_cells(instance, units, {m: floor[m] for m in units if m in floor}, set(places), inquiry)
    set_apart(instance, shared, floor, inquiry)
    _add_costs(instance, listing, outside, {*places, *shared}, bool(floor), inquiry)
    _add_workers(instance, shop, outside, inquiry)
    expand_places(instance, places, inquiry.assume)
    if outside:
        inquiry.assume(f"vendors have no limit on their capacity: {some_of(sorted(outside))}")
    return instance


def _shared(names: list[str], outside: set[str], inquiry: Inquiry) -> list[str]:
    wanted = list(inquiry.mapping.shared)
    found = matches(wanted, names)
    refuse(
        Fault("--shared", unknown("machine", name, names)) for name in wanted if name not in found
    )
    refuse(Fault("--shared", f"{quoted(m)} is outside") for m in found.values() if m in outside)
    return list(dict.fromkeys(found[name] for name in wanted))


def _explain_list(listing: MachineList, own: list[str], used: set[str], inquiry: Inquiry) -> None:
    if not listing.machines:
        inquiry.assume(
            "there is one unit of each machine, unless its work needs more (--machines FILE)"
        )
        return
    idle = [name for name in listing.machines if name not in used]
    if missing := [name for name in own if name not in listing.machines]:
        close = {name: nearest(name, idle) for name in missing[:5]}
        hints = [f"{m} (is it {quoted(c)}?)" if (c := close.get(m)) else m for m in missing]
        inquiry.warn(f"the machine list lacks {some_of(hints)}")
        inquiry.assume(f"there are as many units as the work needs of {some_of(missing)}")
    if idle:
        inquiry.note(f"no route uses {some_of(idle)}, which stay on the floor")


def _floor(instance: Instance, listing: MachineList, outside: set[str], inquiry: Inquiry) -> Floor:
    listed = listing.machines
    if not any(name for m, entry in listed.items() if m not in outside for name in entry.units):
        inquiry.assume(
            "the floor starts empty, as no machine list gives departments (--machines FILE)"
        )
        return {}
    floor: Floor = {}
    for machine in (m for m in instance.machines if m.id not in outside and m.units):
        units = listed[machine.id].units if machine.id in listed else Counter({"": machine.units})
        floor[machine.id] = Counter({name or _UNPLACED: n for name, n in units.items() if n})
    if unplaced := [name for name, units in floor.items() if _UNPLACED in units]:
        inquiry.assume(f"machines without a department stand together today: {some_of(unplaced)}")
    return floor


def _add_costs(
    instance: Instance,
    listing: MachineList,
    outside: set[str],
    staying: set[str],
    has_floor: bool,
    inquiry: Inquiry,
) -> None:
    pieces = sum(sum(part.demand) for part in instance.parts) / len(instance.periods)
    can_move = has_floor or len(instance.periods) > 1
    move_cost = _rounded_up(max(1, pieces / 4) * _INTER_CELL_COST) if can_move else 0
    given: set[str] = set()
    unpriced = []
    for machine in instance.machines:
        entry = listing.machines.get(machine.id)
        figures = {
            k: tidy(sum(v) / len(v)) for k, v in (entry.figures if entry else {}).items() if v
        }
        given |= figures.keys()
        if "move_cost" not in figures and machine.id not in outside:
            machine.move_cost = move_cost
            unpriced += [machine.id] * (machine.id not in staying)
        if "purchase_cost" in figures and machine.id not in outside:
            # With a price, a plan may buy more; without a floor, the units must count as owned.
            machine.spare_units = 0 if has_floor else machine.units
            machine.ClearField("units")
        if "fixed_cost" in figures:
            machine.fixed_cost.append(figures.pop("fixed_cost"))
        for name, value in figures.items():
            setattr(machine, name, value)
    _explain_costs(listing.money, move_cost if unpriced else 0, unpriced, given, inquiry)


def _explain_costs(
    money: str, move_cost: float, unpriced: list[str], given: set[str], inquiry: Inquiry
) -> None:
    """These come first among the assumptions, since any saving stands or falls with them."""
    unit = f" {money}".rstrip()
    texts = [
        f"carrying a piece costs {_INTER_CELL_COST:g}{unit} between cells and {_INTRA_CELL_COST:g}"
        f"{unit} within one, and all cells are equally far apart. The files give no such price, "
        "and any saving on carrying is in proportion to it"
    ]
    if move_cost:
        what = some_of(unpriced) if "move_cost" in given else "a machine"
        text = f"moving {what} costs {move_cost:,.0f}{unit}"
        texts.append(f"{text}, as much as carrying a quarter of a period's pieces once")
    costs = "no costs but these and the machine list's" if given - {"area"} else "no other costs"
    texts.append(f"there are {costs}, no stock, no late delivery and no bought parts")
    inquiry.assume_first(texts)


def _rounded_up(value: float) -> float:
    """To two digits, so that it is seen to be no measurement."""
    step = 10 ** max(0, math.floor(math.log10(value)) - 1)
    return float(min(math.ceil(value / step) * step, MAX_NUMBER))


def _add_workers(
    instance: Instance, shop: ExportedShop, outside: set[str], inquiry: Inquiry
) -> None:
    if not shop.operators:
        return
    own = {machine.id for machine in instance.machines} - outside
    for name in sorted(shop.operators, key=natural_key):
        worker = instance.workers.add(id=name, headcount=1, floating=True)
        instance.initial.workers.add(worker=name, count=1)
        for skill in sorted(shop.operators[name] & own, key=natural_key):
            worker.skills.add(machine=skill)
    inquiry.assume(
        "the people in the log are employed already; each serves all cells, runs the machines "
        "logged for them, and has no limit on their hours"
    )
    attended = set().union(*shop.operators.values())
    for machine in instance.machines:
        if machine.id in own - attended:
            machine.attendance = 0
    if unattended := sorted(own - attended):
        inquiry.assume(f"the log names nobody for {some_of(unattended)}, so nobody is needed there")
