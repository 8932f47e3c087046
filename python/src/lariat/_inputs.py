"""Checks the data of a fit, with the errors that scikit-learn gives."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.utils import check_array

from ._matrix import VALUE_TYPES, Matrix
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


def check_rows(y: Any, rows: int) -> None:
    if len(y) != rows:
        raise ValueError(
            f"Found input variables with inconsistent numbers of samples: {[rows, len(y)]}"
        )


def as_response(y: ArrayLike, rows: int) -> Floats:
    """Return y with one or two dimensions, as it came."""
    response: Floats = check_array(y, dtype=np.float64, order="F", ensure_2d=False, input_name="y")
    check_rows(response, rows)
    return response


def targets(y: Floats) -> list[Floats]:
    return [y] if y.ndim == 1 else list(y.T)


def as_weights(sample_weight: ArrayLike | None, rows: int) -> Floats | None:
    if sample_weight is None:
        return None
    if isinstance(sample_weight, Real):
        sample_weight = np.full(rows, sample_weight)
    weights: Floats = check_array(
        sample_weight,
        dtype=np.float64,
        ensure_2d=False,
        ensure_non_negative=True,
        input_name="sample_weight",
    )
    if weights.shape != (rows,):
        raise ValueError(f"sample_weight.shape == {weights.shape}, expected {(rows,)}!")
    if not weights.any():
        raise ValueError("Sample weights must contain at least one non-zero number.")
    return weights


def as_starts(coef: Any, models: int, features: int, name: str) -> list[Floats | None]:
    """Return a starting point for each model."""
    if coef is None:
        return [None] * models
    rows = np.atleast_2d(coef.toarray() if sparse.issparse(coef) else coef)
    if rows.shape != (models, features):
        raise ValueError(
            f"{name} has the shape {rows.shape}, but this fit needs {(models, features)}"
        )
    return list(check_array(rows, dtype=np.float64, input_name=name))
