"""Both namespaces in subclasses, pipelines and ensembles, and with scorers and rare classes."""

from typing import Any

import numpy as np
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_equal
from scipy import optimize, special
from sklearn.base import clone
from sklearn.datasets import load_iris
from sklearn.ensemble import BaggingClassifier
from sklearn.metrics import get_scorer
from sklearn.model_selection import GroupKFold, KFold, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import lariat
from lariat import linear_model as lm

X, CODES = load_iris(return_X_y=True)
GROUPS = np.arange(150) % 7
RARE = slice(49, None)  # one row of the first class


@pytest.fixture(params=[lm, lariat], ids=["linear_model", "top level"])
def module(request: pytest.FixtureRequest) -> Any:
    return request.param


def small_grid(module: Any, name: str, **parameters: Any) -> Any:
    grid = {"Cs": [0.1, 1]} if "Logistic" in name else {"alphas": 3}
    return getattr(module, name)(**grid, **parameters)


@pytest.mark.parametrize("name", [name for name in lariat.__all__ if name != "lasso_path"])
def test_a_subclass_with_its_own_init(module: Any, name: str) -> None:
    class Mine(getattr(module, name)):
        def __init__(self, digits: int = 3) -> None:
            super().__init__(tol=10.0**-digits, fit_intercept=False)
            self.digits = digits

    expected = getattr(module, name)(tol=0.01, fit_intercept=False).fit(X, CODES == 1)
    assert_equal(clone(Mine(2)).fit(X, CODES == 1).coef_, expected.coef_)


@pytest.mark.parametrize("alias", [True, "sites"])
@pytest.mark.parametrize("name", ["LassoCV", "ElasticNetCV", "LogisticRegressionCV"])
def test_groups_are_routed(module: Any, name: str, alias: Any) -> None:
    def by_hand(rows: Any) -> Any:
        folds = list(GroupKFold(3).split(X[rows], groups=GROUPS[rows]))
        return small_grid(module, name, cv=folds).fit(X[rows], CODES[rows])

    def assert_same(a: Any, b: Any) -> None:
        attribute = "coefs_paths_" if "Logistic" in name else "mse_path_"
        assert_equal(getattr(a, attribute), getattr(b, attribute))

    with sklearn.config_context(enable_metadata_routing=True):
        model = small_grid(module, name, cv=GroupKFold(3).set_split_request(groups=alias))
        metadata = {"groups" if alias is True else alias: GROUPS}
        pipeline = make_pipeline(FunctionTransformer(), model).fit(X, CODES, **metadata)
        assert_same(pipeline[-1], by_hand(slice(None)))
        outer = KFold(2, shuffle=True, random_state=0)
        nested = cross_validate(model, X, CODES, cv=outer, params=metadata, return_estimator=True)
        for fitted, (train, _) in zip(nested["estimator"], outer.split(X), strict=True):
            assert_same(fitted, by_hand(train))


def test_weights_that_the_estimator_requests_reach_a_named_scorer(module: Any) -> None:
    model = small_grid(module, "LogisticRegressionCV", scoring="neg_log_loss")
    expected = clone(model).fit(X, CODES, GROUPS + 1)
    with sklearn.config_context(enable_metadata_routing=True):
        make_pipeline(model.set_fit_request(sample_weight=True)).fit(
            X, CODES, sample_weight=GROUPS + 1
        )
    assert_equal(model.scores_, expected.scores_)


@pytest.mark.parametrize("labels", [["no", "yes"], [1, 2]])
@pytest.mark.parametrize("name", ["f1", "neg_log_loss", "neg_brier_score", "recall", "accuracy"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_scorer_is_its_name(module: Any, name: str, labels: list[Any]) -> None:
    y = np.take(labels, CODES == 1)
    cv = KFold(5)  # most folds hold one class
    named, given = (
        small_grid(module, "LogisticRegressionCV", scoring=scoring, cv=cv).fit(X, y)
        for scoring in (name, get_scorer(name))
    )
    assert np.isfinite(given.scores_[labels[1]]).all()
    assert_equal(given.scores_, named.scores_)


def test_a_class_with_no_weight_is_as_good_as_absent(module: Any) -> None:
    y = np.where(GROUPS == 0, 3, CODES)
    model = module.LogisticRegression(tol=1e-13).fit(X, y, y != 3)
    without = module.LogisticRegression(tol=1e-13).fit(X[y != 3], y[y != 3])
    assert model.classes_.tolist() == [0, 1, 2, 3]
    expected = np.column_stack([without.predict_proba(X), np.zeros(150)])
    assert_allclose(model.predict_proba(X), expected, atol=1e-5)
    lone = module.LogisticRegression(class_weight={0: 0}, l1_ratio=1).fit(X, np.sign(CODES))
    assert_allclose(lone.predict_proba(X)[:, 1], 1)


def test_a_class_with_no_weight_and_no_intercept(module: Any) -> None:
    model = module.LogisticRegression(fit_intercept=False, tol=1e-13).fit(X, CODES > 0, CODES > 0)
    expected = optimize.root(lambda w: w - X[50:].T @ special.expit(-X[50:] @ w), np.zeros(4))
    assert_allclose(model.coef_[0], expected.x, atol=1e-6)


def test_bagging_with_a_rare_class(module: Any) -> None:
    bags = BaggingClassifier(module.LogisticRegression(), random_state=0).fit(X[RARE], CODES[RARE])
    assert any(0 not in rows for rows in bags.estimators_samples_)
    assert bags.score(X[RARE], CODES[RARE]) > 0.9


@pytest.mark.parametrize("scoring", [None, "neg_log_loss"])
def test_a_class_with_one_row_in_cv(module: Any, scoring: str | None) -> None:
    with pytest.warns(UserWarning, match="least populated"):
        model = module.LogisticRegressionCV(Cs=4, scoring=scoring).fit(X[RARE], CODES[RARE])
    assert np.isfinite(list(model.scores_.values())).all()
    assert model.score(X[RARE], CODES[RARE]) > (-0.3 if scoring else 0.9)


def test_a_hand_set_vector_of_coefficients(module: Any) -> None:
    model = module.LogisticRegression()
    model.coef_, model.intercept_ = np.array([0, 0, 1.0, 0]), -2.5
    model.classes_ = np.array(["small", "large"])
    assert_allclose(model.predict_proba(X)[:, 1], special.expit(X[:, 2] - 2.5))
    assert model.predict(X).tolist() == ["small"] * 50 + ["large"] * 100
