"""Hands NumPy and SciPy matrices to Go, with as few passes and copies as their layout allows."""

import ctypes
import weakref
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy import sparse

from . import _library
from ._library import Layout

MAX_SIDE = 2**31 - 1
# The types that Go reads as they are. Any other becomes the first.
VALUE_TYPES = np.float64, np.float32


class Matrix:
    """A matrix that Go has checked. `data` is the same matrix, as CSC, CSR or a dense array."""

    def __init__(self, X: Any) -> None:
        if X.ndim != 2 or max(X.shape) > MAX_SIDE:
            raise ValueError(f"X must have 2 sides of at most {MAX_SIDE}, not the shape {X.shape}")
        self.rows: int = X.shape[0]
        self.cols: int = X.shape[1]
        if not sparse.issparse(X):
            by_rows = X.flags.c_contiguous and not X.flags.f_contiguous
            dtype = X.dtype if X.dtype in VALUE_TYPES else np.float64
            self.data: Any = np.require(X, dtype, ["C" if by_rows else "F", "A", "E"])
            self._wrap(by_rows, self.data)
            return
        if X.format in ("csc", "csr"):
            try:
                self._wrap_compressed(X)
                return
            except _library.UnsortedError:
                pass
        self._wrap_compressed(_canonical_copy(X))

    def __reduce__(self) -> tuple[Any, ...]:
        return Matrix, (self.data,)

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self._borrowed if array is not None)

    def by_columns(self) -> "Matrix":
        """Return this matrix if it is stored by columns, and otherwise a copy that is."""
        if not self._by_rows:
            return self
        X = self.data
        return Matrix(_canonical_copy(X) if sparse.issparse(X) else np.asfortranarray(X))

    def _wrap_compressed(self, X: Any) -> None:
        by_rows = X.format == "csr"
        major, minor = X.shape if by_rows else X.shape[::-1]
        entries = _count_entries(X, major)
        indices = X.indices[:entries]
        if indices.dtype != np.int32:
            _check_range(indices, minor)
        dtype = X.dtype if X.dtype in VALUE_TYPES else np.float64
        self.data = X
        self._wrap(
            by_rows,
            contiguous(X.data[:entries], entries, "X.data", dtype),
            contiguous(X.indptr, major + 1, "X.indptr", np.int64),
            contiguous(indices, entries, "X.indices", np.int32),
        )

    def _wrap(
        self, by_rows: bool, values: NDArray[Any], offsets: Any = None, indices: Any = None
    ) -> None:
        self._by_rows = by_rows
        self._borrowed = offsets, indices, values
        self.handle = ctypes.c_size_t()
        if _library.forked():  # the helper wraps a copy, and checks its values
            check_structure(self.data)
            return
        layout = by_rows * Layout.BY_ROWS | (values.dtype == np.float32) * Layout.FLOAT32
        arguments = layout, self.rows, self.cols, values.size, *map(address, self._borrowed)
        try:
            _library.call("lariat_matrix_wrap_layout", *arguments, ctypes.byref(self.handle))
        except _library.UnsortedError:
            raise
        except ValueError as error:
            fault = "is malformed" if np.isfinite(values).all() else "contains NaN or infinity"
            raise ValueError(f"Input X {fault}: {error}") from None
        weakref.finalize(self, _library.load().lariat_matrix_free, self.handle)


def address(array: NDArray[Any] | None) -> int | None:
    return None if array is None else array.ctypes.data


def contiguous(array: Any, length: int, name: str, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Return a vector from which C may read length elements."""
    vector: NDArray[Any] = np.require(array, dtype, ["C", "A", "E"])
    if vector.shape != (length,):
        raise ValueError(f"{name} must have the shape ({length},), not {vector.shape}")
    return vector


def check_structure(X: Any) -> None:
    """Refuse a sparse matrix whose indices would send SciPy's own loops out of bounds."""
    if not sparse.issparse(X) or X.ndim != 2:
        return
    if X.format == "coo":
        _check_range(X.row, X.shape[0])
        _check_range(X.col, X.shape[1])
    elif X.format in ("csc", "csr", "bsr"):
        height, width = X.blocksize if X.format == "bsr" else (1, 1)
        sides = X.shape[0] // height, X.shape[1] // width
        major, minor = sides[::-1] if X.format == "csc" else sides
        _check_range(X.indices[: _count_entries(X, major)], minor)
        if X.indptr[0] != 0 or (X.indptr[1:] < X.indptr[:-1]).any():
            raise ValueError("Input X is malformed: indptr must rise from 0")


def _count_entries(X: Any, major: int) -> int:
    if X.indptr.shape != (major + 1,) or not 0 <= X.indptr[-1] <= min(len(X.indices), len(X.data)):
        raise ValueError("Input X is malformed: indptr does not match its shape and entries")
    return int(X.indptr[-1])


def _check_range(indices: NDArray[Any], side: int) -> None:
    if indices.size and (indices.min() < 0 or indices.max() >= side):
        raise ValueError(f"Input X is malformed: an index is out of range for dimension {side}")


def _canonical_copy(X: Any) -> Any:
    check_structure(X)
    copy = X.tocsc(copy=True)
    # A new object, since SciPy's cached flags may be stale.
    copy = sparse.csc_array((copy.data, copy.indices, copy.indptr), shape=copy.shape)
    copy.sum_duplicates()
    copy.data = copy.data.astype(np.float64, copy=False)
    return copy
