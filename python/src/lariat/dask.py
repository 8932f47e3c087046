"""Lariat's models for a matrix that is spread, by rows or by columns, over a Dask cluster."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import ClassifierMixin

try:
    import distributed  # noqa: F401
    from dask.base import is_dask_collection
except ImportError as error:
    raise ImportError("lariat.dask needs lariat-lasso installed with its extra [dask]") from error

from . import _blocks, _remote_scores, _rounds
from ._base import Regressor
from ._cluster import RemoteMatrix
from ._grid import DEFAULT_COUNT, DEFAULT_EPS, is_automatic
from ._labels import class_weights
from ._logistic import l1_ratios_of, likeliest, log_probabilities
from ._parameters import RATIO_OR_NONE, check_parameters
from ._problem import MAX_EPOCHS, coefficients, intercepts
from ._remote_model import RemoteModel, class_totals, training_table
from ._solve import warn_if_short
from ._types import Floats

__all__ = ["ElasticNet", "Lasso", "LogisticRegression", "lasso_path"]


@dataclass(eq=False, repr=False)
class ElasticNet(RemoteModel, Regressor):
    """`lariat.ElasticNet` on the current `distributed.Client`.

    X stays on the workers, which read it once a round. The duality gap covers all of it.

    Parameters
    ----------
    alpha, l1_ratio, fit_intercept, positive, tol, n_jobs
        As in `lariat.ElasticNet`, but `alpha` must be above 0, and so must `l1_ratio` if X is
        chunked by columns. `n_jobs` limits the threads of this process, and not the workers.
    max_iter : int
        The limit on epochs, over all rounds.

    Attributes
    ----------
    coef_, sparse_coef_, intercept_, dual_gap_, n_iter_, n_features_in_, feature_names_in_
        As in `lariat.ElasticNet`.
    n_rounds_ : int
        How many times the workers read X.
    """

    alpha: float = 1.0
    _: KW_ONLY
    l1_ratio: float = 0.5
    fit_intercept: bool = True
    positive: bool = False
    tol: float = 1e-6
    max_iter: int | None = MAX_EPOCHS
    n_jobs: int | None = None

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Fit a Dask array or DataFrame. The vectors may be NumPy's, pandas' or Dask's."""
        check_parameters(type(self).__name__, self.get_params(deep=False))
        job = _rounds.new_job(vars(self), [self.alpha], self.l1_ratio)
        outcome = _rounds.fit(RemoteMatrix(self._table(X, y, sample_weight)), job)
        (model,), self.n_rounds_ = outcome.models, outcome.rounds
        (self.coef_,) = coefficients([model], self.n_features_in_)
        self.intercept_, self.dual_gap_, self.n_iter_ = model.intercept, model.gap, model.epochs
        warn_if_short([model])
        return self

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Return R², which is summed where the rows lie."""
        if not is_dask_collection(X):
            return float(super().score(X, y, sample_weight))
        return _remote_scores.r2(*self._scored(X, y, sample_weight))


@dataclass(eq=False, repr=False)
class Lasso(ElasticNet):
    """`lariat.Lasso` on the current `distributed.Client`: `ElasticNet` with an `l1_ratio` of 1."""

    l1_ratio: float = field(default=1.0, init=False)


@dataclass(eq=False, repr=False)
class LogisticRegression(ClassifierMixin, RemoteModel):  # type: ignore[misc]
    """`lariat.LogisticRegression` for two classes, on the current `distributed.Client`.

    Its predictions for a Dask array or DataFrame are lazy Dask arrays.

    Parameters
    ----------
    penalty, C, l1_ratio, class_weight, fit_intercept, tol, max_iter, n_jobs
        As in `lariat.LogisticRegression`, but there must be a penalty. The default is L2, which
        needs X chunked by rows; give ``l1_ratio=1`` for a sparse model.

    Attributes
    ----------
    classes_, coef_, intercept_, dual_gap_, n_iter_, n_features_in_, feature_names_in_
        As in `lariat.LogisticRegression`.
    n_rounds_ : int
        How many times the workers read X.
    """

    penalty: str | None = "deprecated"
    _: KW_ONLY
    C: float = 1.0
    l1_ratio: float | None = 0.0
    class_weight: Mapping[Any, float] | str | None = None
    fit_intercept: bool = True
    tol: float = 1e-6
    max_iter: int | None = MAX_EPOCHS
    n_jobs: int | None = None

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        """Fit a Dask array or DataFrame. The vectors may be NumPy's, pandas' or Dask's."""
        check_parameters(type(self).__name__, self.get_params(deep=False), l1_ratio=RATIO_OR_NONE)
        (l1_ratio,) = l1_ratios_of(self.penalty, self.l1_ratio)
        job = _rounds.new_job(vars(self), [0 if self.penalty is None else 1 / self.C], l1_ratio)
        table = self._table(X, y, sample_weight)
        labels, totals = class_totals(table)
        classes = _blocks.Classes(
            labels, class_weights(self.class_weight, labels, np.arange(2), totals)
        )
        if not (weighed := totals * classes.weights).all():
            raise ValueError(f"The class {labels.tolist()[weighed.argmin()]!r} has no weight")
        remote = RemoteMatrix(table, classes)
        del table  # the blocks hold all that is still needed
        outcome = _rounds.fit(
            remote, replace(job, loss="logistic", lambdas=[1 / self.C / weighed.sum()])
        )
        (model,), self.n_rounds_, self.classes_ = outcome.models, outcome.rounds, labels
        self.coef_, self.intercept_ = coefficients([model], remote.cols), intercepts([model])
        self.dual_gap_, self.n_iter_ = np.array([model.gap]), np.array([model.epochs])
        warn_if_short([model])
        return self

    def decision_function(self, X: Any) -> Any:
        """Return the log-odds of the second class."""
        return self._decision(X)

    def predict(self, X: Any) -> Any:
        """Return the likelier class for each row of X."""
        return self._classify(self._decision(X))

    def predict_log_proba(self, X: Any) -> Any:
        """Return the logarithm of `predict_proba`."""
        decision = self._decision(X)
        if not is_dask_collection(decision):
            return log_probabilities(decision)
        chunks, meta = (*decision.chunks, (len(self.classes_),)), np.empty((0, 0))
        return decision.map_blocks(log_probabilities, new_axis=1, chunks=chunks, meta=meta)

    def predict_proba(self, X: Any) -> Any:
        """Return each class's probability."""
        return np.exp(self.predict_log_proba(X))

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """Return the accuracy, which is summed where the rows lie."""
        if not is_dask_collection(X):
            return float(super().score(X, y, sample_weight))
        table, decision = self._scored(X, y, sample_weight)
        return _remote_scores.accuracy(table, self._classify(decision))

    def _classify(self, decision: Any) -> Any:
        choose: Callable[[Floats], Any] = partial(likeliest, self.classes_)
        if not is_dask_collection(decision):
            return choose(decision)
        return decision.map_blocks(choose, meta=self.classes_[:0])


