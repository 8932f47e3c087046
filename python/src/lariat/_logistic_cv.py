"""LogisticRegressionCV."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, product
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.metrics import get_scorer, log_loss, make_scorer
from sklearn.model_selection import check_cv

from ._folds import split
from ._logistic import Labelled, LogisticLoss, LogisticRegression, l1_ratios_of
from ._parameters import ParameterError, check_parameters
from ._solve import Model, Problem, coefficients, fit_each, fit_paths, warn_if_short
from ._types import Data, Floats, Indices


@dataclass(frozen=True)
class _Search:
    """The cross-validation of one class against the rest. Both arrays go by fold, C and ratio."""

    models: NDArray[Any]
    scores: Floats


@dataclass(kw_only=True, eq=False, repr=False)
class LogisticRegressionCV(LogisticLoss):
    """`LogisticRegression` with C and the L1 ratio chosen by cross-validation.

    Each of several classes makes its own choice against the rest, as it does in
    scikit-learn's ``OneVsRestClassifier(LogisticRegressionCV())``.

    Parameters
    ----------
    Cs, l1_ratios, cv, scoring, refit, use_legacy_attributes
        As in scikit-learn. The default score is accuracy, and the default penalty L2.
        `LogisticRegression` describes the other parameters.

    Attributes
    ----------
    C_, l1_ratio_, Cs_, l1_ratios_, scores_, coefs_paths_, n_iter_
        As in scikit-learn, beside those of `LogisticRegression`. With several classes and no
        legacy attributes, `C_`, `l1_ratio_`, `scores_` and `n_iter_` gain a last axis of classes.
    """

    Cs: int | ArrayLike = 10
    l1_ratios: ArrayLike | None = None
    penalty: str = "deprecated"
    cv: Any = None
    scoring: str | Callable[..., float] | None = None
    refit: bool = True
    tol: float = 1e-4
    use_legacy_attributes: bool = True

    def fit(
        self,
        X: Data,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> Self:
        """Choose the penalty, then refit on all rows. `groups` goes to the splitter."""
        check_parameters(type(self).__name__, self.get_params(deep=False))
        if self.penalty is None:
            raise ParameterError("LogisticRegressionCV has nothing to choose with penalty=None")
        self.l1_ratios_: Floats = np.array(l1_ratios_of(self.penalty, self.l1_ratios))
        self.Cs_: Floats = (
            np.logspace(-4, 4, int(self.Cs))
            if isinstance(self.Cs, Integral)
            else np.array(self.Cs, dtype=np.float64)
        )
        data = self._label(X, y, sample_weight)
        splitter = check_cv(self.cv, data.codes, classifier=True)
        searches = [self._search(data, problem, splitter, groups) for problem in data.problems]

        if self.refit:
            picks = [[_best(search.scores.sum(axis=0))] for search in searches]
        else:
            picks = [[_best(scores) for scores in search.scores] for search in searches]
        steps, mixes = np.moveaxis(np.array(picks), 2, 0)
        self.C_: Any = self.Cs_[steps].mean(axis=1)
        self.l1_ratio_: Any = self.l1_ratios_[mixes].mean(axis=1)
        if self.refit:
            chosen = zip(data.problems, self.C_, self.l1_ratio_, strict=True)
            problems = [data.weigh(replace(p, l1_ratio=ratio), C) for p, C, ratio in chosen]
            models = fit_each(problems, self.n_jobs)
        else:
            models = [
                _average([search.models[fold][pick] for fold, pick in enumerate(by_fold)])
                for search, by_fold in zip(searches, picks, strict=True)
            ]
        self._keep(data.classes, models, self.n_features_in_)
        self._keep_searches(searches)
        warn_if_short(chain(*(search.models.flat for search in searches), models))
        return self

    def score(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None = None) -> float:
        """Return the `scoring` of the model on X and y."""
        return _score(get_scorer(self.scoring or "accuracy"), self, X, y, sample_weight)

    def _search(
        self, data: Labelled, problem: Problem, splitter: Any, groups: ArrayLike | None
    ) -> _Search:
        folds = split(splitter, problem, groups)
        cases = list(product(enumerate(folds), self.l1_ratios_))
        problems = [
            data.weigh(replace(problem, weights=fold.weights, l1_ratio=r), self.Cs_, f"fold {k}")
            for (k, fold), r in cases
        ]
        models = np.array(fit_paths(problems, self.n_jobs), dtype=object)
        models = models.reshape(len(folds), len(self.l1_ratios_), -1).swapaxes(1, 2)
        scores = [
            self._scores(data, problem, fitted.ravel().tolist(), fold.test)
            for fitted, fold in zip(models, folds, strict=True)
        ]
        return _Search(models, np.reshape(scores, models.shape))

    def _scores(
        self, data: Labelled, problem: Problem, models: Sequence[Model], rows: Indices
    ) -> list[float]:
        # A named metric takes 1 as the positive class; a callable may expect the real labels.
        classes = (
            data.classes if callable(self.scoring) and len(data.classes) == 2 else np.arange(2)
        )
        scorer = get_scorer(self.scoring or "accuracy")
        if self.scoring == "neg_log_loss":  # the rows may hold only one class
            scorer = make_scorer(
                log_loss, greater_is_better=False, response_method="predict_proba", labels=classes
            )
        X, y = problem.matrix.data[rows], classes[problem.y[rows].astype(np.intp)]
        weights = None if problem.weights is None else problem.weights[rows]
        candidate = LogisticRegression()
        scores = []
        for model in models:
            candidate._keep(classes, [model], problem.matrix.cols)
            scores.append(_score(scorer, candidate, X, y, weights))
        return scores

    def _keep_searches(self, searches: list[_Search]) -> None:
        """Lay the searches out as scikit-learn does, in its legacy form or its new one."""
        models = np.array([search.models for search in searches])  # by class, fold, C and ratio
        scores = np.array([search.scores for search in searches])
        epochs = np.reshape([model.epochs for model in models.flat], models.shape)
        paths = coefficients(models.ravel().tolist(), self.n_features_in_ + self.fit_intercept)
        if self.fit_intercept:
            paths[:, -1] = [model.intercept for model in models.flat]
        paths = paths.reshape(*models.shape, -1)

        if self.use_legacy_attributes:
            if self.l1_ratios is None:
                paths, scores, epochs = paths[:, :, :, 0], scores[..., 0], epochs[..., 0]
            labels = self.classes_[-len(searches) :]
            self.coefs_paths_: Any = dict(zip(labels, paths, strict=True))
            self.scores_: Any = dict(zip(labels, scores, strict=True))
            self.n_iter_: Indices = epochs
            return
        self.coefs_paths_ = paths.transpose(1, 3, 2, 0, 4)
        self.scores_, self.n_iter_ = scores.transpose(1, 3, 2, 0), epochs.transpose(1, 3, 2, 0)
        if len(searches) == 1:
            self.scores_, self.n_iter_ = self.scores_[..., 0], self.n_iter_[..., 0]
            self.C_, self.l1_ratio_ = float(self.C_[0]), float(self.l1_ratio_[0])


def _score(scorer: Any, estimator: Any, X: Data, y: ArrayLike, weights: ArrayLike | None) -> float:
    return float(scorer(estimator, X, y, **({} if weights is None else {"sample_weight": weights})))


def _best(scores: Floats) -> tuple[int, int]:
    if np.isnan(scores).all():
        raise ValueError("scoring gave NaN for every C, so none can be chosen")
    return divmod(int(np.nanargmax(scores)), int(scores.shape[1]))


def _average(models: Sequence[Model]) -> Model:
    """Return the mean of the folds' models, which minimises nothing and so has no gap."""
    index, place = np.unique(np.concatenate([m.index for m in models]), return_inverse=True)
    value = np.bincount(place, np.concatenate([m.value for m in models])) / len(models)
    intercept = float(np.mean([model.intercept for model in models]))
    return Model(index, value, intercept, np.nan, np.nan, epochs=0, status="converged")
