"""The grid of alphas, and where max_features ends it."""

from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from ._problem import Model, Problem
from ._solve import fit_paths, grid_ends, lambda_maxima
from ._types import Floats

DEFAULT_EPS = 1e-3
DEFAULT_COUNT = 100
# The library's own tolerance where supports matter: a looser path may hold a column too early.
SUPPORT_TOL = 5e-8


def is_automatic(alphas: Any) -> bool:
    return alphas is None or isinstance(alphas, Integral)


def alpha_grid(problems: list[Problem], alphas: Any, eps: float, n_jobs: int | None) -> Floats:
    """Return a falling grid that serves all the problems, which have one L1 ratio."""
    if not is_automatic(alphas):
        return np.sort(np.asarray(alphas, dtype=np.float64))[::-1]
    count = int(alphas or DEFAULT_COUNT)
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


def limited_paths(
    problems: list[Problem], max_features: int | None, n_jobs: int | None
) -> list[list[Model]]:
    """Return each problem's path, up to the first model with too many features."""
    if max_features is not None:
        problems = [
            replace(problem, max_features=int(max_features), tol=min(problem.tol, SUPPORT_TOL))
            for problem in problems
        ]
    return fit_paths(problems, n_jobs)
