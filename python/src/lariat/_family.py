"""What the estimators of Poisson, Huber and Cox loss share: offsets, and the library's scores."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from numpy.typing import ArrayLike

from ._folds import Fold
from ._inputs import as_offsets, as_vector
from ._problem import Model, Problem, predictions
from ._responses import AutoOnly, OneAlpha
from ._scores import Truth
from ._search import AlphaSearch
from ._types import Data, Floats


class Family(AutoOnly):
    def _problems(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None,
        offsets: ArrayLike | None = None,
    ) -> list[Problem]:
        matrix = self._training_matrix(X, y)
        response, events = self._response(y, matrix.rows)
        problem = self._problem(matrix, response, sample_weight)
        offsets = as_offsets(offsets, matrix.rows)
        return [self._with_loss(replace(problem, events=events, offsets=offsets))]

    def _response(self, y: ArrayLike, rows: int) -> tuple[Floats, Floats | None]:
        """Return the response, and any events."""
        return as_vector(y, rows), None

    def _with_loss(self, problem: Problem) -> Problem:
        raise NotImplementedError

    def _keep(self, problem: Problem, models: Sequence[Model]) -> None:
        super()._keep(problem, models)
        self.needs_offsets_ = problem.offsets is not None

    def _linear(self, X: Data, offsets: ArrayLike | None) -> Floats:
        linear = self._decision(X)
        if (shifts := as_offsets(offsets, len(linear))) is not None:
            linear += shifts
        elif getattr(self, "needs_offsets_", False):
            raise ValueError("This model was fitted with offsets, so it needs them here too")
        return linear


class FamilyFit(Family, OneAlpha):
    def fit(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offsets: ArrayLike | None = None,
    ) -> Self:
        """Fit the model. `offsets` has one number a row, which adds to the linear prediction."""
        self._fit(self._problems(X, y, sample_weight, offsets))
        return self


class FamilySearch(Family, AlphaSearch):
    def fit(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        offsets: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        **params: Any,
    ) -> Self:
        """Choose the penalty, then refit on all rows. `groups` and `params` go to the splitter."""
        (problem,) = self._problems(X, y, sample_weight, offsets)
        strata = problem.y if problem.events is None else problem.events
        self.loss_path_: Floats = self._fit([problem], strata, groups, params)
        return self

    def _errors(self, problem: Problem, path: Sequence[Model], fold: Fold) -> Floats:
        weights = None if problem.weights is None else problem.weights[fold.test]
        truth = Truth(problem.loss, problem.y[fold.test], weights, huber_delta=problem.huber_delta)
        return truth.scores(predictions(problem, path, fold.test)[..., 0].T)
