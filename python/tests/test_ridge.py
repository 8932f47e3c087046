"""The automatic grid for an l1_ratio of 0."""

from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.datasets import load_diabetes
from sklearn.linear_model import Ridge
from sklearn.model_selection import KFold

import lariat

X, Y = load_diabetes(return_X_y=True)


def search(X: Any, y: Any, **options: Any) -> lariat.ElasticNetCV:
    return lariat.ElasticNetCV(**{"l1_ratio": 0, **options}).fit(X, y)


def test_the_grid_follows_the_units_of_x_and_not_of_y() -> None:
    alphas = search(X, Y).alphas_
    assert_array_equal(search(X, 1e6 * Y).alphas_, alphas)
    assert_allclose(search(1e3 * X, Y).alphas_, 1e6 * alphas, rtol=1e-12)


def test_the_choice_is_interior_and_has_the_error_of_the_closed_form() -> None:
    ours = search(X, Y, cv=KFold(10), tol=1e-10)
    assert ours.alphas_[-1] < ours.alpha_ < ours.alphas_[0]
    errors = []
    for train, test in KFold(10).split(X):
        theirs = Ridge(alpha=ours.alpha_ * len(train)).fit(X[train], Y[train])
        errors.append(np.mean((theirs.predict(X[test]) - Y[test]) ** 2))
    assert_allclose(ours.mse_path_[ours.alphas_ == ours.alpha_][0], errors, rtol=1e-4)
    assert np.mean(errors) == pytest.approx(3000, rel=0.02)


def test_each_ratio_of_a_list_has_its_own_grid() -> None:
    expected = [search(X, Y).alphas_, search(X, Y, l1_ratio=0.5).alphas_]
    assert_array_equal(search(X, Y, l1_ratio=[0, 0.5]).alphas_, expected)


def test_a_given_eps_sets_the_end() -> None:
    first = search(X, Y).alphas_[0]
    assert_allclose(search(X, Y, eps=0.01, alphas=3).alphas_, [first, first / 10, first / 100])


def test_constant_columns_leave_the_mean() -> None:
    assert_allclose(search(np.ones_like(X), Y).predict(X), Y.mean())
