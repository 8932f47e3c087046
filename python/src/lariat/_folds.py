"""Cross-validation's folds, which share the matrix and differ only in their weights."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._solve import Problem
from ._types import Floats, Indices


@dataclass(frozen=True)
class Fold:
    weights: Floats  # zero outside the training rows
    test: Indices


def split(splitter: Any, problem: Problem, groups: ArrayLike | None) -> list[Fold]:
    rows = np.arange(problem.matrix.rows)
    weights = np.ones(len(rows)) if problem.weights is None else problem.weights
    grouping = {} if groups is None else {"groups": groups}
    folds: list[Fold] = []
    for train, test in splitter.split(problem.matrix.data, problem.y, **grouping):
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
