"""LogisticRegression."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse, special
from sklearn.base import ClassifierMixin
from sklearn.utils import assert_all_finite, column_or_1d, compute_class_weight
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted

from ._base import LinearModel, SharedParameters
from ._inputs import as_starts, as_weights, check_rows
from ._parameters import RATIO_OR_NONE, check_parameters, make_problem
from ._solve import Model, Problem, coefficients, fit_targets, warn_if_short
from ._types import Data, Floats, Indices


@dataclass(frozen=True)
class Labelled:
    """A classification, as one binary problem for each class that gets a model."""

    problems: list[Problem]  # y is 0 or 1, and the weights are the caller's sample weights
    classes: NDArray[Any]
    codes: Indices  # each row's place in classes
    class_weights: Floats

    def weigh(self, problem: Problem, Cs: ArrayLike, where: str = "the data") -> Problem:
        """Apply the class weights, and turn each C into its lambda."""
        weights = self.class_weights[self.codes]
        if problem.weights is not None:
            weights *= problem.weights
        for side in (problem.y == 1, problem.y == 0):
            if not weights[side].any():
                label = self.classes.tolist()[self.codes[side][0]]
                raise ValueError(f"The class {label!r} has no rows of non-zero weight in {where}")
        lambdas = 1 / (np.asarray(Cs, dtype=np.float64) * weights.sum())
        return replace(problem, weights=None if (weights == 1).all() else weights, lambdas=lambdas)


@dataclass(kw_only=True, eq=False, repr=False)
class LogisticLoss(ClassifierMixin, LinearModel, SharedParameters):  # type: ignore[misc]
    """A classifier that fits one class against the rest."""

    class_weight: Mapping[Any, float] | str | None = None
    # These three have no effect, and exist so that code for scikit-learn runs.
    dual: bool = False
    intercept_scaling: float = 1
    verbose: int = 0

    def decision_function(self, X: Data) -> Floats:
        """Return the log-odds of each class, or with two classes those of the second."""
        decision = self._decision(X)
        return decision.ravel() if decision.shape[1] == 1 else decision

    def predict(self, X: Data) -> NDArray[Any]:
        """Return the likeliest class for each row of X."""
        decision = self.decision_function(X)
        best = (decision > 0).astype(np.intp) if decision.ndim == 1 else decision.argmax(axis=1)
        return self.classes_.take(best)

    def predict_log_proba(self, X: Data) -> Floats:
        """Return the logarithm of `predict_proba`."""
        decision = self.decision_function(X)
        if decision.ndim == 1:
            decision = np.column_stack([-decision, decision])
        logarithms: Floats = special.log_softmax(special.log_expit(decision), axis=1)
        return logarithms

    def predict_proba(self, X: Data) -> Floats:
        """Return each class's probability against the rest, scaled so that a row sums to 1."""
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

    def _label(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None) -> Labelled:
        matrix = self._training_matrix(X, y)
        labels = column_or_1d(y, warn=True)
        assert_all_finite(labels, input_name="y")
        check_rows(labels, matrix.rows)
        check_classification_targets(labels)
        weights = as_weights(sample_weight, matrix.rows)
        classes, codes = np.unique(labels, return_inverse=True)
        if len(classes) < 2:
            raise ValueError(
                "This solver needs samples of at least 2 classes in the data, "
                f"but the data contains only one class: {classes.tolist()[0]!r}"
            )
        if self.class_weight == "balanced":
            totals = np.bincount(codes, weights)
            class_weights = totals.mean() / np.where(totals > 0, totals, np.inf)
        else:
            class_weights = compute_class_weight(self.class_weight, classes=classes, y=labels)
            if not (np.isfinite(class_weights) & (class_weights >= 0)).all():
                raise ValueError(f"class_weight must be finite and at least 0: {self.class_weight}")

        modelled = [1] if len(classes) == 2 else range(len(classes))
        columns = [(codes == k).astype(np.float64) for k in modelled]
        problem = make_problem(self.get_params(deep=False), matrix, columns[0], weights)
        problems = [replace(problem, y=column, loss="logistic") for column in columns]
        return Labelled(problems, classes, codes, class_weights)

    def _keep(self, classes: NDArray[Any], models: Sequence[Model], features: int) -> None:
        self.classes_: NDArray[Any] = classes
        self.coef_ = coefficients(models, features)
        self.intercept_: Floats = np.array([model.intercept for model in models])
        self.dual_gap_: Floats = np.array([model.gap for model in models])


def l1_ratios_of(penalty: str | None, given: Any) -> list[float]:
    """Return the L1 ratios to fit. As in scikit-learn, a named penalty overrules those given."""
    if penalty in ("l1", "l2"):
        return [float(penalty == "l1")]
    if given is None and penalty == "elasticnet":
        raise ValueError("l1_ratio must be specified when penalty is elasticnet.")
    return [0.0] if given is None else [float(ratio) for ratio in np.ravel(given)]


@dataclass(eq=False, repr=False)
class LogisticRegression(LogisticLoss):
    """Penalised logistic regression, as in scikit-learn, whose default is the L2 penalty.

    Minimises ``C · Σ log-loss + Σ pⱼ (l1_ratio·|wⱼ| + (1 − l1_ratio)/2 · wⱼ²)``. Several
    classes are fitted one against the rest: the model is not multinomial.

    Parameters
    ----------
    C, l1_ratio, penalty, class_weight, fit_intercept, warm_start, random_state
        As in scikit-learn. Give ``l1_ratio=1`` for a sparse model.
    tol, max_iter, penalty_factors, lower, upper, n_jobs
        As in `ElasticNet`.
    solver : str
        One of Lariat's algorithms. scikit-learn's names mean "auto", except "saga".
    dual, intercept_scaling, verbose
        Accepted, with no effect.

    Attributes
    ----------
    classes_, coef_, intercept_, n_features_in_, feature_names_in_
        As in scikit-learn.
    n_iter_, dual_gap_ : arrays with one element for each row of `coef_`
        The gap is that of the objective divided by C and by the total weight.
    """

    penalty: str | None = "deprecated"
    _: KW_ONLY
    C: float = 1.0
    l1_ratio: float | None = 0.0
    tol: float = 1e-6
    warm_start: bool = False

    def fit(self, X: Data, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit one model for two classes, and otherwise one for each class."""
        check_parameters(type(self).__name__, self.get_params(deep=False), l1_ratio=RATIO_OR_NONE)
        (l1_ratio,) = l1_ratios_of(self.penalty, self.l1_ratio)
        C = np.inf if self.penalty is None else self.C
        data = self._label(X, y, sample_weight)
        previous = getattr(self, "coef_", None) if self.warm_start else None
        starts = as_starts(previous, len(data.problems), self.n_features_in_, "The warm start")
        problems = [
            data.weigh(replace(problem, l1_ratio=l1_ratio, start=start), C)
            for problem, start in zip(data.problems, starts, strict=True)
        ]
        models = fit_targets(problems, self.n_jobs)
        self._keep(data.classes, models, self.n_features_in_)
        self.n_iter_: Indices = np.array([model.epochs for model in models])
        warn_if_short(models)
        return self
