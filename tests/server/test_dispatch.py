from contextlib import contextmanager

import pytest

from cellwright.server.call import Call, SharedState
from cellwright.server.dispatch import SERVICE, handler_of, invoke
from cellwright.server.errors import ServiceError
from cellwright.solving.engine import Engine
from cellwright.v1.check_pb2 import ValidateInstanceRequest


@pytest.mark.parametrize(
    ("raised", "code"),
    [
        (ServiceError("UNAUTHENTICATED", "no token"), "UNAUTHENTICATED"),
        (KeyError("x1"), "INTERNAL"),
    ],
)
def test_a_guard_refuses_and_an_unforeseen_error_stays_inside(raised, code):
    @contextmanager
    def guard(call, request):
        raise raised
        yield

    with pytest.raises(ServiceError) as caught:
        invoke(Call(SharedState(Engine(), [guard]), "ValidateInstance"), ValidateInstanceRequest())
    assert caught.value.code == code
    assert "x1" not in caught.value.message


@pytest.mark.parametrize("method", SERVICE.methods_by_name)
def test_every_rpc_has_its_handler(method):
    assert callable(handler_of(method))


def test_a_request_id_that_is_not_plain_is_replaced():
    call = Call(SharedState(Engine()), "Solve", {"x-request-id": "a\nb"})
    assert call.request_id.isalnum()
