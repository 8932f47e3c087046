"""Go's runtime does not survive a fork, so a forked child has a spawned process call it instead.

The helper is a plain subprocess, since multiprocessing lets no worker of a Pool have children.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from multiprocessing.connection import Connection, Pipe
from typing import Any, TypeVar, TypeVarTuple

from . import _library

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

_MAIN = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve()"


class _Helper:
    def __init__(self) -> None:
        self.connection, theirs = Pipe()
        _helpers.add(self)
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-c", _MAIN, str(theirs.fileno()), *map(str, sys.path)],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C is the caller's to handle
            )

    def ask(self, request: bytes) -> Any:
        try:
            self.connection.send_bytes(request)
            return self.connection.recv()
        except BaseException as error:
            self.process.kill()
            status = self.process.wait()
            self.connection.close()
            if isinstance(error, EOFError | ConnectionError):
                raise RuntimeError(
                    f"The process that fits for this forked child ended with the status {status}"
                ) from error
            raise


_helpers: weakref.WeakSet[_Helper] = weakref.WeakSet()
_idle: list[_Helper] = []


def _disown() -> None:
    """Leave the parent's helpers to the parent."""
    for helper in _helpers:
        helper.connection.close()
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


def where_go_runs(function: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
    """Call a function here if Go can run here, and otherwise in a helper, with copies."""
    if not _library.forked():
        return function(*arguments)
    request = pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)
    helper = _take()
    result: T
    result, error = helper.ask(request)
    _idle.append(helper)
    if error is not None:
        raise error
    return result


def _take() -> _Helper:
    with contextlib.suppress(IndexError):  # none is idle
        while (helper := _idle.pop()).process.poll() is not None:
            helper.connection.close()
        return helper
    return _Helper()


def serve() -> None:
    """Answer requests until the caller has gone, and then end at once, even during a fit."""
    connection: Connection[Any, Any] = Connection(int(sys.argv[1]))
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(connection.recv_bytes())
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        connection.send(_answer(requests.get()))


def _answer(request: bytes) -> tuple[Any, Exception | None]:
    try:
        function, arguments = pickle.loads(request)  # this checks the matrix
        return function(*arguments), None
    except Exception as error:
        return None, error
