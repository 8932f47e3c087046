"""Turns labels and class weights into problems."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils import assert_all_finite, column_or_1d, compute_class_weight
from sklearn.utils.multiclass import check_classification_targets

from ._inputs import check_rows
from ._problem import Problem
from ._types import Floats, Indices

# A class with no weight has no best intercept, so it gets this share of the weight. That is about
# its probability in the model, and too little to move the other classes at any usual tolerance.
_TRACE = 1e-12


@dataclass(frozen=True)
class Labelled:
    """A classification: one multinomial problem, or a binary one for each class with a model."""

    problems: list[Problem]  # y counts from 0, and the weights are the caller's sample weights
    classes: NDArray[Any]
    codes: Indices  # each row's place in classes
    class_weights: Floats

    def weigh(self, problem: Problem, Cs: ArrayLike) -> Problem:
        """Apply the class weights, and turn each C into its lambda."""
        weights = self.class_weights[self.codes]
        if problem.weights is not None:
            weights *= problem.weights
        if (total := weights.sum()) == 0:
            raise ValueError(f"class_weight leaves no row of non-zero weight in the {problem.name}")
        sides = problem.y.astype(np.intp)
        absent = (np.bincount(sides, weights) == 0)[sides]
        weights[absent] = _TRACE * total / np.bincount(sides)[sides[absent]]
        lambdas = 1 / (np.asarray(Cs, dtype=np.float64) * total)
        return replace(problem, weights=None if (weights == 1).all() else weights, lambdas=lambdas)


def encode(y: ArrayLike, rows: int) -> tuple[NDArray[Any], Indices]:
    """Return the classes, and each row's place among them."""
    labels = column_or_1d(y, warn=True)
    assert_all_finite(labels, input_name="y")
    check_rows(len(labels), rows)
    check_classification_targets(labels)
    classes, codes = np.unique(labels, return_inverse=True)
    check_several(classes)
    return classes, codes


def check_several(classes: NDArray[Any]) -> None:
    if len(classes) < 2:
        raise ValueError(
            "This solver needs samples of at least 2 classes in the data, "
            f"but the data contains only one class: {classes.tolist()[0]!r}"
        )


def class_weights(
    given: Mapping[Any, float] | str | None,
    classes: NDArray[Any],
    codes: Indices,
    sample_weight: Floats | None,
) -> Floats:
    weights: Floats
    if given == "balanced":
        totals = np.bincount(codes, sample_weight)
        weights = totals.mean() / np.where(totals > 0, totals, np.inf)
    else:
        weights = compute_class_weight(given, classes=classes, y=classes[codes])
    if not (np.isfinite(weights) & (weights >= 0)).all():
        raise ValueError(f"class_weight must be finite and at least 0: {given}")
    return weights


def split_classes(problem: Problem, count: int, multinomial: bool) -> list[Problem]:
    """Return the problems of so many classes, whose codes are the y of this one."""
    if multinomial and count > 2:
        return [replace(problem, loss="multinomial", outputs=count)]
    modelled = [1] if count == 2 else range(count)
    return [replace(problem, y=(problem.y == k) * 1.0, loss="logistic") for k in modelled]
