"""Scores a classifier's candidates on held-out rows, with any of scikit-learn's scorers."""

import copy
import inspect
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.metrics import get_scorer
from sklearn.utils import _safe_indexing

from ._conventions import Conventions
from ._logistic import LogisticRegression
from ._problem import Model, Problem
from ._types import Indices


@dataclass(frozen=True)
class Scorer:
    scoring: Any
    problem: Problem
    classes: NDArray[Any]  # the labels of the problem's y
    metadata: dict[str, Any]
    conventions: Conventions

    def scores(
        self, models: Iterable[Model], penalties: Iterable[tuple[float, float]], rows: Indices
    ) -> list[float]:
        """Return the score on some rows of each model, whose penalty is a C and an L1 ratio."""
        codes = self.problem.y.astype(np.intp)
        X, y = self.problem.matrix.data[rows], self.classes[codes[rows]]
        metadata = {
            name: _safe_indexing(value, rows) if np.shape(value)[:1] == codes.shape else value
            for name, value in self.metadata.items()
        }
        scorer, scores = _scorer(self.scoring, self.classes, self.conventions), []
        for model, (C, l1_ratio) in zip(models, penalties, strict=True):
            candidate = LogisticRegression(C=C, l1_ratio=l1_ratio)
            candidate._keep(
                self.classes, [model], X.shape[1], self.conventions.dtype(self.problem.matrix)
            )
            scores.append(float(scorer(candidate, X, y, **metadata)))
        return scores


def _scorer(scoring: Any, classes: NDArray[Any], conventions: Conventions) -> Any:
    """Return the scorer of a name or an object, told of classes that a fold's rows may lack."""
    scorer = get_scorer(scoring or "accuracy")
    if not hasattr(scorer, "_score_func"):  # a plain function
        return scorer
    taken = inspect.signature(scorer._score_func).parameters
    told: dict[str, Any] = {}
    if "labels" in taken and (
        conventions.names_every_class or scorer._response_method != "predict"
    ):
        told["labels"] = classes
    if "pos_label" in taken and len(classes) == 2:
        told["pos_label"] = classes[1]
    scorer = copy.copy(scorer)
    scorer._kwargs = told | scorer._kwargs
    return scorer
