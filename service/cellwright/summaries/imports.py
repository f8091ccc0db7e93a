"""An import's account of what it read, assumed and left out."""

import shlex
from collections import defaultdict
from collections.abc import Iterator

from cellwright.domain.faults import counted
from cellwright.v1 import importing_pb2 as pb

_KINDS = {
    pb.TABLE_KIND_ROUTING: "a routing table",
    pb.TABLE_KIND_ORDERS: "a list of orders",
    pb.TABLE_KIND_LOG: "an event log",
    pb.TABLE_KIND_DEMAND: "demand",
    pb.TABLE_KIND_MACHINES: "a machine list",
}
_MOST_HEADERS = 12
_MOST_MACHINES = 40


def import_account(response: pb.ImportTablesResponse) -> Iterator[str]:
    for table in response.tables:
        yield from _columns(table)
    notes = list(response.notes)
    if common := response.common_machines:
        flags = " ".join(f"--shared {shlex.quote(name)}" for name in common)
        text = f"nearly every part visits {', '.join(common)}, so one cell may draw all families"
        notes.append(f"{text}; to set them apart as shared services, add {flags}")
    for title, texts in (("Notes", notes), ("Assumed", response.assumptions)):
        yield from [f"{title}:", *(f"  - {text}" for text in texts), ""] if texts else ()
    yield from _reconciliation(response)
    yield from (f"Warning: {text}." for text in response.warnings)


def _columns(table: pb.ImportedTable) -> Iterator[str]:
    if not table.kind:
        yield from (f"Not used: {table.name}.", "")
        return
    yield f"Read {table.name} as {_KINDS[table.kind]}."
    headers: dict[str, list[str]] = defaultdict(list)
    for column in table.columns:
        headers[column.role] += [column.header] * bool(column.header)
    unused = headers.pop("", [])
    width = max(map(len, headers), default=0)
    for role, found in headers.items():
        more = f" and {len(found) - _MOST_HEADERS:,} more" * (len(found) > _MOST_HEADERS)
        yield f"  {role:{width}}  {', '.join(found[:_MOST_HEADERS])}{more}"
    yield from [f"  Not used: {', '.join(unused)}"] if unused else ()
    yield ""


def _reconciliation(response: pb.ImportTablesResponse) -> Iterator[str]:
    found, used = response.reconciliation, [table for table in response.tables if table.kind]
    yield "Reconciliation:"
    for table in used:
        skipped = table.rows_read - table.rows_used
        rest = f"{skipped:,} of {table.rows_read:,} skipped" if skipped else "none skipped"
        read = counted(table.rows_read, "row")
        yield f"  {table.name}: {read} read, {table.rows_used:,} used, {rest}"
        for entry in table.skipped:
            more = ", …" * (entry.count > len(entry.first_rows))
            rows = ", ".join(map(str, entry.first_rows)) + more
            yield f"    {entry.count:,} × {entry.cause} (row{'s' * (entry.count > 1)} {rows})"
    tallies = [("demand, pieces", found.demand), ("work, minutes", found.work)]
    if any(table.kind == pb.TABLE_KIND_LOG for table in used):
        busiest = sorted(found.machine_work.items(), key=lambda item: (-item[1].in_files, item[0]))
        tallies += ((f"  {name}", tally) for name, tally in busiest[:_MOST_MACHINES])
    width = max(len(name) for name, _ in tallies)
    yield f"  {'':{width}}  {'in the files':>14}  {'in the instance':>16}"
    for name, tally in tallies:
        stated = _amount(tally.in_files) if tally.HasField("in_files") else "none"
        yield f"  {name:{width}}  {stated:>14}  {_amount(tally.in_instance):>16}"
    yield from (f"  - {text}" for text in found.differences)
    yield ""


def _amount(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"
