"""Gives the columns of a table of routes their roles, and so finds its shape."""

from typing import NamedTuple

from cellwright.tables.importing.columns import outline, run_times, subjects, variants
from cellwright.tables.importing.columns.across import (
    Across,
    MachineColumns,
    find_across,
    find_grid,
)
from cellwright.tables.importing.columns.candidates import (
    candidates,
    take,
    unexplained,
)
from cellwright.tables.importing.columns.dividers import ask_about_dividers
from cellwright.tables.importing.columns.inference import infer_missing, lacks_header
from cellwright.tables.importing.columns.lists import (
    Routes,
    as_routes,
    look_like_routes,
    machine_lists,
)
from cellwright.tables.importing.columns.quantities import ask_for_order_size, take_demand
from cellwright.tables.importing.columns.restarts import ask_about_restarts
from cellwright.tables.importing.columns.source import Source
from cellwright.tables.importing.columns.stamps import take_stamps
from cellwright.tables.importing.columns.vendors import take_vendors
from cellwright.tables.sequence import operation_numbers
from cellwright.v1 import importing_pb2 as pb


class Shape(NamedTuple):
    across: Across
    """For a table with one machine column, a single slot."""
    lists: Routes
    whole_routes: bool
    """Each row holds a route."""
    periods: dict[int, str]
    """The columns of demand, if each period has one."""
    has_listed_times: bool = False
    """The lists give each machine's time beside its name."""


def find_shape(source: Source, *, demand_apart: bool) -> Shape | None:
    """Sets the table's kind and roles. None if it lacks what is needed to read any row."""
    outline.drop_subheader(source)
    if not source.rows or lacks_header(source):
        return None
    variants.choose_record_order(source)
    across, lists = find_across(source), {}
    if across is None:
        subjects.take_machine(source)
    if across is None and "machine" not in source.columns:
        lists = _take_steps(source)
    whole_routes = bool(lists) or (across is not None and across.meaning != "alternatives")
    if not whole_routes:
        _take_operation(source)
    subjects.take_part(source)
    if across is None and "machine" not in source.columns and "part" in source.columns:
        across = find_grid(source)
        whole_routes = across is not None
    infer_missing(source, needs_machine=across is None)
    if "part" not in source.columns or (across is None and "machine" not in source.columns):
        return None
    steps = [i for i, role in source.used.items() if role != "part"]
    outline.fill_parents(source, steps + candidates(source, "unit_time")[:1])
    outline.drop_other_rows(source, steps)
    outline.drop_withdrawn(source)
    if not source.rows:
        return None
    variants.take_order(source, whole_routes=whole_routes)
    if across is None and not lists and take_stamps(source):
        source.kind = pb.TABLE_KIND_LOG
        take_vendors(source)
        if not {"quantity", "order_quantity"} & source.columns.keys():
            ask_for_order_size(source, "quantity")
        return Shape(Across([], "route"), {}, False, {})
    if across is None and not lists:
        lists, whole_routes = _machine_lists(source)
    variants.take_routes(source, whole_routes=whole_routes)
    timed = any(time for route in lists.values() for step in route for _, time in step)
    if "unit_time" not in source.used.values() and not timed:
        run_times.take_times(source)
    elif "setup_time" not in source.used.values():
        take(source, "setup_time")
    periods = take_demand(source, apart=demand_apart)
    if not whole_routes:
        take_vendors(source)
        ask_about_dividers(source)
        ask_about_restarts(source)
        variants.take_unnamed_sequence(source)
    if not timed:
        run_times.ask_about_missing_time(source)
    single = Across([MachineColumns(source.columns.get("machine", 0))], "alternatives")
    return Shape(across or single, lists, whole_routes, periods, timed)


def steps_column(source: Source) -> tuple[int, Routes] | None:
    """The column that holds a whole route in each cell."""
    named = candidates(source, "steps")
    others = [] if "steps" in source.chosen else unexplained(source)
    for index in (*named, *(i for i in others if not source.headers[i].ranks)):
        values = source.values(index)
        if values.mostly("date", "moment") or (index not in named and not values.mostly("text")):
            continue
        sample = as_routes(values.distinct)
        # Under an unknown header, words with spaces between them are more likely a remark.
        marked = index in named or any(set(text) & set(">→;,|") for text in values.distinct)
        if source.chosen.get("steps") == index or (marked and look_like_routes(sample)):
            return index, as_routes(set(values.texts) - {""})
    return None


def _take_steps(source: Source) -> Routes:
    if (found := steps_column(source)) is None:
        return {}
    source.assign("steps", found[0])
    source.columns["machine"] = found[0]
    return found[1]


def _take_operation(source: Source) -> None:
    found = candidates(source, "operation")
    if not found and len(orders := candidates(source, "order")) > 1:
        # Odoo's work order is one operation of a manufacturing order.
        named = [i for i in orders if source.headers[i].stem == "workorder"]
        found = [i for i in named if not source.values(i).mostly("number")]
        found *= "operation" not in source.chosen
    numbered = [i for i in found[:3] if source.values(i).is_whole]
    take(source, "operation", numbered[:1] or found[:1])
    for index in candidates(source, "sequence"):
        if source.chosen.get("sequence") == index or any(source.values(index).numbers):
            source.assign("sequence", index)
            return
    # Steps such as S1 or OP10 are numbered operations.
    for index in source.free() if "operation" not in source.columns else ():
        header = source.headers[index]
        is_step = header.stem == "step" or operation_numbers(source.values(index).distinct)
        if "sequence" in header.ranks and is_step and "operation" not in source.chosen:
            source.assign("operation", index)
            return


def _machine_lists(source: Source) -> tuple[Routes, bool]:
    groups = [source.texts("part"), source.texts("order")]
    groups += (source.values(i).texts for i in candidates(source, "route"))
    numbered = "sequence" in source.columns or (
        "operation" in source.columns and source.values(source.columns["operation"]).is_whole
    )
    single = not numbered and len(set(zip(*groups, strict=True))) == len(source.rows)
    lists = machine_lists(source, source.columns["machine"], numbered=numbered, whole_routes=single)
    return lists, any(len(steps) > 1 for steps in lists.values())
