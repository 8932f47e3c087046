"""Lines up the chunks of Dask's collections, without bringing any to this process."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import dask.array as da
import numpy as np
from dask.base import compute, is_dask_collection, persist
from dask.delayed import delayed

from . import _blocks
from ._inputs import check_rows


@dataclass(frozen=True)
class Table:
    """X in chunks of known size, and each vector in pieces that match its chunks of rows."""

    X: Any
    y: list[Any]  # delayed
    weights: list[Any]  # delayed, or each None or a number
    inputs: list[Any]  # the cluster forgets their chunks once nothing refers to these

    @property
    def by_columns(self) -> bool:
        return len(self.X.chunks[0]) == 1 < len(self.X.chunks[1])


def table(X: Any, y: Any, sample_weight: Any) -> Table:
    if not is_dask_collection(X):
        raise TypeError(
            f"X must be a Dask array or DataFrame, not {type(X).__name__}. "
            "For a matrix in memory, use the function or estimator of the same name in lariat."
        )
    X, y, sample_weight = inputs = _persisted(X, y, sample_weight)
    X = as_array(X)
    if np.isnan(X.shape).any():
        X.compute_chunk_sizes()
    if 0 in X.shape:
        raise ValueError(f"X must have rows and columns, but its shape is {X.shape}")
    heights = X.chunks[0]
    if sample_weight is None or np.isscalar(sample_weight):
        weights = [sample_weight] * len(heights)
    else:
        weights = _pieces(sample_weight, heights, "sample_weight")
    return Table(X, _pieces(y, heights, "y"), weights, inputs)


def _persisted(*inputs: Any) -> list[Any]:
    """Compute the collections together, since a shuffle that ran twice could give two orders."""
    held = iter(persist(*filter(is_dask_collection, inputs)))
    return [next(held) if is_dask_collection(given) else given for given in inputs]


def as_array(X: Any) -> Any:
    """Return a Dask array for one, or for a DataFrame."""
    if X.ndim != 2:
        raise ValueError(f"X must have rows and columns, but it has {X.ndim} dimensions")
    if isinstance(X, da.Array):
        return X
    for name, dtype in X.dtypes.items():
        if dtype.kind not in "biuf":
            raise ValueError(f"The column {name!r} of X holds {dtype}. Encode it as numbers.")
    shape, meta = (np.nan, len(X.columns)), np.empty((0, 0))
    chunks = [da.from_delayed(delayed(_blocks.values)(p), shape, meta=meta) for p in X.to_delayed()]
    return da.concatenate(chunks, allow_unknown_chunksizes=True)


def whole_rows(X: Any, cols: int) -> Any:
    """Return X with one chunk of columns. Unlike rechunk, this takes unknown sizes and SciPy."""
    if X.chunks[1] == (cols,):
        return X
    return da.blockwise(_blocks.joined, "ik", X, "ij", new_axes={"k": cols}, meta=X._meta)


def firsts(lengths: Sequence[int]) -> list[int]:
    return [0, *accumulate(map(int, lengths[:-1]))]


def _pieces(vector: Any, heights: Sequence[int], name: str) -> list[Any]:
    if not is_dask_collection(vector):
        vector = np.asarray(vector)
    if vector.ndim not in (1, 2):
        raise ValueError(f"{name} should be a 1d array, but it has {vector.ndim} dimensions")
    if isinstance(vector, np.ndarray):
        check_rows(len(vector), sum(heights))
        return [delayed(p, traverse=False) for p in np.split(vector, firsts(heights)[1:])]
    if vector.ndim == 2 and vector.shape[1] != 1:
        raise ValueError(f"{name} should be a 1d array, but it has {vector.shape[1]} columns")
    chunks = vector.to_delayed()
    chunks = list(chunks.flat) if isinstance(vector, da.Array) else chunks
    lengths = compute(*map(delayed(len), chunks))
    check_rows(sum(lengths), sum(heights))
    return [
        delayed(_blocks.spliced)([chunks[k] for k in places], spans)
        for places, spans in _overlaps(lengths, heights)
    ]


def _overlaps(
    lengths: Sequence[int], heights: Sequence[int]
) -> Iterator[tuple[list[int], list[slice]]]:
    """Yield, for each height, the chunks that hold its rows and the slice of each."""
    k, used = 0, 0
    for height in heights:
        places, spans = [], []
        while height > 0:
            if taken := min(height, lengths[k] - used):
                places.append(k)
                spans.append(slice(used, used + taken))
                height, used = height - taken, used + taken
            else:
                k, used = k + 1, 0
        yield places, spans
