"""Lasso and ElasticNet."""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.metadata_routing import UNUSED

from ._base import Regressor
from ._inputs import as_response, as_vector, targets
from ._path import enet_path
from ._problem import Problem
from ._responses import OneAlpha, ResponseModel
from ._types import Data


@dataclass(kw_only=True, eq=False, repr=False)
class SquaredLoss(Regressor, ResponseModel):
    """A regressor that fits one model for each column of y."""

    positive: bool = False
    # These two have no effect, and exist so that code for scikit-learn runs.
    copy_X: bool = True
    selection: str = "cyclic"

    path = staticmethod(enet_path)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = self._takes_several()
        return tags

    def _takes_several(self) -> bool:
        return True

    def _problems(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None) -> list[Problem]:
        matrix = self._training_matrix(X, y)
        response = as_response(y, matrix.rows)
        if not self._takes_several():
            if response.size > matrix.rows:
                raise ValueError(
                    f"{type(self).__name__} takes one response, but y has {response.shape[1]}. "
                    "The MultiTask estimators take several."
                )
            response = as_vector(response, matrix.rows)
        columns = targets(response)
        problem = self._problem(matrix, columns[0], sample_weight)
        return [replace(problem, y=column) for column in columns]


@dataclass(kw_only=True, eq=False, repr=False)
class ElasticNet(SquaredLoss, OneAlpha):
    """Least squares with L1 and L2 penalties, as in scikit-learn.

    Minimises ``‖y − Xw − b‖² / 2n + alpha · Σ pⱼ (l1_ratio·|wⱼ| + (1 − l1_ratio)/2 · wⱼ²)``.

    Parameters
    ----------
    alpha, l1_ratio, fit_intercept, positive, warm_start, random_state
        As in scikit-learn.
    tol : float
        Stop when the duality gap is at most `tol` times the objective.
    max_iter : int
        Limits the epochs, each one pass's worth of steps: to its square in
        `lariat.linear_model`, and to itself in `lariat`. `n_iter_` is in the same units.
    penalty_factors : float or array of shape (n_features,)
        The factors p: 0 leaves a coefficient unpenalised, and `inf` excludes it.
    lower, upper : float or array of shape (n_features,)
        Bounds on the coefficients.
    standardize : bool
        Penalise as if each feature had unit deviation. `coef_` keeps the features' own units.
    solver : str
        One of Lariat's algorithms, such as "auto", "cd" or "apcg-adaptive". The estimators of
        groups, several responses, and Poisson, Huber and Cox loss lack it.
    n_jobs : int
        The limit on threads. None uses every core. It changes no result.
    verbose : int
        1 prints progress to standard error about once a second, and 2 at every certificate.
    precompute, copy_X, selection
        Accepted, with no effect.

    Attributes
    ----------
    coef_, sparse_coef_, intercept_, n_iter_, n_features_in_, feature_names_in_
        As in scikit-learn.
    dual_gap_ : float or array of shape (n_targets,)
        A bound on how far the objective is above its minimum.
    """

    l1_ratio: float = 0.5
    precompute: bool | ArrayLike = False

    __metadata_request__fit: ClassVar[dict[str, str]] = {"check_input": UNUSED}

    def fit(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        check_input: bool = True,
    ) -> Self:
        """Fit one model for each column of y. The input is checked whatever `check_input` is."""
        self._fit(self._problems(X, y, sample_weight))
        if np.asarray(y).ndim == 2:
            self.intercept_ = np.atleast_1d(self.intercept_)
        return self


@dataclass(eq=False, repr=False)
class Lasso(ElasticNet):
    """Least squares with an L1 penalty, as in scikit-learn.

    Minimises ``‖y − Xw − b‖² / 2n + alpha · Σ pⱼ|wⱼ|``. It is `ElasticNet` with an
    `l1_ratio` of 1, and has its other parameters and attributes.
    """

    l1_ratio: float = field(default=1.0, init=False)
