"""Results that were saved as JSON."""

from pathlib import Path

from cellwright.domain.json_codec import load_json, message_from_json
from cellwright.files import read_plan
from cellwright.files.disk import bad_file, naming, read_bytes
from cellwright.v1.result_pb2 import FuzzyResult, Result
from cellwright.v1.savings_pb2 import SavingsResult


def read_result(path: Path) -> Result | SavingsResult:
    """A result, in a job or not; a savings study; or a plan, as a result with nothing else."""
    if path.is_dir() or path.suffix.lower() == ".xlsx":
        raise bad_file(path, "a result saved as JSON is needed here, not its tables")
    data = read_bytes(path)
    with naming(path):
        value = load_json(data)
        for key in ("job", "result"):
            if isinstance(value, dict) and isinstance(value.get(key), dict):
                value = value[key]
        if isinstance(value, dict) and "status" in value:
            return message_from_json(value, Result)
        if isinstance(value, dict) and "today" in value:
            return message_from_json(value, SavingsResult)
    plan, level = read_plan(path)
    return Result(plan=plan, fuzzy=None if level is None else FuzzyResult(level=level))
