"""LogisticRegression."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray
from scipy import sparse, special
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from ._base import Estimator
from ._callbacks import Callbacks
from ._conventions import CLASSIFIER_MAX_ITER
from ._labels import Labelled, class_weights, encode, split_classes
from ._parameters import RATIO_OR_NONE, ZERO_OR_MORE, Rule
from ._problem import Model, Problem, coefficients, intercepts
from ._solve import fit_targets, warn, warn_if_short
from ._types import Data, Floats, Indices


@dataclass(kw_only=True, eq=False, repr=False)
class LogisticLoss(ClassifierMixin, Estimator):  # type: ignore[misc]
    max_iter: int | None = CLASSIFIER_MAX_ITER
    class_weight: Mapping[Any, float] | str | None = None
    # These two have no effect, and exist so that code for scikit-learn runs.
    dual: bool = False
    intercept_scaling: float = 1

    def decision_function(self, X: Data) -> Floats:
        """Return each class's score, or with two classes the log-odds of the second."""
        decision = self._decision(X)
        return decision.ravel() if decision.shape[1:] == (1,) else decision

    def predict(self, X: Data) -> NDArray[Any]:
        """Return the likeliest class for each row of X."""
        decision = self.decision_function(X)
        return likeliest(self.classes_, decision)

    def predict_log_proba(self, X: Data) -> Floats:
        """Return the logarithm of `predict_proba`."""
        return log_probabilities(self.decision_function(X), self._conventions.multinomial)

    def predict_proba(self, X: Data) -> Floats:
        """Return each class's probability. Those against the rest are scaled to sum to 1."""
        return np.exp(self.predict_log_proba(X))

    def sparsify(self) -> Self:
        """Store `coef_` as a CSR matrix."""
        check_is_fitted(self)
        self.coef_ = sparse.csr_matrix(self.coef_)
        return self

    def densify(self) -> Self:
        """Store `coef_` as an array."""
        check_is_fitted(self)
        self.coef_ = sparse.csr_matrix(self.coef_).toarray()
        return self

    def _own_rules(self) -> dict[str, Rule]:
        own = {"l1_ratio": RATIO_OR_NONE}
        return own | {"max_iter": ZERO_OR_MORE} if self._conventions.takes_zero_max_iter else own

    def _label(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None) -> Labelled:
        matrix = self._training_matrix(X, y)
        classes, codes = encode(y, matrix.rows)
        problem = self._problem(matrix, codes.astype(np.float64), sample_weight)
        problems = split_classes(problem, len(classes), self._conventions.multinomial)
        weights = class_weights(self.class_weight, classes, codes, problem.weights)
        return Labelled(problems, classes, codes, weights)

    def _keep(
        self, classes: NDArray[Any], models: Sequence[Model], features: int, dtype: DTypeLike
    ) -> None:
        self.classes_: NDArray[Any] = classes
        self.coef_ = coefficients(models, features, dtype=dtype)
        self.intercept_: Floats = intercepts(models).astype(dtype)
        self.dual_gap_: Floats = np.array([model.gap for model in models])

    def _iterations(self, models: Sequence[Model]) -> Indices:
        return np.array([self._conventions.iterations(model.epochs) for model in models])


def likeliest(classes: NDArray[Any], decision: Floats) -> NDArray[Any]:
    best = (decision > 0).astype(np.intp) if decision.ndim == 1 else decision.argmax(axis=1)
    return classes.take(best)


def log_probabilities(decision: Floats, multinomial: bool = False) -> Floats:
    if decision.ndim == 1:
        decision = special.log_expit(np.column_stack([-decision, decision]))
    elif not multinomial:
        decision = special.log_expit(decision)
    logarithms: Floats = special.log_softmax(decision, axis=1)
    return logarithms


def l1_ratios_of(penalty: str | None, given: Any) -> list[float]:
    """Return the L1 ratios to fit. As in scikit-learn, a named penalty overrules those given."""
    if penalty in ("l1", "l2"):
        return [float(penalty == "l1")]
    if given is None and penalty == "elasticnet":
        raise ValueError("l1_ratio must be specified when penalty is elasticnet.")
    return [0.0] if given is None else [float(ratio) for ratio in np.ravel(given)]


@dataclass(eq=False, repr=False)
class LogisticRegression(Callbacks, LogisticLoss):
    """Penalised logistic regression, as in scikit-learn, whose default is the L2 penalty.

    Minimises ``C · Σ log-loss + Σ pⱼ (l1_ratio·|wⱼ| + (1 − l1_ratio)/2 · wⱼ²)``. Several
    classes are multinomial in `lariat.linear_model`, and one against the rest in `lariat`.

    Parameters
    ----------
    C, l1_ratio, penalty, class_weight, fit_intercept, warm_start, random_state
        As in scikit-learn. Give ``l1_ratio=1`` for a sparse model.
    tol, max_iter, penalty_factors, lower, upper, standardize, n_jobs, verbose
        As in `ElasticNet`.
    solver : str
        One of Lariat's algorithms. scikit-learn's names mean "auto", except that
        `lariat.LogisticRegression` has a "saga" of its own.
    dual, intercept_scaling
        Accepted, with no effect.

    Attributes
    ----------
    classes_, coef_, intercept_, n_features_in_, feature_names_in_
        As in scikit-learn.
    n_iter_, dual_gap_ : arrays with one element, or one for each class against the rest
        The gap is that of the objective divided by C and by the total weight.
    """

    penalty: str | None = "deprecated"
    _: KW_ONLY
    C: float = 1.0
    l1_ratio: float | None = 0.0
    tol: float = 1e-6
    warm_start: bool = False

    def fit(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit the model."""
        data = self._label(X, y, sample_weight)
        C, l1_ratio = self._penalty()
        problems = [data.weigh(replace(problem, l1_ratio=l1_ratio), C) for problem in data.problems]
        problems = self._warm(problems, self.warm_start)
        warn_if_short(self._as_task(lambda: self._fit(data.classes, problems), X, y, sample_weight))
        return self

    def _fit(self, classes: NDArray[Any], problems: list[Problem]) -> list[Model]:
        models = fit_targets(problems, self.n_jobs)
        previous = getattr(self, "intercept_", 0)
        self._keep(
            classes, models, self.n_features_in_, self._conventions.dtype(problems[0].matrix)
        )
        if self.max_iter == 0 and self.fit_intercept and problems[0].start is not None:
            self.intercept_ += previous  # a start has none, since the library finds its own
        self.n_iter_: Indices = self._iterations(models)
        return models

    def _penalty(self) -> tuple[float, float]:
        """Return C and the L1 ratio, with a warning if `penalty` overrules one that was set."""
        (l1_ratio,) = l1_ratios_of(self.penalty, self.l1_ratio)
        if self._conventions.warns_if_overruled:
            if self.penalty is None and self.C not in (1, np.inf):
                warn(f"penalty=None overrules C={self.C}")
            elif self.l1_ratio not in (None, 0, l1_ratio):
                warn(f"penalty={self.penalty!r} overrules l1_ratio={self.l1_ratio}")
        return np.inf if self.penalty is None else self.C, l1_ratio
