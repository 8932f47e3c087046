"""LassoCV and ElasticNetCV."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, product
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.model_selection import check_cv

from ._folds import Fold, split
from ._parameters import RATIOS, check_parameters
from ._path import DEFAULT_EPS, alpha_grid, is_automatic
from ._regression import SquaredLoss, per_target
from ._solve import Model, Problem, fit_each, fit_paths, warn_if_short
from ._types import Data, Floats, Indices


@dataclass(frozen=True)
class _Search:
    """The cross-validation of one target."""

    best: Problem
    alphas: Floats  # by l1_ratio and alpha
    errors: Floats  # by l1_ratio, alpha and fold
    short: list[Model]


@dataclass(kw_only=True, eq=False, repr=False)
class ElasticNetCV(SquaredLoss):
    """`ElasticNet` with alpha and `l1_ratio` chosen by cross-validation, as in scikit-learn.

    Each column of a 2-D y makes its own choice, and the attributes gain a first axis.

    Parameters
    ----------
    l1_ratio, eps, alphas, cv
        As in scikit-learn. `ElasticNet` describes the parameters not listed here.
        For an `l1_ratio` of 0 the grid falls from a nearly null model to a negligible
        penalty. Any `eps` but the default ends it at `eps` times its first alpha instead.
    n_jobs : int
        The limit on threads. None uses every core.
    precompute, copy_X, selection, verbose
        Accepted, with no effect.

    Attributes
    ----------
    alpha_, l1_ratio_, alphas_, mse_path_
        As in scikit-learn, beside those of `ElasticNet`.
    """

    l1_ratio: float | ArrayLike = 0.5
    eps: float = DEFAULT_EPS
    alphas: int | ArrayLike | None = 100
    cv: Any = None
    tol: float = 1e-4
    precompute: bool | str | ArrayLike = "auto"
    verbose: bool | int = False

    def fit(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> Self:
        """Choose the penalty, then refit on all rows. `groups` goes to the splitter."""
        check_parameters(type(self).__name__, self.get_params(deep=False), l1_ratio=RATIOS)
        problems = self._problems(X, y, sample_weight)
        folds = split(check_cv(self.cv), problems[0], groups)
        searches = [self._search(problem, folds) for problem in problems]
        models = fit_each([search.best for search in searches], self.n_jobs)

        self._keep(models)
        one_grid = np.size(self.l1_ratio) == 1 or not is_automatic(self.alphas)
        self.alphas_: Floats = per_target([s.alphas[0] if one_grid else s.alphas for s in searches])
        self.mse_path_: Floats = per_target([s.errors.squeeze() for s in searches])
        self.alpha_: float | Floats = per_target([s.best.lambdas for s in searches])
        self.l1_ratio_: float | Floats = per_target([s.best.l1_ratio for s in searches])
        warn_if_short(chain(*(search.short for search in searches), models))
        return self

    def _search(self, problem: Problem, folds: list[Fold]) -> _Search:
        mixes = [replace(problem, l1_ratio=float(ratio)) for ratio in np.ravel(self.l1_ratio)]
        alphas = np.array([alpha_grid([mix], self.alphas, self.eps, self.n_jobs) for mix in mixes])
        cases = list(product(range(len(mixes)), folds))
        paths = fit_paths(
            [replace(mixes[k], lambdas=alphas[k], weights=fold.weights) for k, fold in cases],
            self.n_jobs,
        )
        errors = np.reshape(
            [
                _errors(problem, path, fold.test)
                for path, (_, fold) in zip(paths, cases, strict=True)
            ],
            (len(mixes), len(folds), -1),
        ).swapaxes(1, 2)
        mix, step = np.unravel_index(errors.mean(axis=2).argmin(), alphas.shape)
        short = [model for model in chain(*paths) if model.status != "converged"]
        return _Search(replace(mixes[mix], lambdas=alphas[mix, step]), alphas, errors, short)


@dataclass(kw_only=True, eq=False, repr=False)
class LassoCV(ElasticNetCV):
    """`Lasso` with alpha chosen by cross-validation, as in scikit-learn.

    It is `ElasticNetCV` with an `l1_ratio` of 1, and has its other parameters and attributes.
    """

    l1_ratio: float = field(default=1.0, init=False)


def _errors(problem: Problem, path: Sequence[Model], rows: Indices) -> Floats:
    """Return each model's mean squared error on some rows, reading only the columns in use."""
    used = np.unique(np.concatenate([model.index for model in path]))
    coefs = np.zeros((len(used), len(path)))
    for coef, model in zip(coefs.T, path, strict=True):
        coef[np.searchsorted(used, model.index)] = model.value
    fitted = problem.matrix.data[:, used][rows] @ coefs + [model.intercept for model in path]
    weights = None if problem.weights is None else problem.weights[rows]
    errors: Floats = np.average((fitted - problem.y[rows, None]) ** 2, axis=0, weights=weights)
    return errors
