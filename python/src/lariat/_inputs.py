"""Checks the data of a fit, with the errors that scikit-learn gives."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.utils import check_array, column_or_1d

from ._matrix import VALUE_TYPES, Matrix
from ._problem import Problem
from ._types import Data, Floats


def as_matrix(X: Data, estimator: object = None) -> Matrix:
    # Go checks the entries, and SciPy's change of dtype would sort the caller's matrix in place.
    return Matrix(
        check_array(
            X,
            accept_sparse=True,
            dtype=None if sparse.issparse(X) else VALUE_TYPES,
            ensure_all_finite=False,
            estimator=estimator,
            input_name="X",
        )
    )


def check_rows(length: int, rows: int) -> None:
    if length != rows:
        raise ValueError(
            f"Found input variables with inconsistent numbers of samples: {[rows, length]}"
        )


def as_response(y: ArrayLike, rows: int) -> Floats:
    """Return y with one or two dimensions, as it came."""
    response: Floats = check_array(y, dtype=np.float64, order="F", ensure_2d=False, input_name="y")
    check_rows(len(response), rows)
    return response


def as_vector(y: ArrayLike, rows: int) -> Floats:
    """Return one response. A column is taken with a warning."""
    return as_response(column_or_1d(y, warn=True), rows)


def targets(y: Floats) -> list[Floats]:
    return [y] if y.ndim == 1 else list(y.T)


def as_offsets(offsets: ArrayLike | None, rows: int) -> Floats | None:
    if offsets is None:
        return None
    if np.shape(offsets) != (rows,):
        raise ValueError(f"offsets must have the shape {(rows,)}, not {np.shape(offsets)}")
    vector: Floats = check_array(offsets, dtype=np.float64, ensure_2d=False, input_name="offsets")
    return vector


def as_weights(sample_weight: ArrayLike | None, rows: int) -> Floats | None:
    weights = as_shares(sample_weight, rows)
    if weights is not None and not weights.any():
        raise ValueError("Sample weights must contain at least one non-zero number.")
    return weights


def as_shares(sample_weight: ArrayLike | None, rows: int) -> Floats | None:
    """Return the weights of some of the rows, which may all be zero."""
    if sample_weight is None:
        return None
    if isinstance(sample_weight, Real):
        sample_weight = np.full(rows, sample_weight)
    weights: Floats = check_array(
        sample_weight,
        dtype=np.float64,
        order="C",
        ensure_2d=False,
        ensure_non_negative=True,
        input_name="sample_weight",
    )
    if weights.shape != (rows,):
        raise ValueError(f"sample_weight.shape == {weights.shape}, expected {(rows,)}!")
    return weights


def with_starts(problems: list[Problem], coef: Any, name: str) -> list[Problem]:
    """Give the problems the rows of coef, if there is one, to start from."""
    if coef is None:
        return problems
    rows = np.atleast_2d(coef.toarray() if sparse.issparse(coef) else coef)
    shape = len(problems) * problems[0].outputs, problems[0].matrix.cols
    if rows.shape != shape:
        raise ValueError(f"{name} has the shape {rows.shape}, but this fit needs {shape}")
    starts = np.split(check_array(rows, dtype=np.float64, input_name=name), len(problems))
    return [replace(problem, start=start) for problem, start in zip(problems, starts, strict=True)]
