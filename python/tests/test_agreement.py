"""Coefficients, paths and choices against scikit-learn's, at tight tolerances."""

from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, sparse
from sklearn import linear_model
from sklearn.datasets import load_breast_cancer, load_diabetes, load_wine
from sklearn.model_selection import ShuffleSplit
from sklearn.multiclass import OneVsRestClassifier
from sklearn.preprocessing import scale

import lariat

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")

TIGHT = {"tol": 1e-12, "max_iter": 100_000}


@pytest.fixture(params=["dense", "sparse"])
def regression(request: Any) -> tuple[Any, Any]:
    if request.param == "dense":
        return load_diabetes(return_X_y=True)
    X, y = request.getfixturevalue("text")
    # Rare words give proportional columns, whose coefficients are not unique.
    commonest = np.argsort(-np.diff(X.indptr), kind="stable")[:2000]
    return X[::4, commonest], y[::4]


@pytest.fixture(params=["dense", "sparse"])
def binary(request: Any) -> tuple[Any, Any]:
    if request.param == "sparse":
        return request.getfixturevalue("census")
    X, y = load_breast_cancer(return_X_y=True)
    return scale(X[:, :10]), np.array(["malignant", "benign"])[y]


@pytest.fixture
def wine() -> tuple[Any, Any]:
    X, y = load_wine(return_X_y=True)
    return scale(X), y


def alpha_max(X: Any, y: Any) -> float:
    return np.abs(X.T @ (y - y.mean())).max() / len(y)


def weights_for(y: Any) -> Any:
    return np.random.default_rng(0).integers(0, 4, len(y)).astype(float)


def both(name: str, X: Any, y: Any, weights: Any = None, peer: Any = None, **options: Any) -> Any:
    ours = getattr(lariat, name)(**TIGHT, **options)
    theirs = getattr(linear_model, name)(**TIGHT, **options, **(peer or {}))
    return ours.fit(X, y, weights), theirs.fit(X, y, weights)


def assert_close(ours: Any, theirs: Any, name: str = "") -> None:
    assert np.shape(ours) == np.shape(theirs), name
    assert_allclose(ours, theirs, rtol=0, atol=1e-5 * np.abs(theirs).max(), err_msg=name)


def assert_same(ours: Any, theirs: Any, *more: str) -> None:
    assert {name for name in vars(theirs) if name.endswith("_")} <= set(vars(ours))
    for name in ("coef_", "intercept_", *more):
        assert_close(getattr(ours, name), getattr(theirs, name), name)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("Lasso", {}),
        ("Lasso", {"positive": True}),
        ("ElasticNet", {"l1_ratio": 0.7}),
        ("ElasticNet", {"fit_intercept": False}),
    ],
)
def test_regression(regression: Any, name: str, options: Any, weighted: bool) -> None:
    X, y = regression
    weights = weights_for(y) if weighted else None
    ours, theirs = both(name, X, y, weights, alpha=0.1 * alpha_max(X, y), **options)
    assert_same(ours, theirs)
    assert_close(ours.predict(X), theirs.predict(X))
    assert_close(ours.sparse_coef_.toarray(), theirs.sparse_coef_.toarray())


@pytest.mark.parametrize("columns", [1, 3])
def test_a_model_for_each_column(small: Any, columns: int) -> None:
    X, y = small
    ours, theirs = both("Lasso", X, np.column_stack([y, -y, y**2])[:, :columns], alpha=0.01)
    assert_same(ours, theirs)
    assert_close(ours.predict(X), theirs.predict(X))
    assert np.shape(ours.dual_gap_) == np.shape(theirs.dual_gap_)
    assert np.shape(ours.n_iter_) == np.shape(theirs.n_iter_)


@pytest.mark.parametrize("positive", [False, True])
def test_path(regression: Any, positive: bool) -> None:
    options = {"alphas": 8, "eps": 0.1, "positive": positive, **TIGHT}
    ours = lariat.lasso_path(*regression, **options)
    theirs = linear_model.lasso_path(*regression, **options)
    assert_allclose(ours[0], theirs[0], rtol=1e-12)
    assert_close(ours[1], theirs[1])


