"""Cuts the data of the Dask tests into chunks, and checks their fits with NumPy."""

from itertools import pairwise
from typing import Any
from uuid import uuid4

import dask
import dask.array as da
import numpy as np
from scipy import sparse


def by_rows(X: Any, cuts: Any = (0.1, 0.1, 0.65, 1), convert: Any = sparse.csr_array) -> Any:
    """Cut at some shares of the rows. By default the chunks are uneven, and two are empty."""
    X = sparse.csr_array(X) if sparse.issparse(X) else X
    edges = [int(share * X.shape[0]) for share in (0, *cuts, 1)]
    parts = [X[first:end] for first, end in pairwise(edges)]
    name, meta = f"rows-{uuid4().hex}", np.empty((0, 0))  # da.concatenate drops empty chunks
    graph = {(name, k, 0): (convert, part) for k, part in enumerate(parts)}
    return da.Array(graph, name, (tuple(np.diff(edges).tolist()), (X.shape[1],)), meta=meta)


def spread(X: Any, blocks: int, convert: Any = sparse.csc_array) -> Any:
    parts = [X[:, columns] for columns in np.array_split(np.arange(X.shape[1]), blocks)]
    meta = sparse.csc_array((0, 0))
    chunks = [da.from_delayed(dask.delayed(convert)(p), p.shape, float, meta) for p in parts]
    return da.concatenate(chunks, axis=1)


def alpha_for(X: Any, y: Any, ratio: float) -> float:
    return ratio * np.abs(X.T @ (y - y.mean())).max() / len(y)


def objective_and_gap(model: Any, X: Any, y: Any) -> tuple[float, float]:
    """The textbook Lasso gap. An elastic net is a Lasso with the rows √(n·l2)·I added."""
    n, w = len(y), model.coef_
    l1, l2 = model.alpha * model.l1_ratio, model.alpha * (1 - model.l1_ratio)
    r = y - X @ w - model.intercept_
    squares = r @ r + n * l2 * (w @ w)
    primal = squares / (2 * n) + l1 * np.abs(w).sum()
    s = min(1, n * l1 / np.abs(X.T @ r - n * l2 * w).max())
    return primal, primal - (s * (r @ y) - s * s * squares / 2) / n
