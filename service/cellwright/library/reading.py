"""`read`: whatever the commands read, with their remarks as a warning."""

import re
import warnings
from collections.abc import Iterable
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import TypeVar, overload

from google.protobuf.message import Message

from cellwright.domain.faults import BadInputError, Fault
from cellwright.domain.json_codec import load_json, message_from_json
from cellwright.files import read_message, read_plan
from cellwright.files.disk import bad_file, read_bytes
from cellwright.files.results import read_result
from cellwright.library import display
from cellwright.library.errors import ReadWarning, client_errors
from cellwright.library.paths import AnyPath, path_of
from cellwright.summaries.text import safe
from cellwright.v1.grouping_pb2 import GroupingResult, Matrix
from cellwright.v1.importing_pb2 import ImportChoice, ImportMapping
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.pins_pb2 import Pins
from cellwright.v1.plan_pb2 import Plan
from cellwright.v1.result_pb2 import Result
from cellwright.v1.savings_pb2 import SavingsResult
from cellwright_client._methods import Json

M = TypeVar("M", bound=Message)

_USUAL_KINDS = (Instance, Plan, Result, SavingsResult, GroupingResult, Matrix, Pins)
_HOLDERS: dict[type[Message], tuple[type[Message], ...]] = {
    Matrix: (Instance,),
    Plan: (Result, SavingsResult),
}
"""The other messages from which one of a kind can be taken."""
_FLAG = re.compile(r"(?<![\w-])--[a-z]")
_FLAG_ADVICE = (
    "In Python, --demand and --machines are keywords of `read`, and the other flags are fields of "
    "its `mapping`, as in mapping={'decimal': 'comma'}."
)


@overload
def read(
    path: AnyPath,
    *more: AnyPath,
    demand: AnyPath | None = None,
    machines: AnyPath | None = None,
    mapping: ImportMapping | Json | AnyPath | None = None,
    choices: Iterable[ImportChoice] = (),
) -> Instance: ...
@overload
def read(
    path: AnyPath,
    *more: AnyPath,
    kind: type[M],
    demand: AnyPath | None = None,
    machines: AnyPath | None = None,
    mapping: ImportMapping | Json | AnyPath | None = None,
    choices: Iterable[ImportChoice] = (),
) -> M: ...
def read(
    path: AnyPath,
    *more: AnyPath,
    kind: type[Message] = Instance,
    demand: AnyPath | None = None,
    machines: AnyPath | None = None,
    mapping: ImportMapping | Json | AnyPath | None = None,
    choices: Iterable[ImportChoice] = (),
) -> Message:
    """Read an instance from a JSON file, a workbook, a folder of CSV files or an ERP's exports.

    `kind` names another message to read, such as `Result`, `Plan` or `Matrix`. The other keywords
    are for exports, as in the client's `import_tables`; `mapping` may also be a saved mapping's
    path. What was guessed, assumed or left out comes as a `ReadWarning`. A table that can be read
    in two ways raises `QuestionError`.
    """
    if not (isinstance(kind, type) and issubclass(kind, Message)):
        raise TypeError(f"kind must be a class of cellwright.v1, such as Result, not {kind!r}")
    if any(isinstance(other, type) for other in more):
        raise TypeError("pass the message's class as kind=")
    file, choices = path_of(path), list(choices)
    others = [path_of(other) for other in more]
    named = {"demand": demand, "machines": machines}
    lists = {name: path_of(given, name) for name, given in named.items() if given is not None}
    if (others or lists) and kind is not Instance:
        raise TypeError(f"a {kind.__name__} is read from one file")
    if isinstance(mapping, str | PathLike):
        mapping = path_of(mapping, "mapping")
    for_tables = bool(others or lists or choices) or mapping is not None
    remarks: list[str] = []
    with client_errors():
        try:
            if kind is Matrix or (kind is Instance and (for_tables or not _is_json(file))):
                from cellwright.library import tables

                said = tables.mapping_of(mapping, choices)
                if kind is Matrix:
                    message: Message = tables.read_matrix(file, said, remarks)
                else:
                    message = tables.read_plant([file, *others], lists, said, remarks)
            elif for_tables:
                raise TypeError(f"a {kind.__name__} is read from JSON, which needs no mapping")
            else:
                message = _saved(file, kind)
        except BadInputError as error:
            raise _explained(error, file, kind) from None
    if remarks:
        text = "\n".join(map(safe, [f"{file}:", *remarks])).rstrip()
        text += f"\n{_FLAG_ADVICE}" if _FLAG.search(text) else ""
        warnings.warn(ReadWarning(text), stacklevel=2)
    return message


def _is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json" and not path.is_dir()


def _saved(path: Path, kind: type[Message]) -> Message:
    if kind is Plan:
        return read_plan(path)[0]
    if kind not in (Result, SavingsResult):
        return read_message(path, kind)
    saved = read_result(path)
    if not isinstance(saved, kind):
        raise bad_file(path, f"it holds no {kind.__name__}")
    display.add_saved(saved)
    return saved


def _explained(error: BadInputError, path: Path, kind: type[Message]) -> BadInputError:
    held = _kind_of(path)
    if held and held is not kind and held not in _HOLDERS.get(kind, ()):
        advice = f"pass kind={held.__name__}, from {held.__module__}"
        return bad_file(path, f"it holds no {kind.__name__}; to read it, {advice}")
    if _FLAG.search(str(error)):
        return BadInputError([*error.faults, Fault("", _FLAG_ADVICE)])
    return error


def _kind_of(path: Path) -> type[Message] | None:
    """Of a JSON file that holds one of the usual messages without a fault."""
    with suppress(BadInputError):
        value = load_json(read_bytes(path)) if path.is_file() else None
        for kind in _USUAL_KINDS:
            with suppress(BadInputError):
                return type(message_from_json(value, kind))
    return None
