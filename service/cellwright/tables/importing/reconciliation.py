"""Accounts for every row, piece and minute of the files."""

from collections import defaultdict

from cellwright.domain.faults import Fault, counted
from cellwright.domain.messages import tidy
from cellwright.tables.grids.text import as_text
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.reading.shop import ExportedDemand, ExportedShop
from cellwright.v1 import importing_pb2 as pb
from cellwright.v1.instance_pb2 import Instance

_FIRST_ROWS = 10
_LONGEST_VALUE = 100
_DATA_ROLES = {"machine", "steps", "unit_time", "setup_time", "demand", "quantity", "duration"}


def settle_rows(source: Source) -> None:
    """Makes errors of the faulty rows, one for each cause, unless the user lets us skip them."""
    inquiry = source.inquiry
    is_empty = len({*source.bad_lines, *source.skipped}) >= source.rows_read
    skippable = source.header.line not in source.bad_lines and not is_empty
    if source.is_doubtful:
        return
    if inquiry.mapping.skip_bad_rows and skippable:
        if source.bad_lines:
            rows = f"{len(source.bad_lines):,} of {counted(source.rows_read, 'row')}"
            inquiry.assume(f"the faulty rows of {source.title} do not count: {rows}")
        return
    causes = [(fault, lines) for fault, lines in source.causes.values() if lines]
    for fault, lines in causes:
        inquiry.error(fault.field, fault.message + _extent(source, lines))
    if is_empty and not source.bad_lines:
        found = ", ".join(sorted(set(source.skipped.values())))
        text = (
            f"no row can be used: each {found}"
            if source.rows_read > 1
            else "there are no rows below the header"
        )
        inquiry.error(source.place(source.header), text)
    if causes and skippable and not _hold_data(source):
        inquiry.error(
            *Fault("", "these rows hold no work and no demand; --skip-bad-rows leaves them out")
        )


def _extent(source: Source, lines: list[int]) -> str:
    if len(lines) == 1:
        return ""
    first = ", ".join(map(str, sorted(lines)[:5])) + ", …" * (len(lines) > 5)
    return f" ({len(lines):,} of {source.rows_read:,} rows are like this: {first})"


def _hold_data(source: Source) -> bool:
    """Skipping such rows would cut routes or lose orders, so it is never advised."""
    columns = [index for index, role in source.used.items() if role in _DATA_ROLES]
    columns += [
        source.columns[r] for r in ("operation", "sequence", "start") if r in source.columns
    ]
    rows = (row for row in source.rows if row.line in source.bad_lines)
    return any(as_text(row.cells[index]) for row in rows for index in columns)


def table_message(source: Source) -> pb.ImportedTable:
    table = pb.ImportedTable(name=source.title, kind=source.kind, rows_read=source.rows_read)
    for index, label in enumerate(source.labels):
        values = [as_text(row.cells[index])[:_LONGEST_VALUE] for row in source.first_rows]
        if label or any(values):
            table.columns.add(
                header=label[:1000], role=source.used.get(index, ""), first_values=values
            )
    skipped = defaultdict(list)
    for line, cause in source.skipped.items():
        if line not in source.bad_lines:
            skipped[cause].append(line)
    for (at, _), (fault, lines) in source.causes.items() if not source.is_doubtful else ():
        where = "" if at is None else f"{source.names[at] or 'beyond the header'}: "
        skipped[where + fault.message] += lines
    for cause, lines in skipped.items():
        if lines:
            table.skipped.add(cause=cause, count=len(lines), first_rows=sorted(lines)[:_FIRST_ROWS])
    if source.kind:
        table.rows_used = source.rows_read - sum(entry.count for entry in table.skipped)
    return table


def reconcile(
    shop: ExportedShop, stated: list[ExportedDemand], demand: ExportedDemand, instance: Instance
) -> pb.Reconciliation:
    """`stated` is the demand as the files have it, and `demand` that of the parts with routes."""
    found = pb.Reconciliation(differences=shop.differences)
    found.demand.in_instance = sum(sum(part.demand) for part in instance.parts)
    if stated:
        found.demand.in_files = sum(sum(p.values()) for d in stated for p in d.pieces.values())
    in_files: dict[str, float] = defaultdict(float, shop.work)
    for part, rates in shop.rates.items():
        counts = [count for count in demand.pieces.get(part, {}).values() if count]
        pieces = sum(counts)
        for machine, per_piece, per_lot in rates:
            in_files[machine] += per_piece * pieces + per_lot * len(counts)
    in_instance = _work(instance, shop)
    found.work.in_instance = tidy(sum(in_instance.values()))
    if shop.has_times:
        found.work.in_files = tidy(sum(in_files.values()))
        for machine in sorted({*in_files, *in_instance} - {""}):
            tally = found.machine_work[machine]
            tally.in_files, tally.in_instance = tidy(in_files[machine]), tidy(in_instance[machine])
    if shop.has_times and (lost := in_files[""]):
        found.differences.append(f"{counted(lost, 'minute')} are in faulty rows that were skipped")
    return found


def _work(instance: Instance, shop: ExportedShop) -> dict[str, float]:
    work: dict[str, float] = defaultdict(float)
    for part in instance.parts:
        name, pieces, lots = part.id, sum(part.demand), sum(count > 0 for count in part.demand)
        for route in part.routes:
            for s, operation in enumerate(route.operations):
                shares, options = shop.shares.get((name, route.id, s)), operation.options
                even = 1 / len(part.routes) / len(options)
                for option in options:
                    share = shares[option.machine] if shares else even
                    work[option.machine] += share * (
                        option.unit_time * pieces + option.setup_time * lots
                    )
    return work