def test_path_of_each_column_on_a_given_grid(small: Any) -> None:
    X, y = small
    Y, options = np.column_stack([y, y**2]), {"alphas": [0.01, 0.1, 0.03], **TIGHT}
    alphas, coefs, gaps, epochs = lariat.lasso_path(X, Y, return_n_iter=True, **options)
    assert_array_equal(alphas, [0.1, 0.03, 0.01])
    assert_close(coefs, [linear_model.lasso_path(X, column, **options)[1] for column in Y.T])
    assert len(gaps) == len(epochs) == 3


@pytest.mark.parametrize(
    ("name", "options", "weighted"),
    [
        ("LassoCV", {"cv": 3}, False),
        ("LassoCV", {"cv": ShuffleSplit(2, train_size=0.6, random_state=0)}, True),
        ("ElasticNetCV", {"cv": 2, "l1_ratio": [0.5, 0.95]}, False),
    ],
)
def test_regression_cv(regression: Any, name: str, options: Any, weighted: bool) -> None:
    X, y = regression
    order = np.random.default_rng(0).permutation(len(y))
    weights = weights_for(y) if weighted else None
    grid = {"alphas": 6, "eps": 0.1} if sparse.issparse(X) else {"alphas": 30}
    ours, theirs = both(name, X[order], y[order], weights, **grid, **options)
    assert_same(ours, theirs, "alphas_", "mse_path_")
    assert ours.alpha_ == pytest.approx(theirs.alpha_, rel=1e-12)
    assert ours.l1_ratio_ == getattr(theirs, "l1_ratio_", 1)


def test_cv_of_each_column_with_repeated_rows(small: Any) -> None:
    X, y = small
    Y = np.column_stack([y, np.cos(y)])
    options = {"alphas": [0.001, 0.03, 0.01], "cv": [(np.arange(70) % 40, np.arange(40, 60))] * 2}
    ours = lariat.ElasticNetCV(**options, **TIGHT).fit(X, Y)
    theirs = [linear_model.ElasticNetCV(**options, **TIGHT).fit(X, column) for column in Y.T]
    for name in ("alpha_", "alphas_", "mse_path_", "coef_", "intercept_"):
        assert_close(getattr(ours, name), [getattr(model, name) for model in theirs], name)


@pytest.mark.parametrize(
    ("options", "solver"),
    [
        ({}, "newton-cholesky"),
        ({"class_weight": "balanced", "C": 0.1}, "newton-cholesky"),
        ({"l1_ratio": 0.5, "C": 0.02}, "saga"),
        ({"penalty": "l1", "l1_ratio": 1, "C": 0.02, "fit_intercept": False}, "saga"),
    ],
)
def test_logistic(binary: Any, options: Any, solver: str) -> None:
    X, y = binary
    peer = {"solver": solver, "random_state": 0}
    dense = X.toarray() if sparse.issparse(X) else X  # saga damps a sparse fit's intercept
    ours = lariat.LogisticRegression(**TIGHT, **options).fit(X, y, weights_for(y))
    theirs = linear_model.LogisticRegression(**TIGHT | {"tol": 1e-9}, **options, **peer)
    theirs.fit(dense, y, weights_for(y))
    assert_same(ours, theirs)
    assert_close(ours.predict_proba(X), theirs.predict_proba(X))
    assert_array_equal(ours.predict(X), theirs.predict(X))


