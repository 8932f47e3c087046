"""Lines up the chunks of Dask's collections, without bringing any to this process."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import Any

import dask.array as da
import numpy as np
from dask.base import collections_to_expr, compute, is_dask_collection, persist
from dask.delayed import Delayed, delayed
from distributed import Client, get_client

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
    check_matrix(X)
    X, y, sample_weight = inputs = _persisted(X, y, sample_weight)
    X = _sized(as_array(X))
    if 0 in X.shape:
        raise ValueError(f"X must have rows and columns, but its shape is {X.shape}")
    heights = X.chunks[0]
    if sample_weight is None or np.isscalar(sample_weight):
        weights = [sample_weight] * len(heights)
    else:
        weights = _pieces(sample_weight, heights, "sample_weight")
    return Table(X, _pieces(y, heights, "y"), weights, inputs)


def check_matrix(X: Any) -> None:
    if not isinstance(X, da.Array) and not _is_frame(X):
        raise TypeError(
            f"X must be a Dask array or DataFrame, not {type(X).__name__}. "
            "For a matrix in memory, use the function or estimator of the same name in lariat."
        )
    if X.ndim != 2:
        raise ValueError(f"X must have rows and columns, but it has {X.ndim} dimensions")


def computed(*tasks: Any) -> Any:
    """Run tasks on the cluster if there is one, whichever scheduler Dask's settings name."""
    return compute(*tasks, scheduler=_any_client())


def _any_client() -> Client | None:
    try:
        client: Client = get_client()
    except ValueError:
        return None
    return client


def _persisted(*inputs: Any) -> list[Any]:
    """Compute the collections together, since a shuffle that ran twice could give two orders."""
    held, client = list(inputs), _any_client()
    frames = [k for k, given in enumerate(inputs) if _is_frame(given)]
    others = [k for k, given in enumerate(inputs) if is_dask_collection(given) and k not in frames]
    # Beside an array, Dask would plan each frame on its own.
    for places, plan in ((frames, _planned), (others, list)):
        if places:
            group = plan([inputs[k] for k in places])
            kept = client.persist(group) if client else persist(*group)
            for k, collection in zip(places, kept, strict=True):
                held[k] = collection
    return held


def _is_frame(given: Any) -> bool:
    return is_dask_collection(given) and hasattr(type(given), "divisions")


def _planned(frames: list[Any]) -> list[Any]:
    """Optimise frames as one. That may join Parquet files, which dask.persist does not expect."""
    plan = collections_to_expr(frames).optimize(fuse=False)
    return [type(frame)(part) for frame, part in zip(frames, plan.operands, strict=True)]


def as_array(X: Any) -> Any:
    """Return a Dask array for one, or for a DataFrame."""
    if isinstance(X, da.Array):
        return X
    for name, dtype in X.dtypes.items():
        if dtype.kind not in "biuf":
            raise ValueError(f"The column {name!r} of X holds {dtype}. Encode it as numbers.")
    shape, meta = (np.nan, len(X.columns)), np.empty((0, 0))
    values = delayed(partial(_blocks.values, columns=X.columns))
    chunks = [da.from_delayed(values(part), shape, meta=meta) for part in X.to_delayed()]
    return da.concatenate(chunks, allow_unknown_chunksizes=True)


def _sized(X: Any) -> Any:
    """Return X with the sizes of its chunks known."""
    if not np.isnan(X.shape).any():
        return X
    chunks, shape = X.to_delayed(), delayed(np.shape)
    down, across = computed(list(map(shape, chunks[:, 0])), list(map(shape, chunks[0])))
    sizes = tuple(height for height, _ in down), tuple(width for _, width in across)
    return da.Array(X.dask, X.name, sizes, meta=X._meta)


def whole_rows(X: Any, cols: int) -> Any:
    """Return X with one chunk of columns. Unlike rechunk, this takes unknown sizes and SciPy."""
    if X.chunks[1] == (cols,):
        return X
    return da.blockwise(_blocks.joined, "ik", X, "ij", new_axes={"k": cols}, meta=X._meta)


def firsts(lengths: Sequence[int]) -> list[int]:
    return [0, *accumulate(map(int, lengths[:-1]))]


def _pieces(vector: Any, heights: Sequence[int], name: str) -> list[Any]:
    if isinstance(vector, Delayed):
        raise TypeError(f"{name} must be a NumPy, pandas or Dask vector, not Delayed")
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
    lengths = computed(*map(delayed(len), chunks))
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
