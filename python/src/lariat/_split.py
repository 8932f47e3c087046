"""The library's functions for a matrix in parts. Questions and answers are opaque bytes."""

import contextlib
import ctypes
import enum
import json
import secrets
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from . import _library, _threads
from ._helper import where_go_runs
from ._matrix import Matrix, address
from ._types import Floats


@dataclass(frozen=True)
class Job:
    """Go's split.Job, under names that its JSON decoder matches."""

    lambdas: list[float]
    l1ratio: float
    tol: float
    maxepochs: int
    threads: int
    nointercept: bool
    loss: str = "squared"
    positive: bool = False
    relative: bool = False


@dataclass(frozen=True)
class Block:
    """Whole rows with their responses, or whole columns from the column `first` on."""

    matrix: Matrix
    y: Floats | None = None
    weights: Floats | None = None
    first: int = 0

    def __sizeof__(self) -> int:
        return self.matrix.nbytes + sum(v.nbytes for v in (self.y, self.weights) if v is not None)


class Turn(enum.IntEnum):
    QUESTION = 0
    PROGRESS = 1
    OUTCOME = 2


class _Bytes(ctypes.Structure):
    _fields_ = (("data", ctypes.c_char_p), ("size", ctypes.c_int64))


class _Part(ctypes.Structure):
    _fields_ = (
        ("matrix", ctypes.c_size_t),
        ("y", ctypes.c_void_p),
        ("weights", ctypes.c_void_p),
        ("first", ctypes.c_int64),
    )


def answer(question: bytes, *blocks: Block) -> bytes:
    """Return the merged answer of some blocks."""
    return where_go_runs(_answer, question, blocks)


def merge(*answers: bytes) -> bytes:
    return where_go_runs(_merge, answers)


@contextlib.contextmanager
def dialogue(
    job: Job, y: Floats | None, weights: Floats | None
) -> Iterator[Callable[[bytes], tuple[Turn, bytes]]]:
    """Begin a fit. The function that this yields replies to its last turn, and returns the next."""
    name = secrets.randbits(64)  # a forked child may have several helpers
    where_go_runs(_begin, name, job, y, weights)
    try:
        yield lambda reply: where_go_runs(_threads.run, _step, [(name, reply)], 1)[0]
    finally:
        where_go_runs(_end, name)


def _answer(question: bytes, blocks: Sequence[Block]) -> bytes:
    parts = [_Part(b.matrix.handle, address(b.y), address(b.weights), b.first) for b in blocks]
    return _receive("goLariatSplitAnswer", _lend(question), *_counted(_Part, parts))


def _merge(answers: Sequence[bytes]) -> bytes:
    return _receive("goLariatSplitMerge", *_counted(_Bytes, [_lend(data) for data in answers]))


def _begin(name: int, job: Job, y: Floats | None, weights: Floats | None) -> None:
    text, rows = json.dumps(asdict(job)).encode(), ctypes.c_int64(0 if y is None else len(y))
    vectors = ctypes.c_void_p(address(y)), ctypes.c_void_p(address(weights))
    _library.call("goLariatSplitBegin", ctypes.c_uint64(name), _lend(text), rows, *vectors)


def _step(request: tuple[int, bytes], _: int, cancel: ctypes.c_int) -> tuple[Turn, bytes]:
    (name, reply), kind = request, ctypes.c_int()
    arguments = ctypes.c_uint64(name), _lend(reply), ctypes.byref(cancel), ctypes.byref(kind)
    data = _receive("goLariatSplitStep", *arguments)
    return Turn(kind.value), data


def _end(name: int) -> None:
    _library.load().goLariatSplitEnd(ctypes.c_uint64(name))


def _lend(data: bytes) -> _Bytes:
    return _Bytes(data, len(data))


def _counted(kind: Any, items: list[Any]) -> tuple[ctypes.c_int64, Any]:
    return ctypes.c_int64(len(items)), (kind * len(items))(*items)


def _receive(name: str, *arguments: object) -> bytes:
    result = _Bytes()
    try:
        _library.call(name, *arguments, ctypes.byref(result))
        start = ctypes.c_void_p.from_buffer(result).value
        # ctypes.string_at ends at 2 GB.
        return bytes((ctypes.c_char * result.size).from_address(start or 0))
    finally:
        _library.load().goLariatSplitFree(result)
