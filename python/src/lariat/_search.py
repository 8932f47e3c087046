"""Chooses alpha and the L1 ratio by cross-validation, for every loss but the classifiers'."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, product
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.model_selection import check_cv

from . import _routing
from ._folds import Fold, split, within_one_error
from ._grid import DEFAULT_COUNT, DEFAULT_EPS, alpha_grid, is_automatic, limited_paths
from ._parameters import RATIOS, Rule
from ._problem import Model, Problem, predictions
from ._responses import ResponseModel, per_target
from ._solve import fit_each, fit_paths, warn_if_short
from ._types import Data, Floats


@dataclass(frozen=True)
class _Search:
    """The cross-validation of one problem."""

    best: Problem
    alphas: Floats  # by l1_ratio and alpha
    errors: Floats  # by l1_ratio, alpha and fold
    short: list[Model]
    model: Model | None  # the best one, if max_features has already fitted it to all rows


@dataclass(kw_only=True, eq=False, repr=False)
class AlphaSearch(ResponseModel):
    l1_ratio: float | ArrayLike = 1.0
    eps: float = DEFAULT_EPS
    alphas: int | ArrayLike | None = DEFAULT_COUNT
    cv: Any = None
    tol: float = 1e-4
    rule: str = "min"
    max_features: int | None = None

    # It is for the splitter to ask for groups.
    __metadata_request__fit: ClassVar[dict[str, bool]] = {"groups": False}

    def get_metadata_routing(self) -> Any:
        """Return the routes of metadata, such as `groups`, to the splitter."""
        return _routing.router(self, self.cv)

    def _own_rules(self) -> dict[str, Rule]:
        return {"l1_ratio": RATIOS}

    def _fit(self, problems: list[Problem], y: Any, groups: Any, params: dict[str, Any]) -> Floats:
        """Choose the penalty, refit on all rows, and return the folds' errors."""
        if self.max_features is not None and len(problems) > 1:
            raise ValueError("max_features takes one response; for several, use a MultiTask form")
        metadata = _routing.for_splitter(self, self.cv, groups, params)
        folds = split(check_cv(self.cv), problems[0], y, metadata)
        searches = [self._search(problem, folds) for problem in problems]
        models = [search.model for search in searches if search.model]
        models = models or fit_each([search.best for search in searches], self.n_jobs)

        self._keep(problems[0], models)
        one_grid = np.size(self.l1_ratio) == 1 or not is_automatic(self.alphas)
        self.alphas_: Floats = per_target([s.alphas[0] if one_grid else s.alphas for s in searches])
        self.alpha_: float | Floats = per_target([s.best.lambdas for s in searches])
        self.l1_ratio_: float | Floats = per_target([s.best.l1_ratio for s in searches])
        warn_if_short(chain(*(search.short for search in searches), models))
        errors: Floats = per_target([search.errors.squeeze() for search in searches])
        return errors

    def _search(self, problem: Problem, folds: list[Fold]) -> _Search:
        mixes = [replace(problem, l1_ratio=float(ratio)) for ratio in np.ravel(self.l1_ratio)]
        alphas = np.array([alpha_grid([mix], self.alphas, self.eps, self.n_jobs) for mix in mixes])
        limited = None
        if self.max_features is not None:
            whole = [replace(mix, lambdas=grid) for mix, grid in zip(mixes, alphas, strict=True)]
            limited = limited_paths(whole, self.max_features, self.n_jobs)
            alphas = alphas[:, : max(map(len, limited))]

        cases = list(product(range(len(mixes)), enumerate(folds)))
        paths = fit_paths(
            [
                replace(mixes[mix], lambdas=alphas[mix], weights=fold.weights, name=f"fold {k}")
                for mix, (k, fold) in cases
            ],
            self.n_jobs,
        )
        by_case = [
            self._errors(problem, path, fold)
            for path, (_, (_, fold)) in zip(paths, cases, strict=True)
        ]
        errors = np.reshape(by_case, (len(mixes), len(folds), -1)).swapaxes(1, 2)

        means = errors.mean(axis=2)
        for row, path in zip(means, limited or [], strict=False):
            row[len(path) :] = np.inf
        mix, step = divmod(int(means.argmin()), alphas.shape[1])
        if self.rule == "1se":
            step = within_one_error(errors[mix], step, alphas[mix])
        short = [model for model in chain(*paths) if model.status != "converged"]
        best = replace(mixes[mix], lambdas=alphas[mix, step])
        return _Search(best, alphas, errors, short, limited[mix][step] if limited else None)

    def _errors(self, problem: Problem, path: Sequence[Model], fold: Fold) -> Floats:
        """Return each model's held-out error."""
        raise NotImplementedError


class SquaredSearch(AlphaSearch):
    def fit(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        **params: Any,
    ) -> Self:
        """Choose the penalty, then refit on all rows. `groups` and `params` go to the splitter."""
        problems = self._problems(X, y, sample_weight)
        self.mse_path_: Floats = self._fit(problems, problems[0].y, groups, params)
        return self

    def _errors(self, problem: Problem, path: Sequence[Model], fold: Fold) -> Floats:
        y = problem.y[fold.test].reshape(len(fold.test), 1, -1)
        squares = ((predictions(problem, path, fold.test) - y) ** 2).mean(axis=2)
        weights = None if problem.weights is None else problem.weights[fold.test]
        errors: Floats = np.average(squares, axis=0, weights=weights)
        return errors
