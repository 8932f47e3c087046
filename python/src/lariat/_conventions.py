"""Where `lariat.linear_model` and the top-level names differ. All else is the same code."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ._matrix import Matrix
from ._problem import MAX_EPOCHS


@dataclass(frozen=True)
class Conventions:
    multinomial: bool  # or one class against the rest
    multi_task: bool  # a path fits a 2-D y jointly, and CV leaves it to the MultiTask estimators
    keeps_float32: bool
    saga_is_auto: bool
    finite_if_separable: bool  # or an error
    gap_without_penalty: bool  # or NaN
    refuses_idle_groups: bool  # groups beside a plain number of folds, which would ignore them
    takes_zero_max_iter: bool  # in the classifiers
    warns_if_overruled: bool  # when `penalty` overrules a C or an L1 ratio that was set
    names_every_class: bool  # to a metric of predicted labels, even if a fold lacks some
    # scikit-learn's limits count quasi-Newton steps, or sweeps to a looser tolerance, and an epoch
    # does less. Their square lets its usual ones converge, while a limit of 1 or 2 still binds.
    squares_max_iter: bool

    def epochs(self, max_iter: int | None) -> int:
        if max_iter is None:
            return MAX_EPOCHS
        return int(max_iter) ** 2 if self.squares_max_iter else int(max_iter)

    def iterations(self, epochs: int) -> int:
        return math.ceil(math.sqrt(epochs)) if self.squares_max_iter else epochs

    def dtype(self, matrix: Matrix) -> type[np.floating[Any]]:
        """Return the type of the coefficients."""
        return np.float32 if self.keeps_float32 and matrix.data.dtype == np.float32 else np.float64


SCIKIT_LEARN = Conventions(*[True] * len(fields(Conventions)))
TOP_LEVEL = Conventions(*[False] * len(fields(Conventions)))

# scikit-learn's own defaults.
MAX_ITER = 1000
CLASSIFIER_MAX_ITER = 100
