"""Turns tables that were not made for us into an instance, or asks what it needs to know.

sheets          opens the files, and tells routes from demand and machine lists
joins           gives operations the parts that a table of headers holds
columns/        finds each table's shape and each column's role
reading/        reads the rows into a shop
plant/          makes the instance, and fills in what no table tells
reconciliation  accounts for every row, piece and minute
inquiry         gathers the questions, errors, notes and assumptions of all these
"""

import re
from pathlib import PurePosixPath

from cellwright.domain.faults import BadInputError, Fault, quoted, refuse, unknown
from cellwright.domain.limits import MAX_MESSAGE_BYTES, MAX_TEXT_LENGTH
from cellwright.domain.validation import instance_errors
from cellwright.tables.grids.collector import without_collector
from cellwright.tables.importing.columns.orders import order_names
from cellwright.tables.importing.columns.roles import find_shape
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.inquiry import Inquiry
from cellwright.tables.importing.mapping import mapping_faults
from cellwright.tables.importing.plant.completion import complete
from cellwright.tables.importing.plant.horizon import joined_demand, period_days
from cellwright.tables.importing.plant.services import common_machines
from cellwright.tables.importing.reading.demand import read_demand_table
from cellwright.tables.importing.reading.lines import LineReader
from cellwright.tables.importing.reading.log import read_logs
from cellwright.tables.importing.reading.machine_list import MachineList, read_machine_list
from cellwright.tables.importing.reading.orders import read_orders
from cellwright.tables.importing.reading.routing import read_routings
from cellwright.tables.importing.reading.shop import ExportedShop
from cellwright.tables.importing.reading.spellings import Spellings
from cellwright.tables.importing.reconciliation import reconcile, settle_rows, table_message
from cellwright.tables.importing.sheets import Tables, open_tables
from cellwright.v1 import importing_pb2 as pb

MAX_FILES = 100
_FLAG_HINT = re.compile(r" \(--[^()]*\)$")
_STATED_KINDS = (pb.TABLE_KIND_UNSPECIFIED, pb.TABLE_KIND_DEMAND, pb.TABLE_KIND_MACHINES)


@without_collector()
def import_tables(request: pb.ImportTablesRequest) -> pb.ImportTablesResponse:
    """Raises `BadInputError` only for a malformed request; faults in the tables are returned."""
    _check(request)
    inquiry, response = Inquiry(request.mapping), pb.ImportTablesResponse()
    tables = open_tables(request.files, inquiry)
    _check_headers(tables, inquiry)
    try:
        if not inquiry.errors and tables.routes:
            _import(tables, inquiry, response)
    except BadInputError as error:
        inquiry.errors += error.faults
    response.tables.extend(map(table_message, tables.all))
    response.questions.extend(inquiry.questions.values())
    for field, message in inquiry.errors:
        response.errors.add(field=field, message=message)
    response.notes.extend(inquiry.notes)
    if response.HasField("instance"):
        response.instance.name = PurePosixPath(request.files[0].name).stem[:MAX_TEXT_LENGTH]
        response.warnings.extend(inquiry.warnings)
        response.assumptions.extend(inquiry.assumptions)
        # Whoever reads a report has no command to add a flag to.
        plain = (_FLAG_HINT.sub("", text) for text in inquiry.assumptions)
        response.instance.assumptions.extend(f"{text[0].upper()}{text[1:]}." for text in plain)
    return response


def _check(request: pb.ImportTablesRequest) -> None:
    faults = [Fault(f"mapping.{field}", text) for field, text in mapping_faults(request.mapping)]
    if not 1 <= len(request.files) <= MAX_FILES:
        faults.append(Fault("files", f"give from 1 to {MAX_FILES} files"))
    elif sum(len(file.content) for file in request.files) > MAX_MESSAGE_BYTES:
        limit = f"{MAX_MESSAGE_BYTES // 2**20} MiB"
        faults.append(Fault("files", f"together they are larger than the limit of {limit}"))
    for f, file in enumerate(request.files):
        if file.kind not in _STATED_KINDS:
            faults.append(Fault(f"files[{f}].kind", "only demand and machine lists can be marked"))
    refuse(faults)


