"""What the Dask estimators have in common: taking the data, and predicting from it lazily."""

from functools import partial
from typing import Any

import numpy as np
from dask.array.core import Array
from dask.base import is_dask_collection
from dask.delayed import delayed
from numpy.typing import NDArray
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _blocks, _chunks
from ._base import LinearModel
from ._cluster import current_client
from ._labels import check_several
from ._types import Floats


class RemoteModel(LinearModel):
    intercept_: Any

    def _table(self, X: Any, y: Any, sample_weight: Any) -> _chunks.Table:
        """Begin a fit: line up the data, and note its features."""
        table = training_table(X, y, sample_weight)
        validate_data(self, _header(X, table.X.shape[1]), y, skip_check_array=True)
        return table

    def _check_features(self, X: Any) -> None:
        check_is_fitted(self)
        _chunks.check_matrix(X)
        validate_data(self, _header(X, self.n_features_in_), skip_check_array=True, reset=False)

    def _decision(self, X: Any) -> Any:
        """Return a vector, which is lazy if X is."""
        if not is_dask_collection(X):
            return super()._decision(X).ravel()
        self._check_features(X)
        return self._lazy_decision(_chunks.as_array(X))

    def _lazy_decision(self, X: Any) -> Any:
        if np.isnan(X.shape[1]):
            X = _chunks.whole_rows(X, self.n_features_in_)
        coef = np.ravel(self.coef_)
        index = np.flatnonzero(coef)
        parts = X.map_blocks(
            partial(
                _blocks.partial_prediction,
                index=index,
                value=coef[index],
                edges=[*_chunks.firsts(X.chunks[1]), len(coef)],
            ),
            chunks=(X.chunks[0], (1,) * len(X.chunks[1])),
            meta=np.empty((0, 0)),
        )
        return parts.sum(axis=1) + np.ravel(self.intercept_)[0]

    def _scored(self, X: Any, y: Any, sample_weight: Any) -> tuple[_chunks.Table, Any]:
        """Return the vectors and the decisions in like chunks. Only a frame is held whole."""
        self._check_features(X)
        if isinstance(X, Array):
            table = _chunks.table(self._lazy_decision(X)[:, None], y, sample_weight)
            return table, table.X[:, 0]
        table = _chunks.table(X, y, sample_weight)
        return table, self._lazy_decision(table.X)


def training_table(X: Any, y: Any, sample_weight: Any) -> _chunks.Table:
    if is_dask_collection(X):
        current_client()  # or else the data would be loaded here
    return _chunks.table(X, y, sample_weight)


def _header(X: Any, cols: int) -> Any:
    """Return a stand-in with X's features, whose number is cols if X does not know it."""
    if hasattr(X, "columns"):
        return X._meta
    return np.empty((0, cols if np.isnan(X.shape[-1]) else X.shape[-1]))


def class_totals(table: _chunks.Table) -> tuple[NDArray[Any], Floats]:
    """Return the two labels, and the weight of each."""
    heights = table.X.chunks[0]
    chunks = zip(table.y, table.weights, _chunks.firsts(heights), heights, strict=True)
    tasks = [delayed(_blocks.class_totals)(*chunk) for *chunk, height in chunks if height]
    found = _chunks.computed(*tasks)
    labels, totals = map(np.concatenate, zip(*found, strict=True))
    labels, codes = np.unique(labels, return_inverse=True)
    check_several(labels)
    if len(labels) > 2:
        raise ValueError(
            f"lariat.dask fits two classes, but y has more: {labels[:3].tolist()}. "
            "Fit one against the rest for each."
        )
    return labels, np.bincount(codes, totals).astype(float)
