"""The client's view of a matrix whose blocks live on Dask's workers."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import dask
from dask.delayed import delayed
from distributed import Client, get_client, rejoin, secede, wait

from . import _blocks, _split
from ._chunks import Table, computed, firsts, whole_rows
from ._types import Floats

# Answers merge on the workers, this many at a time, so the client hears the same from any cluster.
_FAN_IN = 8
# A longer question passes through the scheduler once, at the price of one more task in a row.
_LONGEST_REPEATED = 64 << 10


def current_client() -> Client:
    try:
        client: Client = get_client()
    except ValueError:
        raise ValueError(
            "lariat.dask needs a cluster. Create a distributed.Client first."
        ) from None
    return client


@contextlib.contextmanager
def thread_given_up() -> Iterator[None]:
    """Within a worker's task, free its thread, which the tasks that it waits for may need."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(ValueError, KeyError):  # in no task, or it has seceded already
            secede()
            stack.callback(rejoin)
        yield


def _result(future: Any) -> Any:
    try:
        return future.result()
    finally:
        # Or else the client keeps an error, whose traceback keeps the data on the workers.
        future.release()


class RemoteMatrix:
    """Every task has its recipe on the scheduler, so Dask can redo what a lost worker held."""

    def __init__(self, table: Table, classes: _blocks.Classes | None = None) -> None:
        self._client = current_client()
        self.cols = int(table.X.shape[1])
        # The client holds these only if the blocks are columns.
        self.y: Floats | None = None
        self.weights: Floats | None = None
        if table.by_columns:
            vectors = computed(*table.y, *table.weights)
            self.y, self.weights = _blocks.responses(vectors[0], vectors[1], classes)
            blocks, lengths = _column_blocks(table.X), table.X.chunks[1]
        else:
            blocks, lengths = _row_blocks(table, classes), table.X.chunks[0]
        futures = self._client.compute(blocks)
        with thread_given_up():
            wait(futures)
            for future in futures:
                if future.status != "finished":
                    _result(self._client.submit(bool, future))  # the cause, without the block
        self._blocks = [future for future, length in zip(futures, lengths, strict=True) if length]

    def ask(self, question: bytes) -> bytes:
        """Return the merged answer of all the blocks."""
        asked: Any = question
        if len(question) > _LONGEST_REPEATED:
            # A task, because scattered data would die with its worker.
            with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 PB"}):
                asked = self._client.submit(bytes, question, pure=False)
        answers = [
            self._client.submit(_split.answer, asked, *blocks, pure=False, **place)
            for blocks, place in self._groups()
        ]
        while len(answers) > 1:
            answers = [
                self._client.submit(_split.merge, *answers[k : k + _FAN_IN], pure=False)
                for k in range(0, len(answers), _FAN_IN)
            ]
        merged: bytes = _result(answers[0])
        return merged

    def _groups(self) -> list[tuple[list[Any], dict[str, Any]]]:
        """Give each thread a share of its worker's blocks. If that has gone, any other will do."""
        wait(self._blocks)
        holders, threads = self._client.who_has(self._blocks), self._client.nthreads()
        held: defaultdict[str | None, list[Any]] = defaultdict(list)
        for block in self._blocks:
            workers = holders.get(block.key) or [None]
            held[min(workers, key=lambda worker: len(held[worker]))].append(block)
        groups = []
        for worker, blocks in held.items():
            place = {"workers": [worker], "allow_other_workers": True} if worker else {}
            count = min(threads.get(worker, len(blocks)), len(blocks))
            groups += [(blocks[k::count], place) for k in range(count)]
        return groups


def _column_blocks(X: Any) -> list[Any]:
    rows, widths = int(X.shape[0]), X.chunks[1]
    return [
        delayed(_blocks.column_block)(chunk, first, (rows, int(width)))
        for chunk, first, width in zip(X.to_delayed()[0], firsts(widths), widths, strict=True)
    ]


def _row_blocks(table: Table, classes: _blocks.Classes | None) -> list[Any]:
    cols, heights = int(table.X.shape[1]), table.X.chunks[0]
    chunks = whole_rows(table.X, cols).to_delayed()[:, 0]
    return [
        delayed(_blocks.row_block)(chunk, first, (int(height), cols), y, weights, classes)
        for chunk, first, height, y, weights in zip(
            chunks, firsts(heights), heights, table.y, table.weights, strict=True
        )
    ]
