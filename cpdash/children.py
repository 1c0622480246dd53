"""Child processes that answer requests through a pipe, and end when their parent does, however it ends.

`multiprocessing` won't do: its children import `__main__`, which under Streamlit is the app.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import IO, Any

Child = subprocess.Popen[bytes]

_NO_MEMORY = 12  # an exit status, after ENOMEM: Python itself exits with 1 or 2
_READY = b"ready\n"
_to_parent: IO[bytes] | None = None


class EndedError(Exception):
    """The child ended before it answered. The message says how, and follows "The process"."""

    def __init__(self, status: int) -> None:
        # Rust and C++ abort when they can't allocate.
        self.lacked_memory = status in (_NO_MEMORY, -signal.SIGABRT)
        if self.lacked_memory:
            super().__init__("ran out of memory")
        elif status < 0:
            super().__init__(f"was ended by signal {-status} ({signal.strsignal(-status)})")
        else:
            super().__init__(f"ended early, with status {status}")


def start(main: Callable[[], None], settings: Mapping[str, str]) -> Child:
    """A child that runs `main`, with `settings` in its environment. Raises OSError if there can be none."""
    child = subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {main.__module__} import {main.__name__} as main; main()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, **settings, "PYTHONPATH": os.pathsep.join(sys.path)},
        process_group=0,  # Ctrl-C is for the parent to act on
    )
    if child.stdout and _READY in child.stdout:
        return child
    stop(child)
    raise ChildProcessError("It ended before it was ready")


def stop(child: Child) -> None:
    child.kill()
    _status(child)


def ask(child: Child, request: Any) -> Iterator[Any]:
    """The child's replies, for as long as the caller takes them. Raises `EndedError` if it has died."""
    assert child.stdin and child.stdout
    with suppress(OSError):  # it has died, as the reading will show
        _send(child.stdin, request)
    while True:
        try:
            answer = pickle.load(child.stdout)
        except (EOFError, pickle.UnpicklingError):
            raise EndedError(_status(child)) from None
        yield answer


def _status(child: Child) -> int:
    """Close the pipes, which ends the child if nothing else has, and wait for it."""
    for pipe in filter(None, (child.stdin, child.stdout)):
        with suppress(OSError):
            pipe.close()
    return child.wait()


def serve(prepare: Callable[[], Callable[[Any], Any]]) -> None:
    """A child's life. `prepare` is called once, and returns the function that answers a request."""
    global _to_parent
    _to_parent, sys.stdout = sys.stdout.buffer, sys.stderr
    requests: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        """In a thread of its own, so that the pipe's closing ends the child in the middle of a job."""
        with _last_act():
            while True:
                requests.put(pickle.load(sys.stdin.buffer))

    with _last_act():
        threading.Thread(target=listen, daemon=True).start()
        answer = prepare()
        os.write(_to_parent.fileno(), b"\n" + _READY)
        while True:
            reply(answer(requests.get()))


def reply(message: Any) -> None:
    """Send the parent a message, if this is a child."""
    if _to_parent:
        _send(_to_parent, message)


def lacks_memory(error: BaseException) -> bool:
    return isinstance(error, MemoryError) or "start new thread" in str(error)  # no room for its stack


@contextmanager
def _last_act() -> Iterator[None]:
    """Any error inside ends the whole child at once, whichever thread it is in."""
    try:
        yield
    except BaseException as error:
        os._exit(_NO_MEMORY if lacks_memory(error) else 1)


def _send(stream: IO[bytes], message: Any) -> None:
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()
