"""The MultiTask estimators, in which a feature enters all the responses or none."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import as_response
from ._path import lasso_path
from ._problem import Model, Problem
from ._regression import ElasticNet, SquaredLoss
from ._responses import Blockwise
from ._search import SquaredSearch
from ._types import Data


class _Joint(Blockwise):
    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output, tags.target_tags.single_output = True, False
        return tags

    def _problems(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None) -> list[Problem]:
        matrix = self._training_matrix(X, y)
        response = as_response(y, matrix.rows)
        if response.ndim == 1:
            raise ValueError(
                f"{type(self).__name__} needs a 2-D y, with a column for each response. "
                "For a single one, use the estimator without MultiTask in its name."
            )
        return [self._problem(matrix, response, sample_weight)]

    def _keep(self, problem: Problem, models: Sequence[Model]) -> None:
        super()._keep(problem, models)
        self.coef_, self.intercept_ = np.atleast_2d(self.coef_), np.atleast_1d(self.intercept_)


@dataclass(kw_only=True, eq=False, repr=False)
class MultiTaskElasticNet(_Joint, ElasticNet):
    """Least squares for several responses that share their features, as in scikit-learn.

    Minimises ``‖Y − XWᵀ − b‖² / 2n + alpha · Σ pⱼ (l1_ratio·‖wⱼ‖ + (1 − l1_ratio)/2 · ‖wⱼ‖²)``,
    where wⱼ holds the coefficients of feature j. `ElasticNet` describes the parameters and
    attributes, but there are no bounds and no `solver`. `coef_` has the shape
    (n_targets, n_features), and `dual_gap_` is one number.
    """

    positive: bool = field(default=False, init=False)
    precompute: bool = field(default=False, init=False)


@dataclass(kw_only=True, eq=False, repr=False)
class MultiTaskLasso(MultiTaskElasticNet):
    """`MultiTaskElasticNet` with an `l1_ratio` of 1, as in scikit-learn."""

    l1_ratio: float = field(default=1.0, init=False)


@dataclass(kw_only=True, eq=False, repr=False)
class MultiTaskElasticNetCV(_Joint, SquaredLoss, SquaredSearch):
    """`MultiTaskElasticNet` with its penalty chosen as in `ElasticNetCV`, for all responses."""

    l1_ratio: float | ArrayLike = 0.5
    positive: bool = field(default=False, init=False)


@dataclass(kw_only=True, eq=False, repr=False)
class MultiTaskLassoCV(MultiTaskElasticNetCV):
    """`MultiTaskElasticNetCV` with an `l1_ratio` of 1, as in scikit-learn."""

    l1_ratio: float = field(default=1.0, init=False)

    path = staticmethod(lasso_path)
