"""CoxLasso and CoxLassoCV."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._family import Family, FamilyFit, FamilySearch
from ._folds import Fold
from ._inputs import as_response, as_vector, as_weights
from ._problem import Model, Problem, predictions
from ._scores import Truth
from ._types import Data, Floats


@dataclass(kw_only=True, eq=False, repr=False)
class _Cox(Family):
    ties: str = "breslow"
    fit_intercept: bool = field(default=False, init=False)  # it would cancel

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = tags.target_tags.positive_only = True
        return tags

    def _response(self, y: ArrayLike, rows: int) -> tuple[Floats, Floats]:
        table = as_response(_unpacked(np.asarray(y)), rows)
        if table.size == rows:
            return as_vector(table, rows), np.ones(rows)
        if table.shape[1] != 2 or not np.isin(table[:, 1], (0, 1)).all():
            raise ValueError(
                "y must have two columns: the time, and then an event of 1 for a death or 0 for "
                "a censored time"
            )
        return table[:, 0], table[:, 1]

    def _with_loss(self, problem: Problem) -> Problem:
        return replace(problem, loss="cox", ties=self.ties)

    def predict(self, X: Data, offsets: ArrayLike | None = None) -> Floats:
        """Return the logarithm of each row's relative hazard: the greater, the sooner a death."""
        return self._linear(X, offsets)

    def score(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offsets: ArrayLike | None = None,
    ) -> float:
        """Return Harrell's concordance."""
        risks = self.predict(X, offsets)
        times, events = self._response(y, len(risks))
        truth = Truth("cox", times, as_weights(sample_weight, len(risks)), events)
        return float(truth.scores(risks, "c-index")[0])


def _unpacked(y: Any) -> Any:
    """Turn records of a boolean event and a time, in either order, into two columns."""
    if y.dtype.names is None:
        return y
    flags = [y.dtype[name].kind == "b" for name in y.dtype.names]
    if sorted(flags) != [False, True]:
        raise ValueError(f"A structured y needs a boolean event and a time, not {y.dtype}")
    return np.column_stack([y[y.dtype.names[flags.index(flag)]] for flag in (False, True)])


@dataclass(kw_only=True, eq=False, repr=False)
class CoxLasso(_Cox, FamilyFit):
    """Penalised proportional hazards.

    Minimises the negative log partial likelihood over n, plus the penalty of `ElasticNet`, which
    describes the other parameters and attributes. `l1_ratio` is 1 by default.

    y has two columns: the time, and an event of 1 for a death or 0 for a censored time. It may
    also be a structured array of a boolean event and a time, or times alone, with none censored.

    Parameters
    ----------
    ties : "breslow" or "efron"
        The rule for deaths at the same time.
    """


@dataclass(kw_only=True, eq=False, repr=False)
class CoxLassoCV(_Cox, FamilySearch):
    """`CoxLasso` with its penalty chosen as in `ElasticNetCV`.

    `loss_path_` takes the place of `mse_path_`. It is what the held-out rows add to the loss of
    the training rows, over their weight. The splitter sees the events as y, so `StratifiedKFold`
    spreads the deaths evenly.
    """

    def _errors(self, problem: Problem, path: Sequence[Model], fold: Fold) -> Floats:
        """A few rows have next to no risk sets of their own, so they join the training rows."""
        rows = np.arange(problem.matrix.rows)
        held = np.bincount(fold.test, minlength=len(rows)).astype(np.float64)
        if problem.weights is not None:
            held *= problem.weights
        risks = np.ascontiguousarray(predictions(problem, path, rows)[..., 0].T)
        together, training = (
            Truth("cox", problem.y, w, problem.events, ties=self.ties).scores(risks) * w.sum()
            for w in (fold.weights + held, fold.weights)
        )
        errors: Floats = (together - training) / held.sum()
        return errors