@pytest.mark.parametrize(
    "options",
    [
        {"scoring": "accuracy", "use_legacy_attributes": True},
        {"scoring": "neg_log_loss", "use_legacy_attributes": False},
        {"scoring": "roc_auc", "use_legacy_attributes": True, "l1_ratios": [0], "refit": False},
    ],
)
def test_logistic_cv(binary: Any, options: Any) -> None:
    X, y = binary
    grid = {"Cs": [1, 0.01, 0.1], "cv": 3, "peer": {"solver": "newton-cholesky"}}
    ours, theirs = both("LogisticRegressionCV", X, y, weights_for(y), **grid, **options)
    assert_same(ours, theirs, "C_", "Cs_")
    assert ours.n_iter_.shape == theirs.n_iter_.shape
    assert ours.score(X, y) == pytest.approx(theirs.score(X, y))
    for name in ("scores_", "coefs_paths_"):
        mine, peers = getattr(ours, name), getattr(theirs, name)
        if options["use_legacy_attributes"]:
            mine, peers = mine[theirs.classes_[1]], peers[theirs.classes_[1]]
        assert_close(mine, peers, name)


def test_logistic_cv_chooses_the_l1_ratio(wine: Any) -> None:
    X, y = wine
    options = {"Cs": [0.05, 0.2], "l1_ratios": [0.2, 0.5, 1], "scoring": "neg_log_loss", "cv": 2}
    peer = {"solver": "saga", "random_state": 0}
    ours, theirs = both(
        "LogisticRegressionCV", X, y == 1, peer=peer, use_legacy_attributes=False, **options
    )
    assert_same(ours, theirs, "C_", "l1_ratio_", "scores_", "coefs_paths_")


@pytest.mark.parametrize(
    ("name", "options", "solver"),
    [
        ("LogisticRegression", {"C": 0.2, "l1_ratio": 1}, "saga"),
        (
            "LogisticRegressionCV",
            {"Cs": [0.1, 1, 10], "scoring": "neg_log_loss"},
            "newton-cholesky",
        ),
    ],
)
def test_one_class_against_the_rest(wine: Any, name: str, options: Any, solver: str) -> None:
    ours = getattr(lariat, name)(**TIGHT, **options).fit(*wine)
    peer = getattr(linear_model, name)(solver=solver, random_state=0, **TIGHT, **options)
    theirs = OneVsRestClassifier(peer).fit(*wine)
    for attribute in ["coef_", "intercept_"] + ["C_"] * name.endswith("CV"):
        rows = [getattr(model, attribute)[0] for model in theirs.estimators_]
        assert_close(getattr(ours, attribute), rows, attribute)
    assert_close(ours.predict_proba(wine[0]), theirs.predict_proba(wine[0]))
    assert_array_equal(ours.predict(wine[0]), theirs.predict(wine[0]))


def test_no_penalty(wine: Any) -> None:
    X, y = wine[0][:, :3], wine[1] == 1
    assert_same(*both("LogisticRegression", X, y, penalty=None, solver="newton-cholesky"))


def test_penalty_factors_rescale_the_columns(small: Any) -> None:
    X, y = small
    factors = np.r_[np.inf, np.linspace(0.5, 2, 29)]
    ours = lariat.Lasso(0.01, penalty_factors=factors, **TIGHT).fit(X, y)
    theirs = linear_model.Lasso(0.01, **TIGHT).fit(X.toarray() / factors, y)
    assert_close(ours.coef_, theirs.coef_ / factors)


def test_bounds_match_bounded_least_squares(small: Any) -> None:
    X, y = small
    upper = np.linspace(0.1, 1, 30)
    ours = lariat.Lasso(0, lower=-0.2, upper=upper, fit_intercept=False, **TIGHT).fit(X, y)
    assert_close(ours.coef_, optimize.lsq_linear(X.toarray(), y, (-0.2, upper), "bvls").x)


@pytest.mark.parametrize("solver", ["cd", "apcg-adaptive", "saga"])
def test_named_solvers(small: Any, solver: str) -> None:
    ours = lariat.Lasso(0.01, solver=solver, **TIGHT).fit(*small)
    assert_same(ours, linear_model.Lasso(0.01, **TIGHT).fit(*small))


def test_a_warm_start_resumes(text: Any) -> None:
    model = lariat.Lasso(0.05 * alpha_max(*text), warm_start=True, tol=1e-10).fit(*text)
    assert model.n_iter_ > 1
    assert model.set_params(tol=1e-6).fit(*text).n_iter_ == 1
