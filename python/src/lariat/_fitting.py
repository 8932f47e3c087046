"""One problem's models, with the cases that the library has no single answer for."""

import ctypes
import math
from dataclasses import replace

import numpy as np

from ._library import SeparableError
from ._problem import Model, Problem, coefficients
from ._request import Request
from ._types import Floats

# The lambda that gives separable data a minimiser. It leaves a loss of about 1e-6 on classes a
# standard deviation apart, which is near where scikit-learn's solvers give up.
_SLIGHT_PENALTY = 1e-8
# The most coefficients for which a gap with no penalty is worth its factorisation, as in Relax.
_LARGEST_CERTIFIED = 500


def fit(problem: Problem, threads: int, cancel: ctypes.c_int) -> list[Model]:
    lambdas = np.ravel(problem.lambdas)
    if problem.max_epochs == 0:
        return [_starting_point(problem)] * len(lambdas)
    try:
        models = Request(_certifiable(problem), threads, cancel).fit()
    except SeparableError:
        if not problem.finite_if_separable or problem.max_features:
            raise
        if len(lambdas) > 1:
            return [fit(replace(problem, lambdas=value), threads, cancel)[0] for value in lambdas]
        (model,) = Request(_slightly_penalised(problem, lambdas[0]), threads, cancel).fit()
        models = [replace(model, gap=math.nan, status="separable")]
    if problem.loss == "multinomial" and problem.lower is None and problem.upper is None:
        return [_centred(problem, *pair) for pair in zip(models, lambdas, strict=False)]
    return models


def _starting_point(problem: Problem) -> Model:
    value = np.zeros(0) if problem.start is None else np.ravel(problem.start)
    intercept = np.zeros(problem.outputs) if problem.outputs > 1 else 0.0
    return Model(np.arange(len(value)), value, intercept, math.nan, math.nan, 0, "max_epochs")


def _factors(problem: Problem) -> Floats:
    given = problem.penalty_factors
    return np.ones(problem.matrix.cols) if given is None else given


def _with_factor(problem: Problem, factor: float) -> Problem:
    """Give one factor to all the features that are in the model. A bad one stays, to be refused."""
    factors = _factors(problem)
    usable = np.isfinite(factors) & (factors >= 0)
    return replace(problem, penalty_factors=np.where(usable, factor, factors))


def _certifiable(problem: Problem) -> Problem:
    """State a lambda of zero as factors of zero, for which the library has a gap."""
    small = problem.matrix.cols * problem.outputs <= _LARGEST_CERTIFIED
    single = np.ravel(problem.lambdas).tolist() == [0] and not problem.criterion
    if problem.gap_without_penalty and small and single and problem.solver == "auto":
        return replace(_with_factor(problem, 0), lambdas=1.0)
    return problem


def _slightly_penalised(problem: Problem, lambda_: float) -> Problem:
    if lambda_ == 0:
        ridge = replace(problem, lambdas=_SLIGHT_PENALTY, l1_ratio=0.0, standardize=True)
        return _with_factor(ridge, 1)
    factors = _factors(problem)
    return replace(problem, penalty_factors=np.where(factors, factors, _SLIGHT_PENALTY / lambda_))


def _centred(problem: Problem, model: Model, lambda_: float) -> Model:
    """Make each feature that has no L1 term sum to zero over the classes, as in scikit-learn.

    That changes no probability, and can only lower the penalty, so the gap still holds.
    """
    smooth = (_factors(problem) == 0) | (lambda_ * problem.l1_ratio == 0)
    if not smooth.any():
        return model
    coef = coefficients([model], problem.matrix.cols)
    coef -= coef.mean(axis=0) * smooth
    index = np.flatnonzero(coef)
    return replace(model, index=index, value=coef.ravel()[index])
