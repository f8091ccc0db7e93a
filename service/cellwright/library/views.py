"""Gives single messages a view of their own, for `print` and for a notebook.

Protobuf's classes cannot be subclassed, and their objects take neither attributes nor weak
references. A wrapper would not fit into other messages. So a class's hooks look a message up by its
content, and leave any other as it was: one from a client, and one that has been changed since.
"""

from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from hashlib import blake2b
from typing import Any, NamedTuple

from google.protobuf.message import Message

MOST_VIEWS, MOST_BYTES = 1000, 64 * 2**20
"""Of each class. Nothing tells when a message is dropped, so the oldest views make way."""


class View(NamedTuple):
    text: str
    html: Callable[[Any], str] | None = None
    """Is given the message, and only when a notebook asks."""
    size: int = 0
    """The bytes that `html` holds on to."""


class Views:
    """Those of one class. Each step is atomic: a lock could be held at a fork or an interrupt."""

    def __init__(self, kind: type[Any]) -> None:
        self._views: OrderedDict[bytes, View] = OrderedDict()
        for hook in ("__str__", "__repr__"):
            setattr(kind, hook, self._text_or(getattr(kind, hook)))
        kind._repr_html_ = lambda message: self._html(message)

    def add(self, message: Message, view: View) -> None:
        self._views[_key(message)] = view
        sizes = [kept.size for kept in list(self._views.values())]
        count, size = len(sizes), sum(sizes)
        with suppress(KeyError):  # Other threads have made way meanwhile.
            while count > MOST_VIEWS or (count > 1 and size > MOST_BYTES):
                count, size = count - 1, size - self._views.popitem(last=False)[1].size

    def get(self, message: Message) -> View | None:
        return self._views.get(_key(message))

    def _text_or(self, plain: Callable[[Message], str]) -> Callable[[Message], str]:
        return lambda message: view.text if (view := self.get(message)) else plain(message)

    def _html(self, message: Message) -> str | None:
        """A notebook takes None to mean that there is only text."""
        view = self.get(message)
        return view.html(message) if view and view.html else None


def _key(message: Message) -> bytes:
    return blake2b(message.SerializeToString(deterministic=True), digest_size=16).digest()
