"""What the estimators have in common. They are dataclasses, whose fields are their parameters."""

from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.extmath import safe_sparse_dot
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _pickling
from ._conventions import MAX_ITER, SCIKIT_LEARN, Conventions
from ._inputs import as_matrix, as_weights, with_starts
from ._matrix import Matrix, check_structure
from ._parameters import Rule, check_parameters, make_problem
from ._problem import Problem
from ._types import Data, Floats, Seed


class LinearModel(BaseEstimator):  # type: ignore[misc]
    coef_: Floats
    n_features_in_: int

    def __getstate__(self) -> dict[str, Any]:
        return _pickling.to_state(self.__dict__)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Parameters that an older pickle lacks are found on the class, with their defaults.
        self.__dict__.update(_pickling.from_state(state))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "coef_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        return tags

    def _decision(self, X: Data) -> Floats:
        """Never enters Go, so a forked child serves a fitted model with no helper."""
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
class Estimator(LinearModel):
    """A model that is fitted in this process."""

    fit_intercept: bool = True
    max_iter: int | None = MAX_ITER
    random_state: Seed = None
    penalty_factors: ArrayLike | None = None
    lower: ArrayLike | None = None
    upper: ArrayLike | None = None
    standardize: bool = False
    solver: str = "auto"
    n_jobs: int | None = None
    verbose: bool | int = 0

    _conventions: ClassVar[Conventions] = SCIKIT_LEARN

    def _parameters(self) -> dict[str, Any]:
        """Unlike get_params, this holds those that a subclass's own __init__ leaves out."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def _own_rules(self) -> dict[str, Rule]:
        return {}

    def _training_matrix(self, X: Data, y: ArrayLike) -> Matrix:
        """Begin a fit: check the parameters and X, and note its features."""
        check_parameters(type(self).__name__, self._parameters(), **self._own_rules())
        matrix = as_matrix(X, self)
        validate_data(self, X, y, skip_check_array=True)
        return matrix

    def _problem(self, matrix: Matrix, y: Floats, sample_weight: ArrayLike | None) -> Problem:
        weights = as_weights(sample_weight, matrix.rows)
        return make_problem(self._parameters(), self._conventions, matrix, y, weights)

    def _warm(self, problems: list[Problem], warm_start: bool) -> list[Problem]:
        previous = getattr(self, "coef_", None) if warm_start else None
        return with_starts(problems, previous, "The warm start")
