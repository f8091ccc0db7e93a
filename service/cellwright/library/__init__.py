"""The functions of `import cellwright`: the client's methods, run in this process, and files."""

from cellwright.library.errors import QuestionError, ReadWarning
from cellwright.library.planning import evaluate, group, report, savings, solve
from cellwright.library.reading import read
from cellwright.library.writing import write
from cellwright_client import CellwrightError, InvalidArgumentError

__all__ = [
    "CellwrightError",
    "InvalidArgumentError",
    "QuestionError",
    "ReadWarning",
    "evaluate",
    "group",
    "read",
    "report",
    "savings",
    "solve",
    "write",
]
