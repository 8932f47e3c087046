"""Lasso and ElasticNet for a matrix that is spread, by columns, over a Dask cluster."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import column_or_1d
from sklearn.utils.validation import check_is_fitted, validate_data

try:
    from dask.array.core import Array
    from distributed import Client, get_client
except ImportError as error:
    raise ImportError("lariat.dask needs lariat-lasso installed with its extra [dask]") from error

from . import _blocks, _rounds
from ._base import Regressor
from ._cluster import RemoteMatrix
from ._inputs import as_response, as_weights
from ._parameters import check_parameters
from ._problem import MAX_EPOCHS, coefficients
from ._solve import warn_if_short
from ._types import Data

__all__ = ["ElasticNet", "Lasso"]

_LARGEST_RESPONSE = 1e100  # the library's own limit


@dataclass(eq=False, repr=False)
class ElasticNet(Regressor):
    """`lariat.ElasticNet` on the current `distributed.Client`.

    The blocks of X stay on the workers, which scan them once a round. Only their best
    columns come to this process, which solves for those. The duality gap covers all columns.

    Parameters
    ----------
    alpha, l1_ratio, fit_intercept, positive, tol, n_jobs
        As in `lariat.ElasticNet`, but `alpha` and `l1_ratio` must be above 0.
        `n_jobs` limits the threads of this process, and not the workers.
    max_iter : int
        The limit on epochs, over all rounds.

    Attributes
    ----------
    coef_, sparse_coef_, intercept_, dual_gap_, n_iter_, n_features_in_
        As in `lariat.ElasticNet`.
    n_rounds_ : int
        How many times the workers scanned X.
    """

    alpha: float = 1.0
    _: KW_ONLY
    l1_ratio: float = 0.5
    fit_intercept: bool = True
    positive: bool = False
    tol: float = 1e-6
    max_iter: int | None = MAX_EPOCHS
    n_jobs: int | None = None

    def fit(self, X: Array, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit a Dask array that is chunked by columns. The vectors may be NumPy's or Dask's."""
        check_parameters(type(self).__name__, self.get_params(deep=False))
        if self.alpha * self.l1_ratio == 0:
            raise ValueError(
                "alpha and l1_ratio must be above 0: with no L1 penalty, every column of X "
                "would come to this process"
            )
        _check_shape(X)
        if len(X.chunks[0]) > 1:
            raise ValueError(
                f"X has {len(X.chunks[0])} chunks of rows, but each block must hold whole columns. "
                f"Use X.rechunk({{0: -1, 1: {-(-X.shape[1] // X.npartitions)}}}, method='tasks')."
            )
        client = _current_client()
        validate_data(self, X, y, skip_check_array=True)
        objective = self._objective(_local(y), _local(sample_weight), int(X.shape[0]))
        max_epochs = int(self.max_iter or MAX_EPOCHS)
        model, self.n_rounds_ = _rounds.fit(
            RemoteMatrix(client, X), objective, self.tol, max_epochs, self.n_jobs
        )
        (self.coef_,) = coefficients([model], self.n_features_in_)
        self.intercept_, self.dual_gap_, self.n_iter_ = model.intercept, model.gap, model.epochs
        warn_if_short([model])
        return self

    def predict(self, X: Array | Data) -> Any:
        """Return the fitted values: a lazy Dask vector for a Dask array, however it is chunked."""
        if not isinstance(X, Array):
            return super().predict(X)
        check_is_fitted(self)
        _check_shape(X)
        validate_data(self, X, skip_check_array=True, reset=False)
        index = np.flatnonzero(self.coef_)
        parts = X.map_blocks(
            _blocks.partial_prediction,
            index=index,
            value=self.coef_[index],
            chunks=(X.chunks[0], (1,) * len(X.chunks[1])),
            meta=np.empty((0, 0)),
        )
        return parts.sum(axis=1) + self.intercept_

    def _objective(self, y: Any, sample_weight: Any, rows: int) -> _rounds.Objective:
        response = as_response(column_or_1d(y, warn=True), rows)
        if np.abs(response).max() > _LARGEST_RESPONSE:
            raise ValueError(f"y must be at most {_LARGEST_RESPONSE} in size; rescale it")
        weights = as_weights(sample_weight, rows)
        weights = np.ones(rows) if weights is None else weights / weights.max()
        return _rounds.Objective(
            response,
            weights / weights.sum(),
            float(self.alpha),
            float(self.l1_ratio),
            self.fit_intercept,
            self.positive,
        )


@dataclass(eq=False, repr=False)
class Lasso(ElasticNet):
    """`lariat.Lasso` on the current `distributed.Client`: `ElasticNet` with an `l1_ratio` of 1."""

    l1_ratio: float = field(default=1.0, init=False)


def _check_shape(X: Any) -> None:
    if not isinstance(X, Array):
        raise TypeError(
            f"X must be a Dask array, not {type(X).__name__}. "
            "For a matrix in memory, use the estimator of the same name in lariat."
        )
    if np.isnan(X.shape).any():
        raise ValueError("X has chunks of unknown size. Call X.compute_chunk_sizes() first.")
    if X.ndim != 2 or 0 in X.shape:
        raise ValueError(f"X must have rows and columns, but its shape is {X.shape}")


def _current_client() -> Client:
    try:
        client: Client = get_client()
    except ValueError:
        raise ValueError(
            "lariat.dask needs a cluster. Create a distributed.Client first."
        ) from None
    return client


def _local(vector: Any) -> Any:
    return vector.compute() if isinstance(vector, Array) else vector
