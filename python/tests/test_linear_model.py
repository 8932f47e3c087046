"""lariat.linear_model means what sklearn.linear_model means."""

from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn import linear_model as theirs
from sklearn.datasets import load_digits, load_iris, make_regression
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import cross_val_score

from lariat import linear_model as lm

IRIS, CODES = load_iris(return_X_y=True)
NAMES = np.array(["setosa", "versicolor", "virginica"])[CODES]
X, Y = make_regression(50, 8, n_informative=3, n_targets=3, noise=5, bias=3, random_state=0)


def test_several_classes_are_multinomial() -> None:
    ours = lm.LogisticRegression(tol=1e-14).fit(IRIS, NAMES)
    other = theirs.LogisticRegression(solver="newton-cholesky", tol=1e-12).fit(IRIS, NAMES)
    assert_allclose(ours.coef_, other.coef_, atol=1e-5)
    assert_allclose(ours.predict_proba(IRIS), other.predict_proba(IRIS), atol=1e-6)
    assert cross_val_score(lm.LogisticRegression(), IRIS, NAMES).mean() > 0.97


@pytest.mark.parametrize("refit", [True, False])
@pytest.mark.parametrize("legacy", [True, False])
def test_multinomial_cross_validation(legacy: bool, refit: bool) -> None:
    shared = dict(
        Cs=[0.01, 0.1, 1], l1_ratios=[0.0], scoring="neg_log_loss", refit=refit, tol=1e-13
    )
    shared |= dict(use_legacy_attributes=legacy, solver="newton-cholesky", class_weight="balanced")
    ours, other = (
        m.LogisticRegressionCV(**shared).fit(IRIS[20:], NAMES[20:]) for m in (lm, theirs)
    )
    assert np.shape(ours.n_iter_) == np.shape(other.n_iter_)
    for name in ("C_", "l1_ratio_", "coef_", "intercept_", "scores_", "coefs_paths_"):
        a, b = getattr(ours, name), getattr(other, name)
        if isinstance(b, dict):
            a, b = [a[label] for label in b], list(b.values())
        assert_allclose(a, b, atol=1e-4, err_msg=name, strict=True)


def test_a_scorer_sees_the_real_labels() -> None:
    seen = set()

    def scorer(model: Any, X: Any, y: Any) -> float:
        seen.add((tuple(np.unique(y)), tuple(model.classes_)))
        return 0

    lm.LogisticRegressionCV(Cs=2, scoring=scorer).fit(IRIS, NAMES)
    assert seen == {(tuple(np.unique(NAMES)),) * 2}


@pytest.mark.parametrize("name", ["Lasso", "ElasticNet", "LassoCV", "ElasticNetCV"])
def test_multi_task(name: str) -> None:
    shared = dict(tol=1e-14, max_iter=10_000) | (dict(alphas=4) if "CV" in name else {})
    ours, other = (getattr(m, "MultiTask" + name)(**shared).fit(X, Y) for m in (lm, theirs))
    for attribute in ["coef_", "intercept_", *["alphas_", "alpha_", "mse_path_"] * ("CV" in name)]:
        assert_allclose(getattr(ours, attribute), getattr(other, attribute), rtol=1e-6, atol=1e-5)


@pytest.mark.parametrize("y", [Y, Y[:, :1], Y[:, 0]])
@pytest.mark.parametrize("name", ["Lasso", "ElasticNet", "LassoCV", "MultiTaskElasticNetCV"])
def test_the_path_methods(name: str, y: Any) -> None:
    ours, other = (getattr(m, name).path(X, y, alphas=4, tol=1e-14) for m in (lm, theirs))
    assert_allclose(ours[0], other[0])
    assert_allclose(ours[1], other[1], atol=1e-4, strict=True)


@pytest.mark.parametrize("name", [name for name in lm.__all__ if hasattr(getattr(lm, name), "fit")])
def test_float32_stays_float32(name: str) -> None:
    single = IRIS.astype(np.float32)
    y = np.column_stack([CODES, CODES**2]) if "MultiTask" in name else CODES + 1
    model = getattr(lm, name)()
    model.set_params(**{key: 3 for key in ("alphas", "Cs") if hasattr(model, key)}).fit(single, y)
    assert model.coef_.dtype == model.intercept_.dtype == np.float32
    assert getattr(model, "predict_proba", model.predict)(single).dtype == np.float32
    assert model.fit(IRIS, y).coef_.dtype == np.float64


def test_a_float32_path() -> None:
    assert lm.enet_path(X.astype(np.float32), Y, alphas=3)[1].dtype == np.float32


def test_no_iterations_leave_the_start() -> None:
    model = lm.LogisticRegression(max_iter=0, warm_start=True)
    with pytest.warns(ConvergenceWarning):
        assert_allclose(model.fit(IRIS, NAMES).predict_proba(IRIS), 1 / 3)
    fitted = model.set_params(max_iter=100).fit(IRIS, NAMES).decision_function(IRIS)
    with pytest.warns(ConvergenceWarning):
        model.set_params(max_iter=0).fit(IRIS, NAMES)
    assert_array_equal(model.decision_function(IRIS), fitted)
    assert model.n_iter_.tolist() == [0]


@pytest.mark.parametrize(("solver", "l1_ratio"), [("lbfgs", 0), ("saga", 1), ("saga", 0.5)])
def test_the_usual_limit_converges(solver: str, l1_ratio: float) -> None:
    digits, labels = load_digits(return_X_y=True)
    model = lm.LogisticRegression(solver=solver, l1_ratio=l1_ratio, max_iter=100)
    assert model.fit(digits[:600], labels[:600]).n_iter_[0] < 100


@pytest.mark.parametrize("y", [CODES > 0, NAMES])
@pytest.mark.parametrize("free", [dict(C=np.inf), dict(penalty=None), dict(penalty_factors=0)])
def test_separable_classes_warn(free: dict[str, Any], y: Any) -> None:
    with pytest.warns(ConvergenceWarning, match="separate") as caught:
        model = lm.LogisticRegression(**free).fit(IRIS, y)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.isfinite(model.predict_log_proba(IRIS)).all()
    assert model.predict_proba(IRIS[:50])[:, 0].min() > 0.9999
    assert model.score(IRIS, y) > 0.98


def test_a_separable_end_of_the_grid_leaves_the_rest() -> None:
    with pytest.warns(ConvergenceWarning, match="separate"):
        both = lm.LogisticRegressionCV(Cs=[np.inf, 1], tol=1e-12).fit(IRIS, NAMES)
    alone = lm.LogisticRegressionCV(Cs=[1], tol=1e-12).fit(IRIS, NAMES)
    assert_allclose(both.coefs_paths_["setosa"][:, 1:], alone.coefs_paths_["setosa"], atol=1e-4)


def test_no_penalty_is_least_squares_with_a_gap() -> None:
    model = lm.Lasso(0, tol=1e-12).fit(X, Y[:, 0])
    assert_allclose(model.coef_, theirs.LinearRegression().fit(X, Y[:, 0]).coef_, atol=1e-5)
    assert 0 <= model.dual_gap_ < 1e-9


def test_callbacks_see_the_fit() -> None:
    from sklearn.callback import ScoringMonitor

    monitor = ScoringMonitor(scoring="accuracy")
    model = lm.LogisticRegression().set_callbacks(monitor).fit(IRIS, NAMES)
    assert [row["accuracy"] for row in monitor.get_logs().data] == [model.score(IRIS, NAMES)]
