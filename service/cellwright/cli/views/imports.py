"""An import in the terminal: its questions, or its account and what to do next."""

import shlex
from collections.abc import Iterator
from pathlib import Path

from cellwright.domain.faults import Fault, counted, quoted
from cellwright.summaries.imports import import_account
from cellwright.v1 import importing_pb2 as pb


def refusal(response: pb.ImportTablesResponse) -> Iterator[str]:
    alone = f" (in {response.tables[0].name})" if len(response.tables) == 1 else ""
    for error in response.errors:
        lacks_file = error.field.startswith(("sheet ", "line ", "column "))
        yield f"error: {Fault(error.field, error.message)}{alone * lacks_file}"
    for number, question in enumerate(response.questions, 1):
        yield from [""] * (number > 1 or bool(response.errors))
        yield f"question {number}: {Fault(question.place, question.text)}"
        if question.samples:
            yield f"  values: {', '.join(map(quoted, question.samples))}"
        width = max(len(choice.flags) for choice in question.choices)
        yield from (f"  {choice.flags:{width}}  {choice.meaning}" for choice in question.choices)
    if response.questions:
        yield ""
        yield "Nothing was written. Run the command again with an answer to each question."


def account(response: pb.ImportTablesResponse, target: Path) -> Iterator[str]:
    yield from import_account(response)
    instance = response.instance
    sizes = [counted(len(instance.parts), "part"), counted(len(instance.machines), "machine")]
    sizes += [counted(len(instance.workers), "worker")] * bool(instance.workers)
    sizes.append(counted(len(instance.periods), "period"))
    yield f"Wrote {target}: {', '.join(sizes)}; times are in minutes."
    yield "Check the notes above, and put your own figures in place of the assumed ones. Then:"
    command = "savings" if instance.initial.machines else "solve"
    yield f"  cellwright {command} {shlex.quote(str(target))}"
