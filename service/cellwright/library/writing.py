"""`write`: a message or a page, in the form that the path's suffix asks for."""

from pathlib import Path

from google.protobuf.message import Message

from cellwright.domain.faults import refuse
from cellwright.domain.json_codec import to_json
from cellwright.domain.validation import instance_errors
from cellwright.files import means_tables, write_bytes, write_instance, write_result
from cellwright.files.disk import bad_file
from cellwright.library.backend import new_call
from cellwright.library.errors import client_errors
from cellwright.library.paths import AnyPath, path_of
from cellwright.library.planning import report
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.result_pb2 import Result
from cellwright.v1.savings_pb2 import SavingsResult
from cellwright_client._methods import Json, message_of

_PAGES = (".html", ".htm")


def write(
    path: AnyPath, content: Message | str, *, instance: Instance | Json | None = None
) -> None:
    """Write a message or a report's page. If that fails, an existing file stays as it was.

    Any message can be a .json file. An instance or a result can also be an .xlsx workbook or,
    without a suffix, a folder of CSV files; a result or a savings study can be an .html report.
    All but JSON need the `instance` of a result or a study, against which its plan is checked.
    """
    file = path_of(path)
    if not isinstance(content, Message | str):
        raise TypeError(f"content must be a message or a page, not {type(content).__name__}")
    if instance is not None and not isinstance(content, Result | SavingsResult):
        raise TypeError("instance= is only for a Result or a SavingsResult")
    plant = None if instance is None else message_of(instance, Instance, "instance")
    with client_errors():
        if isinstance(content, str) or file.suffix.lower() in _PAGES:
            write_bytes(file, _page(file, content, plant).encode())
        elif isinstance(content, Instance):
            refuse(instance_errors(content))
            write_instance(file, content)
        elif isinstance(content, Result) and (plant is not None or means_tables(file)):
            _write_result(file, content, _needed(plant, file))
        else:
            _write_json(file, content, plant)


def _page(path: Path, content: Message | str, instance: Instance | None) -> str:
    # So that a slip cannot put a page in the place of the user's data.
    if path.suffix.lower() not in _PAGES:
        raise bad_file(path, "a report is a web page; give a name that ends in .html")
    if isinstance(content, str):
        return content
    if isinstance(content, Result):
        return report(_needed(instance, path), content)
    if isinstance(content, SavingsResult):
        return report(_needed(instance, path), savings=content)
    raise bad_file(path, "only a Result or a SavingsResult has a report")


def _write_result(path: Path, result: Result, instance: Instance) -> None:
    from cellwright.server.handlers.files import checked_result

    write_result(path, instance, checked_result(instance, result, new_call("WriteWorkbook")))


def _write_json(path: Path, message: Message, instance: Instance | None) -> None:
    if path.is_dir() or path.suffix.lower() not in ("", ".json"):
        page = ", or in .html for its report" if isinstance(message, SavingsResult) else ""
        why = f"this {type(message).__name__} is written as JSON"
        raise bad_file(path, f"{why}; give a name that ends in .json{page}")
    if isinstance(message, SavingsResult) and instance is not None:
        report(instance, savings=message)  # Which refuses a saving that does not hold.
    write_bytes(path, f"{to_json(message)}\n".encode())


def _needed(instance: Instance | None, path: Path) -> Instance:
    if instance is None:
        raise TypeError(f"to write {path}, pass the instance too, as instance=")
    return instance
