"""The library's scores, for the losses that scikit-learn has no metric for."""

import ctypes
from dataclasses import dataclass

import numpy as np

from . import _library
from ._helper import where_go_runs
from ._matrix import address, contiguous
from ._types import Floats


@dataclass(frozen=True)
class Truth:
    """What linear predictions are scored against."""

    loss: str
    y: Floats
    weights: Floats | None = None
    events: Floats | None = None
    huber_delta: float = 0.0
    ties: str = ""

    def scores(self, predictions: Floats, metric: str = "loss") -> Floats:
        """Return the weighted mean loss, or the c-index, of each row of predictions."""
        return where_go_runs(_scores, self, np.atleast_2d(predictions), metric)


def _scores(truth: Truth, predictions: Floats, metric: str) -> Floats:
    count, rows = predictions.shape
    flat, scores = contiguous(predictions.ravel(), count * rows, "predictions"), np.empty(count)
    y, weights, events = (
        None if vector is None else contiguous(vector, rows, "y")
        for vector in (truth.y, truth.weights, truth.events)
    )
    options = _library.Options(
        size=ctypes.sizeof(_library.Options),
        loss=truth.loss.encode(),
        weights=address(weights),
        events=address(events),
        huber_delta=truth.huber_delta,
        ties=truth.ties.encode(),
    )
    arguments = ctypes.byref(options), metric.encode(), count, address(flat), address(scores)
    _library.call("lariat_score", rows, address(y), *arguments)
    return scores
