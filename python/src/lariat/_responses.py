"""What the estimators of numeric responses share, and the fit at one alpha."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._base import Estimator
from ._inputs import as_vector
from ._problem import Model, Problem, coefficients, intercepts
from ._solve import fit_targets, warn_if_short
from ._types import Data, Floats


class ResponseModel(Estimator):
    """An estimator whose penalty is called alpha."""

    def _problems(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None) -> list[Problem]:
        """Return the problems that are fitted apart, with no penalty yet."""
        matrix = self._training_matrix(X, y)
        return [self._problem(matrix, as_vector(y, matrix.rows), sample_weight)]

    def _keep(self, problem: Problem, models: Sequence[Model]) -> None:
        dtype = self._conventions.dtype(problem.matrix)
        self.coef_ = per_target(coefficients(models, self.n_features_in_, dtype=dtype))
        self.intercept_: float | Floats = per_target(intercepts(models).astype(dtype))
        self.dual_gap_: float | Floats = per_target([model.gap for model in models])
        counts = [self._conventions.iterations(model.epochs) for model in models]
        self.n_iter_: int | list[int] = counts[0] if len(models) == 1 else counts


@dataclass(kw_only=True, eq=False, repr=False)
class AutoOnly(ResponseModel):
    """An estimator whose problem only the default solver takes, so that it offers no other."""

    solver: str = field(default="auto", init=False)


@dataclass(kw_only=True, eq=False, repr=False)
class Blockwise(AutoOnly):
    """An estimator that penalises the norms of blocks, which cannot have bounds."""

    lower: ArrayLike | None = field(default=None, init=False)
    upper: ArrayLike | None = field(default=None, init=False)


def per_target(values: Any) -> Any:
    """Stack one value for each target, or return a lone target's own."""
    return np.asarray(values)[0] if len(values) == 1 else np.asarray(values)


@dataclass(eq=False, repr=False)
class OneAlpha(ResponseModel):
    alpha: float = 1.0
    _: KW_ONLY
    l1_ratio: float = 1.0
    tol: float = 1e-6
    warm_start: bool = False

    def _fit(self, problems: list[Problem]) -> None:
        problems = [replace(p, lambdas=self.alpha, l1_ratio=self.l1_ratio) for p in problems]
        models = fit_targets(self._warm(problems, self.warm_start), self.n_jobs)
        self._keep(problems[0], models)
        warn_if_short(models)
