"""Lasso and ElasticNet."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.metadata_routing import UNUSED

from ._base import Regressor, SharedParameters
from ._inputs import as_response, as_starts, as_weights, targets
from ._parameters import check_parameters, make_problem
from ._solve import Model, Problem, coefficients, fit_targets, warn_if_short
from ._types import Data, Floats


@dataclass(kw_only=True, eq=False, repr=False)
class SquaredLoss(Regressor, SharedParameters):
    """A regressor that fits one model for each column of y."""

    positive: bool = False
    # These two have no effect, and exist so that code for scikit-learn runs.
    copy_X: bool = True
    selection: str = "cyclic"

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags

    def _problems(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None) -> list[Problem]:
        matrix = self._training_matrix(X, y)
        columns = targets(as_response(y, matrix.rows))
        weights = as_weights(sample_weight, matrix.rows)
        problem = make_problem(self.get_params(deep=False), matrix, columns[0], weights)
        return [replace(problem, y=column) for column in columns]

    def _keep(self, models: Sequence[Model]) -> None:
        self.coef_ = per_target(coefficients(models, self.n_features_in_))
        self.intercept_: float | Floats = per_target([model.intercept for model in models])
        self.dual_gap_: float | Floats = per_target([model.gap for model in models])
        epochs = [model.epochs for model in models]
        self.n_iter_: int | list[int] = epochs[0] if len(models) == 1 else epochs


def per_target(values: Any) -> Any:
    """Stack one value for each target, or return a lone target's own."""
    return np.asarray(values)[0] if len(values) == 1 else np.asarray(values)


@dataclass(eq=False, repr=False)
class ElasticNet(SquaredLoss):
    """Least squares with L1 and L2 penalties, as in scikit-learn.

    Minimises ``‖y − Xw − b‖² / 2n + alpha · Σ pⱼ (l1_ratio·|wⱼ| + (1 − l1_ratio)/2 · wⱼ²)``.

    Parameters
    ----------
    alpha, l1_ratio, fit_intercept, positive, warm_start, random_state
        As in scikit-learn.
    tol : float
        Stop when the duality gap is at most `tol` times the objective.
    max_iter : int
        The limit on epochs, each one pass's worth of steps.
    penalty_factors : float or array of shape (n_features,)
        The factors p: 0 leaves a coefficient unpenalised, and `inf` excludes it.
    lower, upper : float or array of shape (n_features,)
        Bounds on the coefficients.
    solver : str
        One of Lariat's algorithms, such as "auto", "cd" or "apcg-adaptive".
    n_jobs : int
        The limit on threads. None uses every core. It changes no result.
    precompute, copy_X, selection
        Accepted, with no effect.

    Attributes
    ----------
    coef_, sparse_coef_, intercept_, n_iter_, n_features_in_, feature_names_in_
        As in scikit-learn.
    dual_gap_ : float or array of shape (n_targets,)
        A bound on how far the objective is above its minimum.
    """

    alpha: float = 1.0
    _: KW_ONLY
    l1_ratio: float = 0.5
    tol: float = 1e-6
    warm_start: bool = False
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
        check_parameters(type(self).__name__, self.get_params(deep=False))
        problems = self._problems(X, y, sample_weight)
        previous = getattr(self, "coef_", None) if self.warm_start else None
        starts = as_starts(previous, len(problems), self.n_features_in_, "The warm start")
        models = fit_targets(
            [
                replace(problem, lambdas=self.alpha, l1_ratio=self.l1_ratio, start=start)
                for problem, start in zip(problems, starts, strict=True)
            ],
            self.n_jobs,
        )
        self._keep(models)
        if np.asarray(y).ndim == 2:
            self.intercept_ = np.atleast_1d(self.intercept_)
        warn_if_short(models)
        return self


@dataclass(eq=False, repr=False)
class Lasso(ElasticNet):
    """Least squares with an L1 penalty, as in scikit-learn.

    Minimises ``‖y − Xw − b‖² / 2n + alpha · Σ pⱼ|wⱼ|``. It is `ElasticNet` with an
    `l1_ratio` of 1, and has its other parameters and attributes.
    """

    l1_ratio: float = field(default=1.0, init=False)
