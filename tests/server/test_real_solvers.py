"""The built-in plugins, through a server."""

from cellwright.v1.result_pb2 import STATUS_OPTIMAL
from cellwright_client import Client
from tests.support.cases import example


def test_auto_streams_a_case_to_its_proven_optimum(real_server):
    instance = example("khannan")
    with Client(real_server.address) as client:
        *events, last = client.solve_events(instance, time_limit_seconds=120, threads=2)
        assert (last.result.status, last.result.objective) == (STATUS_OPTIMAL, 11706)
        assert not [report.failure for report in last.result.solvers if report.rejected_plans]
        plans = [event.incumbent for event in events if event.HasField("incumbent")]
        assert plans[-1].plan == last.result.plan
        for incumbent in plans:
            verdict = client.evaluate(instance, incumbent.plan)
            assert (verdict.feasible, verdict.objective) == (True, incumbent.objective)
            assert incumbent.bound <= 11706
