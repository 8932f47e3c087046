"""Checks the estimators' parameters, and turns the ones they share into a Problem."""

import math
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
from sklearn.utils import check_random_state

from ._conventions import Conventions
from ._matrix import Matrix
from ._problem import Problem
from ._types import Floats

_FOREIGN_SOLVERS = {"lbfgs", "liblinear", "newton-cg", "newton-cholesky", "sag"}

_Test = Callable[[Any], bool]
Rule = tuple[str, _Test]


class ParameterError(ValueError, TypeError):
    """Is both, as scikit-learn's error for a bad parameter is."""


def _real(ok: _Test) -> _Test:
    return lambda value: isinstance(value, Real) and ok(value)


def _count(value: Any) -> bool:
    return isinstance(value, Integral) and int(value) >= 1


def _list_of(ok: _Test) -> _Test:
    def test(values: Any) -> bool:
        items = np.asarray(values, dtype=object)
        return items.ndim == 1 and items.size > 0 and all(map(ok, items))

    return test


def _one_of(*choices: str | None) -> Rule:
    return f"one of {choices}", lambda v: isinstance(v, str | None) and v in choices


_size = _real(lambda v: 0 <= v < math.inf)
_above_zero = _real(lambda v: v > 0)
_ratio = _real(lambda v: 0 <= v <= 1)
_flag: Rule = "True or False", lambda v: isinstance(v, bool | np.bool_)
_count_or_none: Rule = "None or an integer, at least 1", lambda v: v is None or _count(v)
_scale_or_none: Rule = (
    "None or a finite number above 0",
    lambda v: v is None or (_size(v) and v > 0),
)

RULES: dict[str, Rule] = {
    "alpha": ("a finite number, at least 0", _size),
    "alphas": (
        "a count, or a list of finite numbers that are at least 0",
        lambda v: v is None or _count(v) or _list_of(_size)(v),
    ),
    "C": ("a number above 0", _above_zero),
    "class_weight": (
        "a dict, 'balanced' or None",
        lambda v: isinstance(v, dict | None) or (isinstance(v, str) and v == "balanced"),
    ),
    "criterion": _one_of("aic", "bic", "ebic"),
    "Cs": (
        "a count, or a list of numbers above 0",
        lambda v: _count(v) or _list_of(_above_zero)(v),
    ),
    "eps": ("a finite number above 0", _real(lambda v: 0 < v < math.inf)),
    "fit_intercept": _flag,
    "huber_delta": _scale_or_none,
    "l1_ratio": ("a number from 0 to 1", _ratio),
    "l1_ratios": ("None or a list of numbers from 0 to 1", lambda v: v is None or RATIOS[1](v)),
    "max_features": _count_or_none,
    "max_iter": _count_or_none,
    "n_alphas": _count_or_none,
    "n_jobs": (
        "None or an integer other than 0",
        lambda v: isinstance(v, Integral | None) and v != 0,
    ),
    "noise_variance": _scale_or_none,
    "penalty": _one_of("l1", "l2", "elasticnet", None, "deprecated"),
    "positive": _flag,
    "refit": _flag,
    "rule": _one_of("min", "1se"),
    "scoring": ("a name, a callable or None", lambda v: isinstance(v, str | None) or callable(v)),
    "selection": _one_of("cyclic", "random"),
    "solver": ("a solver's name", lambda v: isinstance(v, str) and v.isprintable()),
    "standardize": _flag,
    "ties": _one_of("breslow", "efron"),
    "tol": ("a finite number, at least 0", _size),
    "use_legacy_attributes": _flag,
    "verbose": ("True, False or an integer", lambda v: isinstance(v, Integral | np.bool_ | None)),
    "warm_start": _flag,
    "within": ("a number from 0 to 1", _ratio),
}
RATIOS: Rule = "one or more numbers from 0 to 1", lambda v: _ratio(v) or _list_of(_ratio)(v)
RATIO_OR_NONE: Rule = "None or a number from 0 to 1", lambda v: v is None or _ratio(v)
ZERO_OR_MORE: Rule = (
    "None or an integer, at least 0",
    lambda v: v is None or (isinstance(v, Integral) and int(v) >= 0),
)


def check_parameters(owner: str, parameters: Mapping[str, Any], **own_rules: Rule) -> None:
    for name, (wanted, ok) in (RULES | own_rules).items():
        if name in parameters and not ok(parameters[name]):
            raise ParameterError(
                f"The {name!r} parameter of {owner} must be {wanted}. "
                f"Got {parameters[name]!r} instead."
            )


def make_problem(
    parameters: Mapping[str, Any],
    conventions: Conventions,
    matrix: Matrix,
    y: Floats,
    weights: Floats | None,
) -> Problem:
    """Return a Lasso with no lambda yet. The library checks the values of the vectors."""
    lower = _per_feature(parameters, "lower", matrix.cols)
    if parameters.get("positive"):
        lower = np.zeros(matrix.cols) if lower is None else np.maximum(lower, 0)
    solver, state = parameters["solver"], parameters["random_state"]
    if solver in _FOREIGN_SOLVERS or (solver == "saga" and conventions.saga_is_auto):
        solver = "auto"
    responses = 1 if y.ndim == 1 else y.shape[1]
    if responses > 1 and parameters.get("positive"):
        raise ParameterError("positive=True takes one response, and not a multi-task y")
    return Problem(
        matrix,
        y,
        weights=weights,
        fit_intercept=parameters.get("fit_intercept", False),
        penalty_factors=_per_feature(parameters, "penalty_factors", matrix.cols),
        lower=lower,
        upper=_per_feature(parameters, "upper", matrix.cols),
        solver=solver,
        tol=parameters["tol"],
        max_epochs=conventions.epochs(parameters["max_iter"]),
        seed=0 if state is None else int(check_random_state(state).randint(2**31 - 1)),
        outputs=responses,
        joint=responses > 1,
        standardize=bool(parameters["standardize"]),
        finite_if_separable=conventions.finite_if_separable,
        gap_without_penalty=conventions.gap_without_penalty,
        verbose=int(parameters["verbose"] or 0),
    )


def _per_feature(parameters: Mapping[str, Any], name: str, features: int) -> Floats | None:
    if parameters.get(name) is None:
        return None
    values = np.asarray(parameters[name])
    if values.dtype.kind not in "biuf" or values.shape not in ((), (features,)):
        raise ParameterError(
            f"{name} must be a number, or one for each of the {features} features. "
            f"Got {values.dtype} of the shape {values.shape} instead."
        )
    return np.ascontiguousarray(np.broadcast_to(values, features), dtype=np.float64)
