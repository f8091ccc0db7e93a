import asyncio
import pickle
import subprocess
import sys

import pytest

from cellwright.v1.result_pb2 import STATUS_OPTIMAL
from cellwright_client import AsyncClient, Client, InvalidArgumentError
from tests.support.harness import eventually, fake_data, runs_of

BAD = fake_data("") | {"periods": []}


def test_solve_and_evaluate(client):
    instance = fake_data("exact=improve")
    result = client.solve(instance, solver="exact")
    assert (result.status, result.objective) == (STATUS_OPTIMAL, 10)
    assert client.evaluate(instance, result.plan).costs == result.costs


def test_cancel_ends_the_iteration(client):
    events = client.solve_events(fake_data("exact=steady"))
    assert not next(events).HasField("result")
    events.cancel()
    assert list(events) == []


def test_an_error_has_its_field_violations(client):
    with pytest.raises(InvalidArgumentError) as caught:
        client.solve(BAD, gap=-1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert [violation.field for violation in error.violations][:2] == [
        "options.gap",
        "instance.periods",
    ]
    assert error.request_id
    assert "options.gap: must be" in str(error)


def test_a_dict_with_an_unknown_field(client):
    with pytest.raises(InvalidArgumentError, match="perids"):
        client.validate({"perids": []})


def test_asyncio(server):
    async def scenario():
        async with AsyncClient(server.address) as client:
            result, verdict = await asyncio.gather(
                client.solve(fake_data("exact=prove")), client.validate(BAD)
            )
            assert (result.objective, verdict.valid) == (10, False)
            with pytest.raises(InvalidArgumentError) as caught:
                await client.solve(BAD)
            assert caught.value.violations[0].field == "instance.periods"
            async with client.solve_events(fake_data("exact=steady")) as events:
                asyncio.get_running_loop().call_later(0.2, events.cancel)
                assert not [event async for event in events if event.HasField("result")]
            with pytest.raises(TimeoutError):
                await asyncio.wait_for(client.solve(fake_data("exact=steady")), 0.3)
            await asyncio.to_thread(eventually, lambda: not runs_of(server.process.pid))

    asyncio.run(scenario())


def test_a_token_cannot_add_a_header():
    with pytest.raises(ValueError, match="printable") as caught:
        Client(token="secret\nx-other: 1")
    assert "secret" not in str(caught.value)


def test_it_needs_only_grpc_protobuf_and_the_stubs():
    program = "import sys, cellwright_client; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not [name for name in loaded if name.startswith(("google.rpc", "structlog", "numpy"))]
    ours = [name for name in loaded if name.startswith("cellwright.")]
    assert all(name.startswith("cellwright.v1") for name in ours)
