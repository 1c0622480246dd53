"""Which threads a visitor is waiting for, so that work that can wait gives way to them."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_serving: list[int] = []
_changed = threading.Condition()


@contextmanager
def serving() -> Iterator[None]:
    with _changed:
        _serving.append(threading.get_ident())
    try:
        yield
    finally:
        with _changed:
            _serving.remove(threading.get_ident())
            _changed.notify_all()


def others_are_served() -> bool:
    with _changed:
        return any(thread != threading.get_ident() for thread in _serving)


def give_way() -> None:
    """Wait until no other thread is serving a visitor."""
    with _changed:
        _changed.wait_for(lambda: not others_are_served())
