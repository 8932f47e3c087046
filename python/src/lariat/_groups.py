"""GroupLasso and GroupLassoCV."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ._base import Regressor
from ._parameters import ParameterError
from ._problem import Problem
from ._responses import Blockwise, OneAlpha
from ._search import SquaredSearch
from ._types import Data, Indices


@dataclass(kw_only=True, eq=False, repr=False)
class _Grouped(Regressor, Blockwise):
    groups: ArrayLike | None = None
    within: float = 0.0

    def _problems(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None) -> list[Problem]:
        (problem,) = super()._problems(X, y, sample_weight)
        groups = _numbered(self.groups, problem.matrix.cols)
        return [replace(problem, groups=groups, within=self.within)]


def _numbered(groups: ArrayLike | None, features: int) -> Indices:
    labels = np.arange(features) if groups is None else np.asarray(groups)
    if labels.shape != (features,):
        raise ParameterError(
            f"groups must have one label for each of the {features} features. "
            f"Got the shape {labels.shape} instead."
        )
    try:
        if (labels == labels).all():  # NaN is not
            return np.unique(labels, return_inverse=True)[1]
    except TypeError:
        pass
    raise ParameterError("groups must be all numbers or all strings, with none missing")


@dataclass(kw_only=True, eq=False, repr=False)
class GroupLasso(_Grouped, OneAlpha):
    """Least squares in which the features of a group enter the model together.

    It is `ElasticNet`, with a group's L1 term replaced by
    ``within·‖w_g‖₁ + (1 − within)·√size·‖w_g‖₂``, and with an `l1_ratio` of 1 by default.
    It takes no bounds and no `solver`.

    Parameters
    ----------
    groups : array of shape (n_features,)
        A label for each feature, in any order. None puts each in a group of its own.
        `penalty_factors` must agree within a group.
    within : float
        The share of the penalty that falls on the features one by one.
    """

    def fit(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the model."""
        self._fit(self._problems(X, y, sample_weight))
        return self


@dataclass(kw_only=True, eq=False, repr=False)
class GroupLassoCV(_Grouped, SquaredSearch):
    """`GroupLasso` with its penalty chosen as in `ElasticNetCV`, whose attributes it has.

    The parameter `groups` labels the features, and the argument of `fit` labels the rows.
    """
