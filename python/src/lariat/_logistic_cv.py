"""LogisticRegressionCV."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, product
from numbers import Integral
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.metrics import get_scorer
from sklearn.model_selection import check_cv
from sklearn.utils.validation import check_is_fitted

from . import _routing
from ._folds import Fold, split, within_one_error
from ._grid import limited_paths
from ._labels import Labelled
from ._logistic import LogisticLoss, l1_ratios_of
from ._parameters import ParameterError
from ._problem import Model, Problem, coefficients
from ._scoring import Scorer
from ._solve import fit_each, fit_paths, warn_if_short
from ._types import Data, Floats, Indices

# scikit-learn's automatic grid spans these powers of ten.
_LEAST_C, _GREATEST_C = -4, 4
_DEFAULT_FOLDS = 5

_Pick = tuple[int, int]  # the places of a C and an L1 ratio


@dataclass(frozen=True)
class _Search:
    """The cross-validation of one problem. Both arrays go by fold, C and ratio."""

    models: NDArray[Any]
    scores: Floats


@dataclass(kw_only=True, eq=False, repr=False)
class LogisticRegressionCV(LogisticLoss):
    """`LogisticRegression` with C and the L1 ratio chosen by cross-validation.

    In `lariat.linear_model`, several classes are one multinomial model with one C. In `lariat`,
    each makes its own choice, as in ``OneVsRestClassifier(LogisticRegressionCV())``.

    Parameters
    ----------
    Cs, l1_ratios, cv, scoring, refit, use_legacy_attributes
        As in scikit-learn. The default score is accuracy, and the default penalty L2.
        `cv=None` is 5 folds, or fewer if no class has 5 rows.
        `LogisticRegression` describes the other parameters.
    rule, max_features
        As in `ElasticNetCV`. Both need `refit`.

    Attributes
    ----------
    C_, l1_ratio_, Cs_, l1_ratios_, scores_, coefs_paths_, n_iter_
        As in scikit-learn, beside those of `LogisticRegression`. With classes against the rest
        and no legacy attributes, `C_`, `l1_ratio_`, `scores_` and `n_iter_` gain a last axis.
    """

    Cs: int | ArrayLike = 10
    l1_ratios: ArrayLike | None = None
    penalty: str = "deprecated"
    cv: Any = None
    scoring: str | Callable[..., float] | None = None
    refit: bool = True
    tol: float = 1e-4
    use_legacy_attributes: bool = True
    rule: str = "min"
    max_features: int | None = None

    # It is for the splitter to ask for groups.
    __metadata_request__fit: ClassVar[dict[str, bool]] = {"groups": False}

    def fit(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        **params: Any,
    ) -> Self:
        """Choose the penalty, then refit on all rows. `groups` goes to the splitter.

        With metadata routing, `params` go to the splitter or the scorer that asks for them.
        """
        data = self._label(X, y, sample_weight)
        self._make_grid()
        splitting = _routing.for_splitter(self, self.cv, groups, params)
        scoring = _routing.for_scorer(self, "fit", self.scoring, data.problems[0].weights, params)
        splitter = check_cv(_folds(self.cv, data), data.codes, classifier=True)
        limited = self._limit_grid(data)
        searches = []
        for problem in data.problems:
            labels = data.classes[data.codes] if self._conventions.multinomial else problem.y
            folds = split(splitter, problem, labels, splitting)
            searches.append(self._search(data, problem, folds, scoring))

        picks = [self._pick(*both) for both in zip(searches, limited, strict=True)]
        steps, mixes = np.moveaxis(np.array(picks), 2, 0)
        self.C_: Any = self.Cs_[steps].mean(axis=1)
        self.l1_ratio_: Any = self.l1_ratios_[mixes].mean(axis=1)
        if not self.refit:
            models = [
                _average([search.models[fold][pick] for fold, pick in enumerate(by_fold)])
                for search, by_fold in zip(searches, picks, strict=True)
            ]
        elif self.max_features is not None:
            models = [whole[pick] for whole, (pick,) in zip(limited, picks, strict=True)]
        else:
            chosen = zip(data.problems, self.C_, self.l1_ratio_, strict=True)
            problems = [data.weigh(replace(p, l1_ratio=ratio), C) for p, C, ratio in chosen]
            models = fit_each(problems, self.n_jobs)
        dtype = self._conventions.dtype(data.problems[0].matrix)
        self._keep(data.classes, models, self.n_features_in_, dtype)
        self._keep_searches(searches)
        warn_if_short(chain(*(search.models.flat for search in searches), models))
        return self

    def score(
        self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None = None, **score_params: Any
    ) -> float:
        """Return the `scoring` of the model on X and y."""
        check_is_fitted(self)
        metadata = _routing.for_scorer(self, "score", self.scoring, sample_weight, score_params)
        return float(get_scorer(self.scoring or "accuracy")(self, X, y, **metadata))

    def get_metadata_routing(self) -> Any:
        """Return the routes of metadata to the splitter and the scorer."""
        return _routing.router(self, self.cv, self.scoring)

    def _make_grid(self) -> None:
        if self.penalty is None:
            raise ParameterError("LogisticRegressionCV has nothing to choose with penalty=None")
        if not self.refit and (self.rule != "min" or self.max_features is not None):
            raise ParameterError("rule='1se' and max_features need refit=True")
        self.l1_ratios_: Floats = np.array(l1_ratios_of(self.penalty, self.l1_ratios))
        self.Cs_: Floats = (
            np.logspace(_LEAST_C, _GREATEST_C, int(self.Cs))
            if isinstance(self.Cs, Integral)
            else np.array(self.Cs, dtype=np.float64)
        )

    def _limit_grid(self, data: Labelled) -> list[dict[_Pick, Model]]:
        """Drop the Cs that max_features rules out. Return each problem's models within it."""
        if self.max_features is None:
            return [{} for _ in data.problems]
        self.Cs_ = np.sort(self.Cs_)
        limited = []
        for problem in data.problems:
            mixes = [data.weigh(replace(problem, l1_ratio=r), self.Cs_) for r in self.l1_ratios_]
            paths = enumerate(limited_paths(mixes, self.max_features, self.n_jobs))
            limited.append({(k, mix): m for mix, path in paths for k, m in enumerate(path)})
        self.Cs_ = self.Cs_[: 1 + max(step for step, _ in chain(*limited))]
        return limited

    def _search(
        self, data: Labelled, problem: Problem, folds: list[Fold], metadata: dict[str, Any]
    ) -> _Search:
        problems = [
            data.weigh(
                replace(problem, weights=fold.weights, l1_ratio=r, name=f"fold {k}"), self.Cs_
            )
            for (k, fold), r in product(enumerate(folds), self.l1_ratios_)
        ]
        models = np.array(fit_paths(problems, self.n_jobs), dtype=object)
        models = models.reshape(len(folds), len(self.l1_ratios_), -1).swapaxes(1, 2)
        classes = data.classes if len(data.problems) == 1 else np.arange(2)
        scorer = Scorer(self.scoring, problem, classes, metadata, self._conventions)
        penalties = list(product(self.Cs_, self.l1_ratios_))
        scores = [
            scorer.scores(fitted.flat, penalties, fold.test)
            for fitted, fold in zip(models, folds, strict=True)
        ]
        return _Search(models, np.reshape(scores, models.shape))

    def _pick(self, search: _Search, limited: dict[_Pick, Model]) -> list[_Pick]:
        """Return the one choice, or each fold's own if there is no refit."""
        if not self.refit:
            return [_best(scores) for scores in search.scores]
        totals = search.scores.sum(axis=0)
        for pick in np.ndindex(totals.shape):
            if limited and pick not in limited:
                totals[pick] = np.nan
        step, mix = _best(totals)
        if self.rule == "1se":
            step = within_one_error(-search.scores[:, :, mix].T, step, -self.Cs_)
        return [(step, mix)]

    def _keep_searches(self, searches: list[_Search]) -> None:
        """Lay the searches out as scikit-learn does, in its legacy form or its new one."""
        models = np.array([search.models for search in searches])  # by problem, fold, C and ratio
        scores = np.array([search.scores for search in searches])
        flat = models.ravel().tolist()
        counts = self._iterations(flat).reshape(models.shape)
        paths = coefficients(flat, self.n_features_in_, self.fit_intercept, self.coef_.dtype)
        paths = np.moveaxis(paths.reshape(*models.shape, -1, paths.shape[1]), 4, 0)
        paths = paths[0] if len(paths) == 1 else paths[:, 0]  # by class, fold, C and ratio

        if self.use_legacy_attributes:
            if self.l1_ratios is None:
                paths, scores, counts = paths[:, :, :, 0], scores[..., 0], counts[..., 0]
            labels, copies = self.classes_[-len(paths) :], len(paths) // len(searches)
            self.C_, self.l1_ratio_ = self.C_.repeat(copies), self.l1_ratio_.repeat(copies)
            self.coefs_paths_: Any = dict(zip(labels, paths, strict=True))
            self.scores_: Any = dict(zip(labels, scores.repeat(copies, axis=0), strict=True))
            self.n_iter_: Indices = counts
            return
        self.coefs_paths_ = paths.transpose(1, 3, 2, 0, 4)
        self.scores_, self.n_iter_ = scores.transpose(1, 3, 2, 0), counts.transpose(1, 3, 2, 0)
        if len(searches) == 1:
            self.scores_, self.n_iter_ = self.scores_[..., 0], self.n_iter_[..., 0]
            self.C_, self.l1_ratio_ = float(self.C_[0]), float(self.l1_ratio_[0])


def _folds(cv: Any, data: Labelled) -> Any:
    """Return cv, or by default as many folds as can be stratified, up to the usual number."""
    if cv is not None:
        return cv
    largest = max(np.bincount(problem.y.astype(np.intp)).max() for problem in data.problems)
    return int(np.clip(largest, 2, _DEFAULT_FOLDS))


def _best(scores: Floats) -> _Pick:
    if np.isnan(scores).all():
        raise ValueError("scoring gave NaN for every C, so none can be chosen")
    return divmod(int(np.nanargmax(scores)), int(scores.shape[1]))


def _average(models: Sequence[Model]) -> Model:
    """Return the mean of the folds' models, which minimises nothing and so has no gap."""
    index, place = np.unique(np.concatenate([m.index for m in models]), return_inverse=True)
    value = np.bincount(place, np.concatenate([m.value for m in models])) / len(models)
    intercept = np.array([model.intercept for model in models]).mean(axis=0)
    return Model(index, value, intercept, np.nan, np.nan, epochs=0, status="converged")
