"""Cross-validation's folds, which share the matrix and differ only in their weights."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ._problem import Problem
from ._types import Floats, Indices


@dataclass(frozen=True)
class Fold:
    weights: Floats  # zero outside the training rows
    test: Indices


def split(splitter: Any, problem: Problem, y: Any, metadata: dict[str, Any]) -> list[Fold]:
    """Return the folds of a splitter, which sees y and the metadata."""
    rows = np.arange(problem.matrix.rows)
    weights = np.ones(len(rows)) if problem.weights is None else problem.weights
    folds: list[Fold] = []
    for train, test in splitter.split(problem.matrix.data, y, **metadata):
        name = f"Fold {len(folds)} of cv"
        try:
            repeats = np.bincount(rows[np.asarray(train)], minlength=len(rows))
            fold = Fold(repeats * weights, rows[np.asarray(test)])
        except IndexError as error:
            raise ValueError(f"{name} does not index the rows of X: {error}") from None
        if not (fold.weights.any() and weights[fold.test].any()):
            raise ValueError(f"{name} needs training and test rows whose weight is not zero")
        folds.append(fold)
    if not folds:
        raise ValueError("cv gave no folds")
    return folds


def within_one_error(costs: Floats, best: int, penalties: Floats) -> int:
    """Return the strongest penalty whose mean cost is within a standard error of the best one's.

    The costs go by penalty and fold.
    """
    folds = costs.shape[1]
    if folds < 2:
        raise ValueError("rule='1se' needs at least 2 folds, to estimate a standard error")
    means = costs.mean(axis=1)
    near = np.flatnonzero(means <= means[best] + standard_errors(costs)[best])
    return int(max(near, key=penalties.__getitem__, default=best))


def standard_errors(scores: Floats) -> Floats:
    """Return the standard error of the mean over the last axis, or zero for a single fold."""
    errors: Floats = scores.std(axis=-1) / np.sqrt(max(scores.shape[-1] - 1, 1))
    return errors
