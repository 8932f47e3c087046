"""The client's view of a matrix whose blocks live on Dask's workers."""

from typing import Any

import dask
import numpy as np
from dask.delayed import delayed
from distributed import Client, wait
from scipy import sparse

from . import _blocks
from ._types import Indices

# Scans merge on the workers, this many at a time, so the client hears the same from any cluster.
_FAN_IN = 16


class RemoteMatrix:
    """Every task has its recipe on the scheduler, so Dask can redo what a lost worker held."""

    def __init__(self, client: Client, X: Any) -> None:
        self.rows: int = X.shape[0]
        self._client = client
        widths = np.array(X.chunks[1], dtype=np.int64)
        firsts = (widths.cumsum() - widths)[widths > 0]
        chunks = X.to_delayed()[0][widths > 0]
        self._firsts = firsts
        self._blocks: list[Any] = client.compute(
            [
                delayed(_blocks.Block)(chunk, int(first), (self.rows, int(width)))
                for chunk, first, width in zip(chunks, firsts, widths[widths > 0], strict=True)
            ]
        )
        wait(self._blocks)

    def scan(self, query: _blocks.Query) -> _blocks.Scan:
        # A task, because scattered data would die with its worker.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 PB"}):
            shared = self._client.submit(_share, query, pure=False)
        scans = self._on_blocks(_blocks.scan, dict.fromkeys(range(len(self._blocks)), shared))
        while len(scans) > 1:
            groups = [scans[k : k + _FAN_IN] for k in range(0, len(scans), _FAN_IN)]
            scans = self._client.map(_blocks.merge, groups, count=query.count, pure=False)
        result: _blocks.Scan = scans[0].result()
        return result

    def take(self, columns: Indices) -> Any:
        """Fetch columns, given in increasing order."""
        parts = np.split(columns, np.searchsorted(columns, self._firsts[1:]))
        taken = self._on_blocks(
            _blocks.take, {k: part for k, part in enumerate(parts) if len(part)}
        )
        return sparse.hstack(self._client.gather(taken), format="csc")

    def _on_blocks(self, task: Any, arguments: dict[int, Any]) -> list[Any]:
        """Run a task where each block is, or anywhere if that worker has gone."""
        holders = self._client.who_has(self._blocks)
        futures = []
        for k, argument in arguments.items():
            workers = holders.get(self._blocks[k].key)
            place = {"workers": workers, "allow_other_workers": True} if workers else {}
            futures.append(
                self._client.submit(task, self._blocks[k], argument, pure=False, **place)
            )
        return futures


def _share(query: _blocks.Query) -> _blocks.Query:
    return query
