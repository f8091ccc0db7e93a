import pytest

from cellwright.domain.evaluator import evaluate
from cellwright.domain.indexing import index_instance
from cellwright.domain.pin_codec import with_pins
from cellwright.domain.plan_codec import plan_from_message
from cellwright.domain.validation import instance_errors
from cellwright.studies.diagnosis import diagnose_request
from cellwright.v1.diagnosis_pb2 import DiagnoseInstanceRequest
from tests.support.real_engine import ask, options_for


@pytest.fixture
def diagnose(real_engine):
    """Also checks every relaxation that is sent, with the evaluator."""

    def run(instance, solver="cpsat", **fields):
        fields = {"instance": instance, "options": options_for(solver, work=0.5)} | fields
        result, events = ask(diagnose_request, real_engine, DiagnoseInstanceRequest, **fields)
        for found in (result, *(event.interim for event in events)):
            if found.relaxations:
                assert not instance_errors(found.relaxed_instance)
                level = found.level if found.HasField("level") else None
                problem = with_pins(
                    index_instance(found.relaxed_instance, level), found.relaxed_pins
                )
                assert evaluate(problem, plan_from_message(problem, found.plan)).feasible
        return result

    return run