def _check_headers(tables: Tables, inquiry: Inquiry) -> None:
    for entry in inquiry.mapping.columns if not inquiry.errors else ():
        if entry.header and all(source.find(entry.header) is None for source in tables.all):
            headers = (name for source in tables.all for name in source.names)
            inquiry.error(f"--column {entry.role}", unknown("column", entry.header, headers))


def _import(tables: Tables, inquiry: Inquiry, response: pb.ImportTablesResponse) -> None:
    shop = ExportedShop(Spellings("part", inquiry), Spellings("machine", inquiry))
    _read_routes(tables.routes, shop, inquiry, demand_apart=bool(tables.demand))
    is_sure = inquiry.is_settled and not any(source.bad_lines for source in tables.routes)
    stated = shop.demands
    apart = tables.demand or ([] if stated else tables.spare_demand)
    if len(apart) > 1 and not tables.demand:
        inquiry.error(apart[0].file, "several sheets look like demand; name the right one demand")
    for source in apart:
        source.kind = pb.TABLE_KIND_DEMAND
    if apart and shop.parts:
        if stated and shop.work:
            shop.differences.append("the demand table counts in place of the orders' quantities")
        stated = [demand for source in apart if (demand := read_demand_table(source, shop))]
    # What does not match routes that were read under a guess is no fault of the other tables.
    errors = len(inquiry.errors)
    demand = joined_demand(stated, shop, inquiry)
    days, listing = period_days(demand, inquiry), MachineList()
    for source in tables.machines if shop.parts else ():
        source.kind = pb.TABLE_KIND_MACHINES
        read_machine_list(source, dict.fromkeys(shop.machine_names.values()), days, listing)
    if not is_sure and inquiry.questions:
        del inquiry.errors[errors:]
    for source in tables.all:
        if source.kind:
            settle_rows(source)
    _note_unused_choices(tables, inquiry)
    shop.part_names.report()
    shop.machine_names.report()
    if inquiry.is_settled and not shop.parts:
        inquiry.error(tables.routes[0].title, "no row gives a part and a machine")
    if not inquiry.is_settled:
        return
    instance = complete(shop, demand, days, listing, inquiry)
    refuse(instance_errors(instance))
    response.instance.CopyFrom(instance)
    response.reconciliation.CopyFrom(reconcile(shop, stated, demand, instance))
    apart_already = [
        m.id for m in instance.machines if {*m.allowed_locations} & {*instance.reserved_locations}
    ]
    response.common_machines.extend(common_machines(instance, apart_already))


def _note_unused_choices(tables: Tables, inquiry: Inquiry) -> None:
    for entry in inquiry.mapping.columns:
        if entry.header and all(s.find(entry.header) not in s.used for s in tables.all):
            inquiry.note(f"{quoted(entry.header)} is not used: its table has no {entry.role}")


def _read_routes(
    sources: list[Source], shop: ExportedShop, inquiry: Inquiry, *, demand_apart: bool
) -> None:
    routings, orders, logs = [], [], []
    for source in sources:
        source.kind = pb.TABLE_KIND_ROUTING
        if (shape := find_shape(source, demand_apart=demand_apart)) is None:
            continue
        if source.kind == pb.TABLE_KIND_LOG:
            logs.append(source)
            continue
        names = None if shape.periods else order_names(source, whole_routes=shape.whole_routes)
        reader = LineReader(source, shape, shop)
        source.kind = pb.TABLE_KIND_ROUTING if names is None else pb.TABLE_KIND_ORDERS
        if names is None:
            routings.append(reader)
        else:
            orders.append((reader, names))
    if routings:
        read_routings(routings, shop)
    if orders:
        read_orders(orders, shop)
    if logs:
        read_logs(logs, shop, inquiry)
