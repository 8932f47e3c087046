"""LassoIC."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ._base import Regressor
from ._grid import DEFAULT_COUNT, DEFAULT_EPS, SUPPORT_TOL, alpha_grid, limited_paths
from ._responses import ResponseModel
from ._solve import warn_if_short
from ._types import Data, Floats


@dataclass(eq=False, repr=False, kw_only=True)
class LassoIC(Regressor, ResponseModel):
    """`Lasso` with alpha chosen by an information criterion: one path, and no folds.

    Parameters
    ----------
    criterion : "aic", "bic" or "ebic"
        A feature costs 2, log n, or log n + log d, beside −2 times the log-likelihood.
    noise_variance : float
        None estimates it from the fit of all features with no penalty. If that leaves no
        residual, each model takes its own mean squared error, and the path ends at n/2 features.
    eps, alphas, max_features
        As in `ElasticNetCV`. `ElasticNet` describes the other parameters.

    Attributes
    ----------
    alpha_, alphas_, criterion_, degrees_of_freedom_
        The choice, the grid, and the last two along it, beside the attributes of `Lasso`.
    noise_variance_ : float or None
        The one that the models share, if they do.
    """

    criterion: str = field(default="bic", kw_only=False)
    noise_variance: float | None = None
    eps: float = DEFAULT_EPS
    alphas: int | ArrayLike | None = DEFAULT_COUNT
    max_features: int | None = None
    positive: bool = False
    tol: float = SUPPORT_TOL

    def fit(self, X: Data, y: ArrayLike) -> Self:
        """Fit the path, and keep the first model with the least criterion."""
        (problem,) = self._problems(X, y, None)
        grid = alpha_grid([problem], self.alphas, self.eps, self.n_jobs)
        variance = float(self.noise_variance or 0)
        scored = replace(problem, lambdas=grid, criterion=self.criterion, noise_variance=variance)
        (path,) = limited_paths([scored], self.max_features, self.n_jobs)

        self.alphas_: Floats = grid[: len(path)]
        self.criterion_: Floats = np.array([model.criterion for model in path])
        self.degrees_of_freedom_: Floats = np.array([model.degrees_of_freedom for model in path])
        best = int(self.criterion_.argmin())
        self.alpha_ = float(grid[best])
        variance = path[best].noise_variance
        self.noise_variance_ = None if np.isnan(variance) else variance
        self._keep(problem, [path[best]])
        warn_if_short(path)
        return self
