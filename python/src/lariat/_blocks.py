"""The tasks that Dask's workers run, each on one block of columns."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ._inputs import as_matrix
from ._types import Floats, Indices

# Columns this close to the threshold are worth fetching before they cross it.
_NEAR = 0.9


@dataclass(frozen=True)
class Query:
    """What a round asks of every block."""

    slopes: Floats  # the weighted residual
    known: Indices  # the columns that the client has already, increasing
    threshold: float  # the pull at which a coefficient leaves zero
    positive: bool
    count: int

    def __sizeof__(self) -> int:
        return self.slopes.nbytes + self.known.nbytes


@dataclass(frozen=True)
class Scan:
    """What some columns answer. A column's pull is the size of its product with the slopes."""

    strongest: float  # the greatest pull
    excess: float  # the sum of squares of the pulls' excess over the threshold
    columns: Indices  # the best that are not yet known
    pulls: Floats

    def __sizeof__(self) -> int:
        return self.columns.nbytes + self.pulls.nbytes


class Block:
    """Columns that are checked once, and then stay on their worker for the whole fit."""

    def __init__(self, chunk: Any, first: int, shape: tuple[int, int]) -> None:
        name = f"The block from column {first}"
        if hasattr(chunk, "to_scipy_sparse"):  # an array of the package `sparse`
            chunk = chunk.to_scipy_sparse()
        if np.shape(chunk) != shape:
            raise ValueError(f"{name} has the shape {np.shape(chunk)}, but X declares {shape}")
        try:
            self.matrix = as_matrix(chunk)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
        self.first = first

    def __sizeof__(self) -> int:
        return self.matrix.nbytes


def scan(block: Block, query: Query) -> Scan:
    products = block.matrix.scan(query.slopes)
    if not np.isfinite(products).all():
        column = block.first + np.isfinite(products).argmin()
        raise ValueError(f"column {column}: its values are too large to fit; rescale it")
    pulls = products if query.positive else np.abs(products, out=products)
    near = np.flatnonzero(pulls > _NEAR * query.threshold)
    excess = np.maximum(pulls[near] - query.threshold, 0)
    new = near[~np.isin(near + block.first, query.known)]
    whole = Scan(float(pulls.max()), float(excess @ excess), new + block.first, pulls[new])
    return merge([whole], query.count)


def merge(scans: list[Scan], count: int) -> Scan:
    columns = np.concatenate([scan.columns for scan in scans])
    pulls = np.concatenate([scan.pulls for scan in scans])
    best = np.argpartition(-pulls, count)[:count] if len(pulls) > count else slice(None)
    strongest = max(scan.strongest for scan in scans)
    return Scan(strongest, sum(scan.excess for scan in scans), columns[best], pulls[best])


def take(block: Block, columns: Indices) -> Any:
    taken = sparse.csc_array(block.matrix.data[:, columns - block.first], dtype=np.float64)
    if taken.nnz < 2**31:
        taken.indices = taken.indices.astype(np.int32, copy=False)
        taken.indptr = taken.indptr.astype(np.int32, copy=False)
    return taken


def partial_prediction(chunk: Any, index: Indices, value: Floats, block_info: Any) -> Floats:
    """Return what one chunk adds to the prediction, as a column."""
    first, end = block_info[0]["array-location"][1]
    inside = (first <= index) & (index < end)
    coef = np.zeros(end - first)
    coef[index[inside] - first] = value[inside]
    if 0 in chunk.shape:
        return np.zeros((chunk.shape[0], 1))
    return np.asarray(Block(chunk, first, chunk.shape).matrix.data @ coef).reshape(-1, 1)
