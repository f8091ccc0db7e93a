"""Instances, plans and results on disk. Every fault is a `BadInputError` that names the file.

The table libraries load only when a table is met; `files.imports` reads foreign tables.
"""

from pathlib import Path
from typing import TypeVar

from google.protobuf.message import Message

from cellwright.domain.faults import BadInputError
from cellwright.domain.json_codec import load_json, message_from_json, parse_json, to_json
from cellwright.files.disk import bad_file, naming, read_bytes, write_bytes
from cellwright.tables.options import TableOptions
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.plan_pb2 import Plan
from cellwright.v1.result_pb2 import FuzzyResult, Result

__all__ = [
    "means_tables",
    "read_instance",
    "read_message",
    "read_plan",
    "write_bytes",
    "write_instance",
    "write_result",
]

M = TypeVar("M", bound=Message)

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_message(path: str | Path, message_type: type[M]) -> M:
    """The message in a JSON file."""
    data = _read_json(Path(path))
    with naming(Path(path)):
        return parse_json(data, message_type)


def _read_json(path: Path) -> bytes:
    if path.is_dir() or (data := read_bytes(path)).startswith(_WORKBOOK_STARTS):
        raise bad_file(path, "a JSON file is needed here, not a workbook or a folder")
    return data


def read_instance(path: str | Path, options: TableOptions | None = None) -> Instance:
    """The instance in a JSON file, a workbook or a folder of CSV files. Validate it before use."""
    path = Path(path)
    data = None if path.is_dir() else read_bytes(path)
    if data is None or data.startswith(_WORKBOOK_STARTS):
        from cellwright.files.tabular import read_folder, read_workbook

        options = options or TableOptions()
        return read_folder(path, options) if data is None else read_workbook(path, data, options)
    if path.suffix.lower() in (".csv", ".tsv"):
        advice = "name the folder that holds all its tables, or use `cellwright import`"
        raise bad_file(path, f"one CSV file is not an instance; {advice}")
    if path.suffix.lower() == ".xlsx":
        raise bad_file(path, "it is not a workbook, despite its name")
    with naming(path):
        return parse_json(data, Instance)


def read_plan(path: str | Path) -> tuple[Plan, float | None]:
    """The plan in a result, a job, a savings study or on its own, and the fuzzy level stated."""
    path = Path(path)
    data = _read_json(path)
    with naming(path):
        value, prefix = load_json(data), ""
        for key in ("job", "result", "proposal"):
            if isinstance(value, dict) and isinstance(value.get(key), dict):
                value, prefix = value[key], f"{prefix}{key}."
        if not isinstance(value, dict) or "periods" in value:
            return message_from_json(value, Plan), None
        if value.get("plan") is not None:
            plan = _member(value["plan"], Plan, f"{prefix}plan")
            stated = value.get("fuzzy")
            level = {"level": stated.get("level")} if isinstance(stated, dict) else {}
            fuzzy = _member(level, FuzzyResult, f"{prefix}fuzzy")
            return plan, fuzzy.level if fuzzy.HasField("level") else None
    raise bad_file(
        path, 'there is no plan in it: expected a "plan" key, as in a result with a plan'
    )


def _member(value: object, message_type: type[M], field: str) -> M:
    try:
        return message_from_json(value, message_type)
    except BadInputError as error:
        raise error.under(field) from None


def means_tables(path: Path) -> bool:
    """A workbook by its suffix; a folder if it is one, or is new and has no suffix."""
    if path.suffix.lower() in (".csv", ".tsv", ".xls", ".xlsm", ".ods") and not path.is_dir():
        raise bad_file(path, "give a .json or .xlsx file, or a folder for several CSV files")
    return path.suffix.lower() == ".xlsx" or path.is_dir() or not (path.suffix or path.exists())


def write_instance(path: str | Path, instance: Instance, *, commented: bool = False) -> None:
    """A well-formed instance as a workbook, a CSV folder or JSON, as the path says."""
    if not means_tables(Path(path)):
        return write_bytes(path, f"{to_json(instance)}\n".encode())
    from cellwright.files.tabular import write_sheets
    from cellwright.tables.forms.instance_writer import instance_sheets

    return write_sheets(Path(path), instance_sheets(instance), commented=commented)


def write_result(path: str | Path, instance: Instance, result: Result) -> None:
    """A result as a workbook, a CSV folder or JSON, as the path says."""
    if not means_tables(Path(path)):
        return write_bytes(path, f"{to_json(result)}\n".encode())
    from cellwright.files.tabular import write_sheets
    from cellwright.tables.forms.result_writer import result_sheets

    return write_sheets(Path(path), result_sheets(instance, result))
