"""The tasks that check chunks where they lie, and that predict from them."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.utils import assert_all_finite, check_array, column_or_1d
from sklearn.utils.multiclass import check_classification_targets

from ._inputs import as_matrix, as_shares, as_vector
from ._matrix import Matrix
from ._split import Block
from ._types import Floats, Indices


@dataclass(frozen=True)
class Classes:
    labels: NDArray[Any]  # two, in order
    weights: Floats


def values(frame: Any, columns: Any) -> Any:
    """Return a DataFrame's numbers, which stay sparse if all its columns are."""
    if not frame.columns.equals(columns):  # Dask lets each file keep its own order
        if set(frame.columns) != set(columns):
            raise ValueError(
                f"A partition has the columns {list(frame.columns)}, but X declares {list(columns)}"
            )
        frame = frame[columns]
    if 0 in frame.shape:
        return np.empty(frame.shape)
    return check_array(
        frame, accept_sparse=True, dtype=(np.float64, np.float32), ensure_all_finite=False
    )


def joined(chunks: Sequence[Any]) -> Any:
    """Put chunks side by side."""
    chunks = [_in_scipy(chunk) for chunk in chunks]
    if len(chunks) == 1:
        return chunks[0]
    if any(map(sparse.issparse, chunks)):
        return sparse.hstack([sparse.csc_array(chunk) for chunk in chunks], format="csc")
    return np.hstack(chunks)


def spliced(chunks: Sequence[Any], spans: Sequence[slice]) -> NDArray[Any]:
    slices = [np.asarray(chunk)[span] for chunk, span in zip(chunks, spans, strict=True)]
    return np.concatenate(slices) if slices else np.empty(0)


def responses(
    y: NDArray[Any], sample_weight: Any, classes: Classes | None, first: int = 0
) -> tuple[Floats, Floats | None]:
    """Return y and the weights as the library takes them."""
    with _naming(f"The block from row {first}"):
        weights = as_shares(sample_weight, len(y))
        if classes is None:
            return as_vector(y, len(y)), weights
        second = column_or_1d(y) == classes.labels[1]
        if (classes.weights != 1).any():
            weights = classes.weights[second * 1] * (1 if weights is None else weights)
        return 2.0 * second - 1, weights


def as_labels(y: NDArray[Any]) -> NDArray[Any]:
    labels: NDArray[Any] = column_or_1d(y, warn=True)
    try:
        assert_all_finite(labels, input_name="y")
    except TypeError:  # pandas' NA is neither equal nor unequal to itself
        raise ValueError("Input y contains a missing value.") from None
    return labels


def class_totals(y: NDArray[Any], sample_weight: Any, first: int) -> tuple[NDArray[Any], Floats]:
    """Return the labels that occur, up to one too many, and the weight of each."""
    with _naming(f"The block from row {first}"):
        y = as_labels(y)
        check_classification_targets(y)
        labels, codes = np.unique(y, return_inverse=True)
        return labels[:3], np.bincount(codes, as_shares(sample_weight, len(y)))[:3].astype(float)


def row_block(
    chunk: Any, first: int, shape: tuple[int, int], y: Any, weights: Any, classes: Classes | None
) -> Block | None:
    matrix = _matrix(chunk, f"The block from row {first}", shape)
    return None if matrix is None else Block(matrix, *responses(y, weights, classes, first))


def column_block(chunk: Any, first: int, shape: tuple[int, int]) -> Block | None:
    matrix = _matrix(chunk, f"The block from column {first}", shape)
    return None if matrix is None else Block(matrix, first=first)


def partial_prediction(
    chunk: Any, index: Indices, value: Floats, edges: Sequence[int], block_id: tuple[int, int]
) -> Floats:
    """Return what one chunk adds to the prediction, as a column."""
    first, end = edges[block_id[1] : block_id[1] + 2]
    inside = (first <= index) & (index < end)
    coef = np.zeros(end - first)
    coef[index[inside] - first] = value[inside]
    matrix = _matrix(chunk, f"The chunk {block_id} of X", (chunk.shape[0], end - first))
    if matrix is None:
        return np.zeros((chunk.shape[0], 1))
    return np.asarray(matrix.data @ coef).reshape(-1, 1)


def _matrix(chunk: Any, name: str, shape: tuple[int, int]) -> Matrix | None:
    """Return None for an empty chunk."""
    if np.shape(chunk) != shape:
        raise ValueError(f"{name} has the shape {np.shape(chunk)}, but X declares {shape}")
    with _naming(name):
        return None if 0 in shape else as_matrix(_in_scipy(chunk))


def _in_scipy(chunk: Any) -> Any:
    """Convert an array of the package `sparse`."""
    return chunk.to_scipy_sparse() if hasattr(chunk, "to_scipy_sparse") else chunk


@contextlib.contextmanager
def _naming(place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None
