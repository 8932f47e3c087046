"""HuberLasso and HuberLassoCV."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import r2_score

from ._base import Regressor
from ._family import Family, FamilyFit, FamilySearch
from ._problem import Model, Problem
from ._solve import fit_each
from ._types import Data, Floats


@dataclass(kw_only=True, eq=False, repr=False)
class _Huber(Regressor, Family):
    huber_delta: float | None = None

    def _with_loss(self, problem: Problem) -> Problem:
        return replace(problem, loss="huber", huber_delta=float(self.huber_delta or 0))

    def _keep(self, problem: Problem, models: Sequence[Model]) -> None:
        super()._keep(problem, models)
        self.huber_delta_ = models[0].huber_delta

    def predict(self, X: Data, offsets: ArrayLike | None = None) -> Floats:
        """Return the fitted value for each row of X."""
        return self._linear(X, offsets)

    def score(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offsets: ArrayLike | None = None,
    ) -> float:
        """Return R²."""
        return float(r2_score(y, self.predict(X, offsets), sample_weight=sample_weight))


@dataclass(kw_only=True, eq=False, repr=False)
class HuberLasso(_Huber, FamilyFit):
    """Penalised regression that resists outliers in y.

    A residual r costs ``r²/2`` up to δ, and ``δ·(|r| − δ/2)`` beyond. The penalty, and the other
    parameters and attributes, are those of `ElasticNet`, with an `l1_ratio` of 1 by default.

    Parameters
    ----------
    huber_delta : float
        δ. None is 1.345 robust deviations of y less the offsets. `huber_delta_` is the one used.
    """


@dataclass(kw_only=True, eq=False, repr=False)
class HuberLassoCV(_Huber, FamilySearch):
    """`HuberLasso` with its penalty chosen as in `ElasticNetCV`.

    `loss_path_`, the mean held-out Huber loss, takes the place of `mse_path_`.
    """

    def _with_loss(self, problem: Problem) -> Problem:
        """The folds share the δ of all rows, which a model with no features reports."""
        problem = super()._with_loss(problem)
        excluded = np.full(problem.matrix.cols, np.inf)
        null = replace(problem, lambdas=1, penalty_factors=excluded, lower=None, upper=None)
        (model,) = fit_each([replace(null, verbose=0)], self.n_jobs)
        return replace(problem, huber_delta=model.huber_delta)
