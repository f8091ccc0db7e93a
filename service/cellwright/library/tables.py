"""Instances and matrices from files that may be tables. Its imports are slow, so it loads late."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from google.protobuf.json_format import MessageToDict

from cellwright.domain.faults import BadInputError, Fault, quoted, refuse
from cellwright.domain.validation import instance_errors
from cellwright.files import read_instance
from cellwright.files.disk import bad_file, naming, read_bytes
from cellwright.files.imports import import_files, read_mapping
from cellwright.files.matrices import read_source
from cellwright.grouping.matrix import matrix_of_instance
from cellwright.library.errors import QuestionError, refusal
from cellwright.summaries.imports import import_account
from cellwright.tables.forms.own_files import own_instance
from cellwright.tables.importing.mapping import mapping_faults, merged
from cellwright.tables.options import TableOptions
from cellwright.v1.grouping_pb2 import Matrix
from cellwright.v1.importing_pb2 import ImportChoice, ImportMapping, ImportQuestion
from cellwright.v1.instance_pb2 import Instance
from cellwright_client._methods import Json, message_of

_FOR_ANY_TABLE = {"format_version", "encoding", "decimal", "dates"}
"""The fields of a mapping that are not only for exports."""
_RESULT_SHEETS = {"summary", "layout", "machine_moves"}
"""They tell a result's workbook, whose other sheets could pass for an export."""


def mapping_of(
    given: ImportMapping | Json | Path | None, choices: Iterable[ImportChoice]
) -> ImportMapping:
    if isinstance(given, Path):
        given = read_mapping(given)
    stated = message_of({} if given is None else given, ImportMapping, "mapping")
    mapping = merged(stated, *(choice.mapping for choice in choices))
    refuse(Fault(f"mapping.{field}", text) for field, text in mapping_faults(mapping))
    return mapping


def read_plant(
    paths: Sequence[Path], lists: Mapping[str, Path], mapping: ImportMapping, remarks: list[str]
) -> Instance:
    """`lists` has the files of `demand` and `machines`. The content tells an export."""
    path, options = paths[0], _options(mapping, remarks)
    if path.is_dir() or path.suffix.lower() == ".json":
        instance: Instance | None = read_instance(path, options)
    else:
        data = read_bytes(path)
        with naming(path):
            instance = own_instance(data, options)
    if instance is None:
        return _imported(paths, lists, mapping, remarks)
    unused = [*map(str, paths[1:]), *lists]
    unused += (f"mapping.{f.name}" for f, _ in mapping.ListFields() if f.name not in _FOR_ANY_TABLE)
    if unused:
        text = f"it is a whole instance, not an export, so it takes no {', '.join(unused)}"
        raise bad_file(path, text)
    return instance


def read_matrix(path: Path, mapping: ImportMapping, remarks: list[str]) -> Matrix:
    source = read_source(path, _options(mapping, remarks), mapping)
    if source.HasField("matrix"):
        return source.matrix
    with naming(path):
        refuse(instance_errors(source.instance))
    return matrix_of_instance(source.instance)


def _options(mapping: ImportMapping, remarks: list[str]) -> TableOptions:
    return TableOptions(
        mapping.encoding or None, mapping.decimal or None, mapping.dates or None, remarks.append
    )


def _imported(
    paths: Sequence[Path], lists: Mapping[str, Path], mapping: ImportMapping, remarks: list[str]
) -> Instance:
    response = import_files(paths, mapping, **lists)
    if {table.name.rpartition(" ")[2] for table in response.tables} >= _RESULT_SHEETS:
        raise bad_file(paths[0], "a result's tables are not read back; save the result as JSON too")
    if response.HasField("instance"):
        remarks += import_account(response)
        return response.instance
    faults = [Fault(error.field, error.message) for error in response.errors]
    faults += (Fault(q.place, "\n".join(_question_lines(q))) for q in response.questions)
    if len(paths) + len(lists) == 1:
        # The importer names the file only if there are several.
        faults.insert(0, Fault("", f"{paths[0]} cannot be read as an export as it stands"))
        if _is_matrix(paths[0], mapping):
            advice = "pass kind=Matrix, from cellwright.v1.grouping_pb2"
            faults.append(Fault("", f"If it is a machine–part matrix, {advice}."))
    if not response.questions:
        raise BadInputError(faults)
    error = refusal(faults, QuestionError)
    error.questions = tuple(response.questions)
    raise error


def _is_matrix(path: Path, mapping: ImportMapping) -> bool:
    try:
        return read_source(path, _options(mapping, [])).HasField("matrix")
    except BadInputError:
        return False


def _question_lines(question: ImportQuestion) -> Iterator[str]:
    samples = f" Values: {', '.join(map(quoted, question.samples))}" if question.samples else ""
    yield question.text + samples
    for choice in question.choices:
        answer = MessageToDict(choice.mapping, preserving_proto_field_name=True)
        yield f"  mapping={answer} if {choice.meaning}"
