"""The grid of alphas, and lasso_path."""

from dataclasses import replace
from numbers import Integral
from typing import Any, Literal, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import as_matrix, as_response, as_starts, as_weights, targets
from ._parameters import check_parameters, make_problem
from ._solve import (
    MAX_EPOCHS,
    Problem,
    coefficients,
    fit_paths,
    grid_ends,
    lambda_maxima,
    warn_if_short,
)
from ._types import Data, Floats, Seed

DEFAULT_EPS = 1e-3


def is_automatic(alphas: Any) -> bool:
    return alphas is None or isinstance(alphas, Integral)


def alpha_grid(problems: list[Problem], alphas: Any, eps: float, n_jobs: int | None) -> Floats:
    """Return a falling grid that serves all the problems, which have one L1 ratio."""
    if not is_automatic(alphas):
        return np.sort(np.asarray(alphas, dtype=np.float64))[::-1]
    count = int(alphas or 100)
    first, last = _ends(problems, eps, n_jobs)
    if first == 0:
        return np.full(count, np.finfo(np.float64).resolution)
    return np.geomspace(first, last, count)


def _ends(problems: list[Problem], eps: float, n_jobs: int | None) -> tuple[float, float]:
    """Return scikit-learn's ends of the grid, or for ridge, where it has none, the library's."""
    if problems[0].l1_ratio > 0:
        first = max(lambda_maxima(problems, n_jobs))
        return first, first * eps
    ends = np.array(grid_ends(problems, n_jobs))
    return ends.max(), ends.min() if eps == DEFAULT_EPS else ends.max() * eps


class _Options(TypedDict, total=False):
    eps: float
    alphas: int | ArrayLike | None
    n_alphas: int | None
    coef_init: ArrayLike | None
    positive: bool
    sample_weight: ArrayLike | None
    tol: float
    max_iter: int | None
    random_state: Seed
    penalty_factors: ArrayLike | None
    lower: ArrayLike | None
    upper: ArrayLike | None
    solver: str
    n_jobs: int | None
    precompute: bool | str | ArrayLike
    Xy: ArrayLike | None
    copy_X: bool
    verbose: bool | int
    selection: str
    check_input: bool


@overload
def lasso_path(
    X: Data, y: ArrayLike, *, return_n_iter: Literal[False] = False, **options: Unpack[_Options]
) -> tuple[Floats, Floats, Floats]: ...
@overload
def lasso_path(
    X: Data, y: ArrayLike, *, return_n_iter: Literal[True], **options: Unpack[_Options]
) -> tuple[Floats, Floats, Floats, list[int]]: ...
def lasso_path(
    X: Data,
    y: ArrayLike,
    *,
    return_n_iter: bool = False,
    eps: float = DEFAULT_EPS,
    alphas: int | ArrayLike | None = None,
    n_alphas: int | None = None,
    coef_init: ArrayLike | None = None,
    positive: bool = False,
    sample_weight: ArrayLike | None = None,
    tol: float = 1e-4,
    max_iter: int | None = MAX_EPOCHS,
    random_state: Seed = None,
    penalty_factors: ArrayLike | None = None,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    solver: str = "auto",
    n_jobs: int | None = None,
    precompute: bool | str | ArrayLike = "auto",
    Xy: ArrayLike | None = None,
    copy_X: bool = True,
    verbose: bool | int = False,
    selection: str = "cyclic",
    check_input: bool = True,
) -> tuple[Floats, Floats, Floats] | tuple[Floats, Floats, Floats, list[int]]:
    """Fit a Lasso with no intercept at each alpha of a grid, as in scikit-learn.

    `alphas` is the grid, or a count (100) of values from the greatest useful alpha down to
    `eps` times it. The options from `precompute` on have no effect, and `ElasticNet`
    describes the rest. Each column of a 2-D y has its own model, on the same grid.

    Returns
    -------
    alphas : array of shape (n_alphas,), falling
    coefs : array of shape (n_features, n_alphas) or (n_targets, n_features, n_alphas)
    dual_gaps : array of shape (n_alphas,), summed over the targets
    n_iters : list of int, the most that any target took, if `return_n_iter`
    """
    parameters = dict(locals())
    check_parameters("lasso_path", parameters)
    matrix = as_matrix(X)
    response = as_response(y, matrix.rows)
    columns = targets(response)
    problem = make_problem(parameters, matrix, columns[0], as_weights(sample_weight, matrix.rows))
    starts = as_starts(coef_init, len(columns), matrix.cols, "coef_init")
    problems = [replace(problem, y=y, start=x) for y, x in zip(columns, starts, strict=True)]
    grid = alpha_grid(problems, n_alphas if alphas is None else alphas, eps, n_jobs)
    paths = fit_paths([replace(problem, lambdas=grid) for problem in problems], n_jobs)

    models = [model for path in paths for model in path]
    warn_if_short(models)
    coefs = coefficients(models, matrix.cols).reshape(*response.shape[1:], len(grid), -1)
    gaps = np.sum([[model.gap for model in path] for path in paths], axis=0)
    result = grid, coefs.swapaxes(-1, -2), gaps
    if return_n_iter:
        return *result, [max(model.epochs for model in step) for step in zip(*paths, strict=True)]
    return result
