"""LassoCV and ElasticNetCV."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from ._path import lasso_path
from ._regression import SquaredLoss
from ._search import SquaredSearch


@dataclass(kw_only=True, eq=False, repr=False)
class ElasticNetCV(SquaredLoss, SquaredSearch):
    """`ElasticNet` with alpha and `l1_ratio` chosen by cross-validation, as in scikit-learn.

    Only `lariat.ElasticNetCV` takes a 2-D y: each column makes its own choice, and the attributes
    gain a first axis.

    Parameters
    ----------
    l1_ratio, eps, alphas, cv
        As in scikit-learn. `ElasticNet` describes the parameters not listed here.
        For an `l1_ratio` of 0 the grid falls from a nearly null model to a negligible
        penalty. Any `eps` but the default ends it at `eps` times its first alpha instead.
    rule : "min" or "1se"
        Take the least mean error, or at its L1 ratio the greatest alpha within one standard
        error of it.
    max_features : int
        End the grid before a fit to all rows has more features than this.

    Attributes
    ----------
    alpha_, l1_ratio_, alphas_, mse_path_
        As in scikit-learn, beside those of `ElasticNet`.
    """

    l1_ratio: float | ArrayLike = 0.5
    precompute: bool | str | ArrayLike = "auto"

    def _takes_several(self) -> bool:
        return not self._conventions.multi_task


@dataclass(kw_only=True, eq=False, repr=False)
class LassoCV(ElasticNetCV):
    """`Lasso` with alpha chosen by cross-validation, as in scikit-learn.

    It is `ElasticNetCV` with an `l1_ratio` of 1, and has its other parameters and attributes.
    """

    l1_ratio: float = field(default=1.0, init=False)

    path = staticmethod(lasso_path)
