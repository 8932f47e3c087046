"""R² and accuracy, from a few sums over each chunk of rows."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dask.delayed import delayed
from numpy.typing import NDArray
from sklearn.metrics import accuracy_score
from sklearn.utils.multiclass import unique_labels

from ._blocks import as_labels
from ._chunks import Table, computed
from ._inputs import as_shares, as_vector
from ._types import Floats


def r2(table: Table, predictions: Any) -> float:
    weights, means, spreads, errors = _sums(_squares, table, predictions)
    mean = means[0] + np.average(means - means[0], weights=weights)  # exact for a constant
    total = spreads.sum() + weights @ (means - mean) ** 2
    return float(1 - errors.sum() / total if total else not errors.any())


def accuracy(table: Table, predictions: Any) -> float:
    weights, right = _sums(_matches, table, predictions)
    return float(right.sum() / weights.sum())


def _sums(task: Callable[..., list[float]], table: Table, predictions: Any) -> Floats:
    """Return a column for each chunk that has any weight."""
    chunks = zip(predictions.to_delayed(), table.y, table.weights, strict=True)
    found = computed(*(delayed(_weighed)(task, *chunk) for chunk in chunks))
    if not any(found):
        raise ValueError("Sample weights must contain at least one non-zero number.")
    return np.transpose([sums for sums in found if sums])


def _weighed(task: Callable[..., list[float]], predicted: Any, y: Any, given: Any) -> list[float]:
    weights = as_shares(1 if given is None else given, len(y)) if len(y) else None
    if weights is None or not weights.any():
        return []
    return [weights.sum(), *task(predicted, y, weights)]


def _squares(predicted: Floats, given: Any, weights: Floats) -> list[float]:
    y = as_vector(given, len(predicted))
    mean = y[0] + np.average(y - y[0], weights=weights)
    return [mean, float(weights @ (y - mean) ** 2), float(weights @ (y - predicted) ** 2)]


def _matches(predicted: NDArray[Any], y: Any, weights: Floats) -> list[float]:
    labels = as_labels(y)
    right = accuracy_score(labels, predicted, normalize=False, sample_weight=weights)
    unique_labels(labels, predicted)  # refuses words beside numbers, as only newer scores do
    return [right]
