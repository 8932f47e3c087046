"""What the estimators have in common. They are dataclasses, whose fields are their parameters."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.extmath import safe_sparse_dot
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _pickling
from ._inputs import as_matrix
from ._matrix import Matrix, check_structure
from ._solve import MAX_EPOCHS
from ._types import Data, Floats, Seed


class LinearModel(BaseEstimator):  # type: ignore[misc]
    coef_: Floats
    n_features_in_: int

    def __getstate__(self) -> dict[str, Any]:
        return _pickling.to_state(self.__dict__)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Some estimators were pickled before they had n_jobs.
        self.__dict__.update({"n_jobs": None} | _pickling.from_state(state))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "coef_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _training_matrix(self, X: Data, y: ArrayLike) -> Matrix:
        matrix = as_matrix(X, self)
        validate_data(self, X, y, skip_check_array=True)
        return matrix

    def _decision(self, X: Data) -> Floats:
        """Never enters Go, so a forked child can serve a fitted model."""
        check_is_fitted(self)
        check_structure(X)
        X = validate_data(self, X, accept_sparse=["csr", "csc", "coo"], reset=False)
        decision: Floats = safe_sparse_dot(X, self.coef_.T, dense_output=True) + self.intercept_
        return decision


class Regressor(RegressorMixin, LinearModel):  # type: ignore[misc]
    def predict(self, X: Data) -> Floats:
        """Return the fitted value for each row of X."""
        return self._decision(X)

    @property
    def sparse_coef_(self) -> Any:
        """`coef_` as a CSR matrix, with one row for each target."""
        return sparse.csr_matrix(np.atleast_2d(self.coef_))


@dataclass(kw_only=True, eq=False, repr=False)
class SharedParameters:
    fit_intercept: bool = True
    max_iter: int | None = MAX_EPOCHS
    random_state: Seed = None
    penalty_factors: ArrayLike | None = None
    lower: ArrayLike | None = None
    upper: ArrayLike | None = None
    solver: str = "auto"
    n_jobs: int | None = None
