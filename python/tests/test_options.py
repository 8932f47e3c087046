"""What Lariat adds to scikit-learn's estimators and paths."""

from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from sklearn import linear_model as theirs
from sklearn.datasets import make_regression

import lariat
from lariat import linear_model as lm

X, Y = make_regression(90, 12, n_informative=6, n_targets=3, noise=60, bias=30, random_state=0)
y, LABELS = Y[:, 0], Y.argmax(axis=1)


@pytest.mark.parametrize("module", [lm, lariat])
def test_standardize_is_a_scaler(module: Any) -> None:
    wide = X * np.geomspace(0.01, 100, 12)
    other = theirs.ElasticNet(tol=1e-14).fit(wide / wide.std(axis=0), y)
    ours = module.ElasticNet(standardize=True, tol=1e-14).fit(wide, y)
    assert_allclose(ours.coef_ * wide.std(axis=0), other.coef_, atol=1e-5)


@pytest.mark.parametrize("response", [y, Y])
def test_an_intercept_on_a_path(response: Any) -> None:
    alphas, coefs, _, intercepts = lm.lasso_path(
        X + 2, response, alphas=4, fit_intercept=True, tol=1e-14
    )
    assert not coefs[..., 0].any()
    for k, alpha in enumerate(alphas):
        lasso = theirs.Lasso if response.ndim == 1 else theirs.MultiTaskLasso
        other = lasso(alpha, tol=1e-14).fit(X + 2, response)
        assert_allclose(coefs[..., k], other.coef_, atol=1e-4)
        assert_allclose(intercepts[..., k], other.intercept_, atol=1e-3)


def test_one_standard_error_of_a_regressor() -> None:
    model = lm.ElasticNetCV(l1_ratio=[0.2, 1], alphas=30, rule="1se", tol=1e-12).fit(X, y)
    errors, alphas = model.mse_path_[1], model.alphas_[1]
    best = errors.mean(axis=1).argmin()
    near = errors.mean(axis=1) <= errors[best].mean() + stats.sem(errors[best])
    assert model.l1_ratio_ == 1
    assert model.alpha_ == alphas[near].max() > alphas[best]
    assert_allclose(model.coef_, theirs.Lasso(model.alpha_, tol=1e-12).fit(X, y).coef_, atol=1e-4)


def test_one_standard_error_of_a_classifier() -> None:
    Cs = np.geomspace(100, 0.01, 20)
    model = lm.LogisticRegressionCV(Cs=Cs, rule="1se", scoring="neg_log_loss").fit(X, LABELS)
    scores = model.scores_[0]
    best = scores.mean(axis=0).argmax()
    near = scores.mean(axis=0) >= scores[:, best].mean() - stats.sem(scores[:, best])
    assert model.C_[0] == Cs[near].min() < Cs[best]


def test_max_features_ends_the_grid() -> None:
    whole = lm.lasso_path(X, y, alphas=30, fit_intercept=True, tol=1e-12)[0]
    counts = [np.count_nonzero(theirs.Lasso(alpha, tol=1e-12).fit(X, y).coef_) for alpha in whole]
    expected = whole[: np.argmax(np.array(counts) > 3)]
    assert_allclose(lm.lasso_path(X, y, alphas=30, fit_intercept=True, max_features=3)[0], expected)
    for estimator in (lm.LassoCV, lariat.LassoCV, lm.LassoIC):
        model = estimator(alphas=30, max_features=3).fit(X, y)
        assert_allclose(model.alphas_, expected)
        assert np.count_nonzero(model.coef_) == 3


@pytest.mark.parametrize(
    ("estimator", "response"),
    [
        (lm.ElasticNetCV(l1_ratio=[0.5, 1], alphas=30), y),
        (lm.MultiTaskLassoCV(alphas=30), Y),
        (lm.LogisticRegressionCV(Cs=30, l1_ratios=[0.5, 1], scoring="neg_log_loss"), LABELS),
        (lm.LogisticRegressionCV(Cs=np.geomspace(9, 0.01, 30), l1_ratios=[1]), y > 30),
    ],
)
def test_max_features_binds_the_choice(estimator: Any, response: Any) -> None:
    coef = estimator.set_params(max_features=3).fit(X, response).coef_
    assert 0 < np.atleast_2d(coef).any(axis=0).sum() <= 3


def test_verbose_shows_progress(capsys: pytest.CaptureFixture[str]) -> None:
    quiet = lm.LassoCV(alphas=4, cv=2).fit(X, y)
    assert capsys.readouterr() == ("", "")
    loud = lm.LassoCV(alphas=4, cv=2, verbose=2).fit(X, y)
    out, err = capsys.readouterr()
    assert out == ""
    assert all(
        f"fold {k}: lambda {alpha:.4g}," in err for k in (0, 1) for alpha in loud.alphas_[-1:]
    )
    assert loud.coef_.tolist() == quiet.coef_.tolist()
    model = lm.Lasso(verbose=True).fit(X, y)
    last = capsys.readouterr().err.splitlines()[-1]
    assert f"{np.count_nonzero(model.coef_)} non-zeros" in last
    assert last.endswith(f"gap {model.dual_gap_:.2g}")
