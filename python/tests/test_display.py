"""PathDisplay draws the estimators' own numbers."""

from collections.abc import Iterator
from typing import Any

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy import stats
from sklearn import linear_model as theirs
from sklearn.datasets import load_iris
from sklearn.exceptions import NotFittedError

import lariat
from lariat import linear_model as lm
from lariat.linear_model import PathDisplay

FRAME, Y = load_iris(return_X_y=True, as_frame=True)


@pytest.fixture(autouse=True)
def no_windows() -> Iterator[None]:
    matplotlib.use("agg")
    yield
    pyplot.close("all")


def drawn(display: PathDisplay) -> Any:
    display.figure_.canvas.draw()
    return np.array([line.get_ydata() for line in display.lines_])


def test_a_path_of_arrays() -> None:
    alphas, coefs, _ = lm.lasso_path(FRAME, Y, alphas=5, penalty_factors=[1, np.inf, 1, 1])
    _, ax = pyplot.subplots()
    display = PathDisplay(alphas, coefs).plot(ax, line_kw={"color": "red"})
    assert_allclose(drawn(display), coefs[[0, 2, 3], ::-1])
    assert display.ax_ is ax
    assert (ax.get_xscale(), display.lines_[0].get_color()) == ("log", "red")


@pytest.mark.parametrize(
    ("estimator", "other"),
    [
        (lm.Lasso(tol=1e-14), lambda alpha: theirs.Lasso(alpha, tol=1e-14, max_iter=10**5)),
        (
            lm.LogisticRegression(tol=1e-14),
            lambda C: theirs.LogisticRegression(C=C, tol=1e-12, solver="newton-cholesky"),
        ),
    ],
)
def test_the_path_of_an_estimator(estimator: Any, other: Any) -> None:
    display = PathDisplay.from_estimator(estimator, FRAME, Y, alphas=[0.1, 0.001])
    expected = [other(x).fit(FRAME, Y).coef_.ravel() for x in display.lines_[0].get_xdata()]
    assert_allclose(drawn(display).T, expected, atol=1e-5)
    assert display.lines_[0].get_label().startswith(FRAME.columns[0])
    assert not hasattr(estimator, "n_features_in_")


def test_a_cv_curve() -> None:
    model = lm.ElasticNetCV(l1_ratio=[0.5, 1], alphas=4).fit(FRAME, Y)
    display = PathDisplay.from_cv(model)
    assert_allclose(drawn(display), model.mse_path_.mean(axis=2)[:, ::-1])
    assert_allclose(display.errors[0], stats.sem(model.mse_path_, axis=2))
    assert len(display.bands_) == 2
    for shown in (display, PathDisplay.from_estimator(model, FRAME, Y, alphas=3)):
        assert shown.chosen_line_.get_xdata()[0] == model.alpha_


@pytest.mark.parametrize("module", [lm, lariat])
def test_the_curves_of_a_classifier(module: Any) -> None:
    old, new = (
        module.LogisticRegressionCV(Cs=3, l1_ratios=[0, 1], use_legacy_attributes=legacy).fit(
            FRAME, Y
        )
        for legacy in (True, False)
    )
    curves = drawn(PathDisplay.from_cv(old))
    assert len(curves) == (2 if module is lm else 6)
    assert_allclose(curves[:2], old.scores_[0].mean(axis=0).T)
    assert_allclose(drawn(PathDisplay.from_cv(new)), curves)


def test_the_other_curves() -> None:
    counts, chosen = lm.PoissonLassoCV(alphas=3).fit(FRAME, Y), lm.LassoIC(alphas=3).fit(FRAME, Y)
    assert_allclose(drawn(PathDisplay.from_cv(counts))[0, ::-1], counts.loss_path_.mean(axis=1))
    assert_allclose(drawn(PathDisplay.from_cv(chosen))[0, ::-1], chosen.criterion_)


def test_bad_input() -> None:
    with pytest.raises(NotFittedError):
        PathDisplay.from_cv(lm.LassoCV())
    with pytest.raises(TypeError, match="CV estimators"):
        PathDisplay.from_cv(lm.Lasso())
    with pytest.raises(TypeError, match="Lariat's estimators"):
        PathDisplay.from_estimator(theirs.Lasso(), FRAME, Y)
    with pytest.raises(ValueError, match="one L1 ratio"):
        PathDisplay.from_estimator(lm.ElasticNetCV(l1_ratio=[0.5, 1]), FRAME, Y)
    with pytest.raises(ValueError, match="last axis"):
        PathDisplay([1, 2], np.ones((2, 3))).plot()
