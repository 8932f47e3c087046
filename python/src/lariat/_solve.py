"""Solves problems in Go, and warns of those that stop short."""

import ctypes
import inspect
import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from sklearn.exceptions import ConvergenceWarning

from . import _threads
from ._fitting import fit
from ._helper import where_go_runs
from ._problem import Model, Problem
from ._request import Request
from ._types import Floats

T = TypeVar("T")

# So many fits spend more on passes over rows than one conversion costs.
_MANY_FITS = 4


def fit_paths(problems: Sequence[Problem], n_jobs: int | None = None) -> list[list[Model]]:
    """Return, for each problem, one model for each of its lambdas that the path reaches."""
    return _run(fit, problems, n_jobs)


def fit_each(problems: Sequence[Problem], n_jobs: int | None = None) -> list[Model]:
    """Return the model of each problem, which has one lambda."""
    return [model for (model,) in fit_paths(problems, n_jobs)]


def fit_targets(problems: Sequence[Problem], n_jobs: int | None) -> list[Model]:
    """Like fit_each, for problems on one matrix. The library cannot see how many there are."""
    if len(problems) >= _MANY_FITS:
        matrix = problems[0].matrix.by_columns()
        problems = [replace(problem, matrix=matrix) for problem in problems]
    return fit_each(problems, n_jobs)


def lambda_maxima(problems: Sequence[Problem], n_jobs: int | None = None) -> list[float]:
    return _run(_lambda_max, problems, n_jobs)


def grid_ends(problems: Sequence[Problem], n_jobs: int | None = None) -> list[Floats]:
    """Return, for each problem, the first and last lambda of the library's own grid."""
    return _run(_grid_ends, problems, n_jobs)


def _run(job: _threads.Job[Problem, T], problems: Sequence[Problem], n_jobs: int | None) -> list[T]:
    return where_go_runs(_threads.run, job, problems, _threads.thread_count(n_jobs))


def _lambda_max(problem: Problem, threads: int, cancel: ctypes.c_int) -> float:
    return Request(problem, threads, cancel).lambda_max()


def _grid_ends(problem: Problem, threads: int, cancel: ctypes.c_int) -> Floats:
    return Request(problem, threads, cancel).grid_ends()


def warn_if_short(models: Iterable[Model]) -> None:
    short = [model for model in models if model.status != "converged"]
    if any(model.status == "separable" for model in short):
        warn(
            "Objective did not converge. It has no minimum, since features with no penalty "
            "separate the data. A slight penalty was added to keep the coefficients finite, so "
            "their size is arbitrary. Penalise the features to choose it.",
            ConvergenceWarning,
        )
    short = [model for model in short if model.status != "separable"]
    if not short:
        return
    last = short[-1]
    cause = "reached max_iter" if last.status == "max_epochs" else "stalled on rounding"
    remedy = "max_iter or tol" if last.status == "max_epochs" else "tol"
    subject = "The fit" if len(short) == 1 else f"{len(short)} fits stopped short, and the last"
    state = "" if math.isnan(last.objective) else f", with objective {last.objective:.6g}"
    state += "" if math.isnan(last.gap) else f" and duality gap {last.gap:.3g}"
    message = f"Objective did not converge. {subject} {cause}{state}. Increase {remedy}."
    warn(message, ConvergenceWarning)


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
