"""PoissonLasso and PoissonLassoCV."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.metrics import d2_tweedie_score

from ._base import Regressor
from ._family import Family, FamilyFit, FamilySearch
from ._problem import Problem
from ._types import Data, Floats


class _Poisson(Regressor, Family):
    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = True
        return tags

    def _with_loss(self, problem: Problem) -> Problem:
        return replace(problem, loss="poisson")

    def predict(self, X: Data, offsets: ArrayLike | None = None) -> Floats:
        """Return the expected count for each row of X."""
        return np.exp(self._linear(X, offsets))

    def score(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offsets: ArrayLike | None = None,
    ) -> float:
        """Return D², the share of the Poisson deviance about the mean that the model explains."""
        means = self.predict(X, offsets)
        return float(d2_tweedie_score(y, means, sample_weight=sample_weight, power=1))


@dataclass(kw_only=True, eq=False, repr=False)
class PoissonLasso(_Poisson, FamilyFit):
    """Penalised regression of counts, with a log link.

    Minimises half the mean Poisson deviance, plus the penalty of `ElasticNet`, which describes
    the parameters and attributes. `l1_ratio` is 1 by default. For rates, give the logarithm of
    each row's exposure as `offsets`.
    """


@dataclass(kw_only=True, eq=False, repr=False)
class PoissonLassoCV(_Poisson, FamilySearch):
    """`PoissonLasso` with its penalty chosen as in `ElasticNetCV`.

    `loss_path_`, half the mean held-out deviance, takes the place of `mse_path_`.
    """