def lasso_path(
    X: Any,
    y: Any,
    *,
    eps: float = DEFAULT_EPS,
    alphas: int | ArrayLike | None = None,
    positive: bool = False,
    sample_weight: Any = None,
    fit_intercept: bool = False,
    tol: float = 1e-4,
    max_iter: int | None = MAX_EPOCHS,
    n_jobs: int | None = None,
    return_n_iter: bool = False,
) -> tuple[Any, ...]:
    """`lariat.lasso_path` for one response, on the current `distributed.Client`.

    One round certifies up to 16 alphas, which must all be above 0.

    Returns
    -------
    alphas : array of shape (n_alphas,), falling
    coefs : array of shape (n_features, n_alphas)
    dual_gaps : array of shape (n_alphas,)
    n_iters : list of int, if `return_n_iter`
    intercepts : array of shape (n_alphas,), if `fit_intercept`
    """
    options = dict(locals())
    check_parameters("lasso_path", options)
    relative = is_automatic(alphas)
    grid = np.geomspace(1, eps, options["alphas"] or DEFAULT_COUNT) if relative else alphas
    job = replace(_rounds.new_job(options, grid, 1), relative=relative)
    remote = RemoteMatrix(training_table(X, y, sample_weight))
    outcome = _rounds.fit(remote, job)
    models = outcome.models
    warn_if_short(models)
    gaps = np.array([model.gap for model in models])
    result: list[Any] = [np.array(outcome.lambdas), coefficients(models, remote.cols).T, gaps]
    if return_n_iter:
        result.append([model.epochs for model in models])
    if fit_intercept:
        result.append(intercepts(models))
    return tuple(result)
