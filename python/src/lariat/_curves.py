"""The curves that PathDisplay draws for an estimator."""

import copy
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from ._criteria import LassoIC
from ._folds import standard_errors
from ._grid import alpha_grid, limited_paths
from ._logistic import LogisticLoss, l1_ratios_of
from ._logistic_cv import LogisticRegressionCV
from ._parameters import check_parameters
from ._problem import coefficients
from ._responses import ResponseModel
from ._search import AlphaSearch
from ._solve import warn_if_short
from ._types import Data, Floats


@dataclass(frozen=True)
class Curves:
    """The parameters of a PathDisplay."""

    penalties: Floats
    values: Floats
    errors: Floats | None = None
    labels: list[str] | None = None
    chosen: float | None = None
    xlabel: str = "alpha"
    ylabel: str = "Coefficient"


def coefficient_path(
    estimator: Any, X: Data, y: ArrayLike, alphas: Any, eps: float, fit_params: dict[str, Any]
) -> Curves:
    if not isinstance(estimator, LogisticLoss | ResponseModel):
        raise TypeError(f"PathDisplay takes Lariat's estimators, and not {type(estimator)}")
    check_parameters("from_estimator", dict(alphas=alphas, eps=eps))
    model, given = copy.copy(estimator), {"sample_weight": None} | fit_params
    if isinstance(model, LogisticLoss):
        data = model._label(X, y, **given)
        problems = [data.weigh(problem, 1.0) for problem in data.problems]
    else:
        problems = model._problems(X, y, **given)
    mixes = [replace(problem, l1_ratio=_l1_ratio(model), name="path") for problem in problems]
    grid = alpha_grid(mixes, alphas, eps, model.n_jobs)
    limit = getattr(model, "max_features", None)
    paths = limited_paths([replace(mix, lambdas=grid) for mix in mixes], limit, model.n_jobs)
    steps = min(map(len, paths))
    warn_if_short(chain(*paths))

    features = model.n_features_in_
    values = np.hstack([coefficients(p[:steps], features).reshape(steps, -1) for p in paths]).T
    names = list(getattr(model, "feature_names_in_", [f"x{j}" for j in range(features)]))
    if len(values) > features:
        outputs = (
            data.classes if isinstance(model, LogisticLoss) else range(len(values) // features)
        )
        names = [f"{name} ({output})" for output in outputs for name in names]
    curves = Curves(grid[:steps], values, labels=names, chosen=_chosen(model))
    if isinstance(model, LogisticLoss):  # the problems hold the lambda of C = 1
        return replace(curves, penalties=np.divide(problems[0].lambdas, grid[:steps]), xlabel="C")
    return curves


def _l1_ratio(model: Any) -> float:
    ratios = getattr(model, "l1_ratio", getattr(model, "l1_ratios", 1.0))
    if isinstance(model, LogisticLoss):
        ratios = l1_ratios_of(model.penalty, ratios)
    ratios = np.unique(getattr(model, "l1_ratio_", ratios))
    if len(ratios) > 1:
        raise ValueError(f"A path has one L1 ratio, but the estimator has {ratios.tolist()}")
    return float(ratios[0])


def _chosen(model: Any) -> float | None:
    choices = np.unique(getattr(model, "alpha_", getattr(model, "C_", [])))
    return float(choices[0]) if len(choices) == 1 else None


def cv_curves(model: Any) -> Curves:
    if not isinstance(model, LassoIC | LogisticRegressionCV | AlphaSearch):
        raise TypeError(f"from_cv takes Lariat's CV estimators and LassoIC, and not {type(model)}")
    check_is_fitted(model)
    chosen = _chosen(model)
    if isinstance(model, LassoIC):
        return Curves(
            model.alphas_, model.criterion_, chosen=chosen, ylabel=model.criterion.upper()
        )
    if isinstance(model, LogisticRegressionCV):
        ratios, penalties, scores = model.l1_ratios_, model.Cs_, _classifier_scores(model)
        name = model.scoring or "accuracy"
        xlabel, ylabel = "C", name if isinstance(name, str) else "Score"
    else:
        squared = hasattr(model, "mse_path_")
        xlabel, ylabel = "alpha", "Mean squared error" if squared else "Held-out loss"
        ratios, steps = np.ravel(model.l1_ratio), model.alphas_.shape[-1]
        shape = np.size(model.alpha_), len(ratios), steps
        penalties = np.broadcast_to(model.alphas_.reshape(shape[0], -1, steps), shape)
        scores = (model.mse_path_ if squared else model.loss_path_).reshape(*shape, -1)
    labels = [
        f"l1_ratio={ratio:g}" + (f", output {k}" if len(scores) > 1 else "")
        for k in range(len(scores))
        for ratio in ratios
    ]
    means, errors = scores.mean(axis=-1), standard_errors(scores)
    return Curves(penalties, means, errors, labels, chosen, xlabel, ylabel)


def _classifier_scores(model: LogisticRegressionCV) -> Floats:
    """Return the scores by problem, ratio, C and fold."""
    sizes = len(model.Cs_), len(model.l1_ratios_)
    if isinstance(model.scores_, dict):
        scores = np.array(list(model.scores_.values()))[: len(model.n_iter_)]
        return scores.reshape(len(scores), -1, *sizes).transpose(0, 3, 2, 1)
    return np.reshape(model.scores_, (len(model.scores_), *sizes[::-1], -1)).transpose(3, 1, 2, 0)
