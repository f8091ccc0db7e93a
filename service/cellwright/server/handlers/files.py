"""ReadInstance, WriteWorkbook and ListExamples."""

from importlib.resources import files

from cellwright.domain.faults import BadInputError, Fault, refuse
from cellwright.domain.json_codec import parse_json
from cellwright.reporting.decision import agree
from cellwright.server.call import Call
from cellwright.server.handlers.report import verdict_on
from cellwright.solving.messages.inputs import require_valid
from cellwright.tables.forms.instance_writer import instance_sheets
from cellwright.tables.forms.own_files import own_instance
from cellwright.tables.forms.result_writer import result_sheets
from cellwright.tables.grids.writers import workbook
from cellwright.tables.options import TableOptions
from cellwright.v1 import files_pb2 as pb
from cellwright.v1.check_pb2 import Finding
from cellwright.v1.instance_pb2 import Instance
from cellwright.v1.pins_pb2 import Pins
from cellwright.v1.result_pb2 import Result


def read_instance(request: pb.ReadInstanceRequest, call: Call) -> pb.ReadInstanceResponse:
    notes: list[str] = []
    try:
        instance = own_instance(request.content, TableOptions(notify=notes.append))
    except BadInputError as error:
        errors = [Finding(field=field, message=message) for field, message in error.faults]
        return pb.ReadInstanceResponse(errors=errors, notes=notes)
    return pb.ReadInstanceResponse(instance=instance, notes=notes)


def write_workbook(request: pb.WriteWorkbookRequest, call: Call) -> pb.WriteWorkbookResponse:
    if not request.HasField("result"):
        require_valid(request.instance)
        return pb.WriteWorkbookResponse(content=workbook(instance_sheets(request.instance)))
    result = checked_result(request.instance, request.result, call)
    return pb.WriteWorkbookResponse(content=workbook(result_sheets(request.instance, result)))


def checked_result(instance: Instance, stated: Result, call: Call) -> Result:
    """A copy with the evaluator's costs and figures, if the plan is valid at the stated cost."""
    result = Result()
    result.CopyFrom(stated)
    result.ClearField("costs")
    result.ClearField("figures")
    if verdict := verdict_on(instance, result, Pins(), call):
        refuse(Fault("result.plan", violation.message) for violation in verdict.violations)
        if not agree(result.objective, verdict.objective):
            text = f"the plan costs {verdict.objective:.10g}, not {result.objective:.10g}"
            refuse([Fault("result.objective", f"{text}; the result is for other data")])
        result.costs.CopyFrom(verdict.costs)
        result.figures.CopyFrom(verdict.figures)
    return result


def list_examples(request: pb.ListExamplesRequest, call: Call) -> pb.ListExamplesResponse:
    bundled = sorted((files("cellwright") / "examples").iterdir(), key=lambda entry: entry.name)
    return pb.ListExamplesResponse(
        examples=[
            pb.Example(name=entry.name, instance=parse_json(entry.read_bytes(), Instance))
            for entry in bundled
            if entry.name.endswith(".json")
        ]
    )
