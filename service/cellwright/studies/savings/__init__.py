"""What the best plan saves against today's floor, and how much of that a few moves bring."""

import threading
import time

from cellwright.domain.faults import Fault
from cellwright.solving.engine import Engine
from cellwright.solving.messages.inputs import level_faults, valid_options
from cellwright.solving.series import Series
from cellwright.studies.events import Send
from cellwright.studies.savings.schedule import SolveSchedule
from cellwright.studies.savings.study import Study
from cellwright.v1 import savings_pb2 as pb


def savings_request(
    engine: Engine, request: pb.EstimateSavingsRequest, stop: threading.Event, send: Send
) -> pb.SavingsResult:
    """Blocks, and sends each event; the last holds the result, which is also returned."""
    began = time.monotonic()
    level = request.level if request.HasField("level") else None
    faults = list(level_faults(request.instance, level))
    if not any(entry.count for entry in request.instance.initial.machines):
        text = "there is no floor to compare with; list where the machines stand today"
        faults.append(Fault("instance.initial.machines", text))
    options = valid_options(engine, request.instance, request.options, faults)
    study = Study(Series(engine, options, stop, began), request, level)
    return SolveSchedule(engine, study, send).run()
