"""A program as one was written for release 0.1. It makes every call of that release's client.

It takes the address of a server that has `cpsat` and the fake solver `exact`, and imports only the
client and its stubs. It is typed, so that it also checks the types of an installed client.
"""

import asyncio
import sys
import uuid
from typing import Any

import grpc

from cellwright.v1 import jobs_pb2, result_pb2, service_pb2_grpc
from cellwright.v1.solvers_pb2 import ListSolversRequest
from cellwright_client import AsyncClient, Client, InvalidArgumentError, NotFoundError


def plant(**machine: Any) -> dict[str, Any]:
    """A load of 40 on units of 50 that cost 100. If all four parts run long, the load is 60."""
    option = {"machine": "M1", "unit_time": 1, "time_deviation": 0.5}
    route = {"id": "R1", "operations": [{"options": [option]}]}
    return {
        "periods": ["T1"],
        "cells": [{"id": "C1"}],
        "machines": [{"id": "M1", "capacity": [50], "fixed_cost": [100], **machine}],
        "parts": [{"id": f"P{p}", "demand": [10], "routes": [route]} for p in range(4)],
    }


def planning(client: Client) -> None:
    assert "cpsat" in [solver.name for solver in client.list_solvers()]
    assert client.validate(plant()).valid
    result = client.solve(plant(), solver="cpsat")
    assert (result.status, result.objective) == (result_pb2.STATUS_OPTIMAL, 100)
    assert result.plan.periods[0].cells[0].machines == {"M1": 1}
    *earlier, last = client.solve_events(plant(), solver="cpsat", start=result.plan)
    assert any(event.HasField("incumbent") for event in earlier)
    assert last.result.objective == 100
    assert client.evaluate(plant(), result.plan).costs == result.costs
    assert "<svg" in client.report(plant(), result)


def studies(client: Client) -> None:
    lean, safe = client.sweep(plant(), fractions=[0, 1], solver="cpsat").points
    assert (lean.objective, safe.objective) == (100, 200)
    *_, swept = client.sweep_events(plant(), fractions=[1], solver="cpsat")
    assert swept.result.points[-1].objective == 200
    assert client.compare(plant(), safe.plan, lean.plan).saving == 100
    assert client.stress(plant(), lean.plan, draws=2000).overload_chance.value > 0
    *_, stressed = client.stress_events(plant(), safe.plan, draws=100)
    assert (stressed.result.draws, stressed.result.overload_chance.value) == (100, 0)

    short = plant(capacity=[30], units=1)
    assert [change.amount for change in client.diagnose(short, solver="cpsat").relaxations] == [10]
    *_, diagnosed = client.diagnose_events(short, solver="cpsat")
    assert diagnosed.result.status == result_pb2.STATUS_INFEASIBLE


def grouping(client: Client) -> None:
    visits = {"A": ["p", "q"], "B": ["r"], "C": ["p", "q"]}
    cells = client.group(visits, solver="cpsat").cells
    assert sorted(sorted(cell.machines) for cell in cells) == [["A", "C"], ["B"]]
    *_, grouped = client.group_events(visits, method="roc")
    assert grouped.result.efficacy == 1


def jobs(client: Client) -> None:
    labels = {"run": uuid.uuid4().hex}
    job = client.create_job(plant(), solver="cpsat", labels=labels, priority=2)
    assert client.wait_for_job(job.id).objective == 100
    assert client.get_job(job.id).state == jobs_pb2.JOB_STATE_SUCCEEDED
    assert client.get_full_job(job.id).history[-1].objective == 100
    assert [(job.id, 2)] == [(it.id, it.priority) for it in client.list_jobs(labels=labels).jobs]

    endless = client.create_job(
        plant() | {"name": "exact=steady"}, solver="exact", time_limit_seconds=200
    )
    client.cancel_job(endless.id)
    *_, news = client.watch_job(endless.id)
    assert news.state == jobs_pb2.JOB_STATE_CANCELLED
    client.delete_job(job.id)
    assert not client.list_jobs(labels=labels).jobs


def errors(client: Client) -> None:
    try:
        client.solve(plant(), gap=-1)
    except InvalidArgumentError as error:
        assert [violation.field for violation in error.violations] == ["options.gap"]
        assert error.request_id
    else:
        raise AssertionError("a negative gap was accepted")
    try:
        client.get_job(str(uuid.uuid4()))
    except NotFoundError as error:
        assert error.code == grpc.StatusCode.NOT_FOUND
    else:
        raise AssertionError("an unknown job was found")


async def with_asyncio(address: str) -> None:
    async with AsyncClient(address) as client:
        assert (await client.validate(plant())).valid
        assert (await client.solve(plant(), solver="cpsat")).objective == 100


def with_the_bare_stub(address: str) -> None:
    generated: Any = service_pb2_grpc  # It has no types.
    with grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]) as channel:
        listed = generated.PlannerServiceStub(channel).ListSolvers(ListSolversRequest())
    assert "cpsat" in [solver.name for solver in listed.solvers]


def main(address: str) -> None:
    with Client(address) as client:
        for calls in (planning, studies, grouping, jobs, errors):
            calls(client)
    asyncio.run(with_asyncio(address))
    with_the_bare_stub(address)
    print("every call was answered")


if __name__ == "__main__":
    main(sys.argv[1])
