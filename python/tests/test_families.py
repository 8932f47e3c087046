"""The estimators that scikit-learn lacks, against independent solutions."""

from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse, stats
from sklearn import linear_model as theirs
from sklearn.model_selection import KFold, ShuffleSplit, StratifiedKFold

import reference
from lariat import linear_model as lm

RANDOM = np.random.default_rng(0)
X = RANDOM.normal(size=(80, 6))
SIGNAL = X[:, :3] @ [0.6, -0.5, 0.3]
WEIGHTS, OFFSETS, ONES = RANDOM.uniform(0.5, 2, 80), RANDOM.normal(0, 0.3, 80), np.ones(80)
Y = SIGNAL + RANDOM.standard_t(2, 80) / 2
COUNTS = RANDOM.poisson(np.exp(SIGNAL + OFFSETS))
TIMES = np.ceil(5 * RANDOM.exponential(np.exp(-SIGNAL)))
SURVIVAL = np.column_stack([TIMES, RANDOM.uniform(size=80) < 0.7])
GROUPS = np.array(["b", "a", "b", "c", "c", "a"])

FAMILIES = {
    "PoissonLasso": (COUNTS, {}, reference.poisson),
    "HuberLasso": (Y, {"huber_delta": 0.7}, lambda y, w: reference.huber(y, w, 0.7)),
    "CoxLasso": (SURVIVAL, {}, reference.cox),
}


@pytest.mark.parametrize("container", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("name", FAMILIES)
def test_a_fit(name: str, container: Any) -> None:
    y, parameters, loss = FAMILIES[name]
    model = getattr(lm, name)(0.1, l1_ratio=0.7, tol=1e-13, **parameters)
    model.fit(container(X), y, WEIGHTS, OFFSETS)
    coef, intercept, _ = reference.solve(X, loss(y, WEIGHTS), 0.07, 0.03, offsets=OFFSETS)
    assert 0 < np.count_nonzero(coef) < 6
    assert_allclose(model.coef_, coef, atol=1e-6)
    linear = X @ coef + OFFSETS + (0 if name == "CoxLasso" else intercept)
    expected = np.exp(linear) if name == "PoissonLasso" else linear
    assert_allclose(model.predict(X, OFFSETS), expected, atol=1e-4)
    with pytest.raises(ValueError, match="fitted with offsets"):
        model.predict(X)


@pytest.mark.parametrize(
    "cv", [KFold(3), ShuffleSplit(2, train_size=50, test_size=20, random_state=0)]
)
@pytest.mark.parametrize("name", FAMILIES)
def test_a_cross_validation(name: str, cv: Any) -> None:
    y, parameters, loss = FAMILIES[name]
    model = getattr(lm, name + "CV")(alphas=3, eps=0.05, cv=cv, tol=1e-13, **parameters)
    model.fit(X, y, WEIGHTS, OFFSETS)

    def total(rows: Any, linear: Any) -> float:
        return loss(y[rows], WEIGHTS[rows])(linear[rows])[0] * WEIGHTS[rows].sum()

    for k, (train, test) in enumerate(cv.split(X)):
        for step, alpha in enumerate(model.alphas_):
            training = loss(y[train], WEIGHTS[train])
            coef, intercept, _ = reference.solve(X[train], training, alpha, offsets=OFFSETS[train])
            linear = X @ coef + intercept + OFFSETS
            added = total(np.r_[train, test], linear) - total(train, linear)
            assert model.loss_path_[step, k] == pytest.approx(added / WEIGHTS[test].sum(), rel=1e-5)
    assert model.alpha_ == model.alphas_[model.loss_path_.mean(axis=1).argmin()]
    coef, _, _ = reference.solve(X, loss(y, WEIGHTS), model.alpha_, offsets=OFFSETS)
    assert_allclose(model.coef_, coef, atol=1e-6)


def test_poisson_ridge_is_scikit_learns() -> None:
    ours = lm.PoissonLasso(0.1, l1_ratio=0, tol=1e-14).fit(X, COUNTS)
    other = theirs.PoissonRegressor(alpha=0.1, tol=1e-12, solver="newton-cholesky").fit(X, COUNTS)
    assert_allclose(ours.coef_, other.coef_, atol=1e-6)
    assert ours.score(X, COUNTS, WEIGHTS) == pytest.approx(
        other.score(X, COUNTS, WEIGHTS), abs=1e-6
    )


def test_the_default_delta_is_that_of_all_rows() -> None:
    delta = 1.345 * stats.median_abs_deviation(Y, scale="normal")
    assert lm.HuberLasso().fit(X, Y).huber_delta_ == pytest.approx(delta)
    automatic, given = (lm.HuberLassoCV(alphas=4, huber_delta=d).fit(X, Y) for d in (None, delta))
    assert_allclose(automatic.loss_path_, given.loss_path_, rtol=1e-6)


def test_efron_and_the_forms_of_survival() -> None:
    coef, _, _ = reference.solve(X, reference.cox(SURVIVAL, ONES, efron=True), 0.05)
    records = np.rec.fromarrays([SURVIVAL[:, 1] == 1, TIMES], names="died,days")
    for y in (SURVIVAL, records):
        assert_allclose(lm.CoxLasso(0.05, ties="efron", tol=1e-13).fit(X, y).coef_, coef, atol=1e-6)
    coef, _, _ = reference.solve(X, reference.cox(np.column_stack([TIMES, ONES]), ONES), 0.05)
    assert_allclose(lm.CoxLasso(0.05, tol=1e-13).fit(X, TIMES).coef_, coef, atol=1e-6)


def test_concordance() -> None:
    model = lm.CoxLassoCV(alphas=5, cv=StratifiedKFold(3)).fit(X, SURVIVAL)
    risks, died = model.predict(X), SURVIVAL[:, 1] == 1
    outlived = (TIMES[:, None] < TIMES) | ((TIMES[:, None] == TIMES) & ~died)
    expected = (risks[:, None] > risks)[died[:, None] & outlived].mean()
    assert model.score(X, SURVIVAL) == pytest.approx(expected)


@pytest.mark.parametrize(("within", "l1_ratio"), [(0, 1), (0.4, 0.8)])
def test_groups_against_proximal_gradient(within: float, l1_ratio: float) -> None:
    alpha, step, coef, centred = 0.2, 0.3, np.zeros(6), X - X.mean(axis=0)
    threshold = step * alpha * l1_ratio
    for _ in range(1000):
        coef -= step * (centred.T @ (centred @ coef - Y) / 80 + alpha * (1 - l1_ratio) * coef)
        coef = np.sign(coef) * np.maximum(np.abs(coef) - threshold * within, 0)
        norms = np.array([np.linalg.norm(coef[label == GROUPS]) for label in GROUPS])
        coef *= np.maximum(1 - threshold * (1 - within) * np.sqrt(2) / (norms + 1e-300), 0)
    shared = dict(groups=GROUPS, within=within, l1_ratio=l1_ratio, tol=1e-14)
    assert 0 < np.count_nonzero(coef) < 6
    assert_allclose(lm.GroupLasso(alpha, **shared).fit(X, Y).coef_, coef, atol=1e-6)
    assert_allclose(lm.GroupLassoCV(alphas=[alpha], **shared).fit(X, Y).coef_, coef, atol=1e-6)


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_a_criterion_is_that_of_lars(criterion: str) -> None:
    lars = theirs.LassoLarsIC(criterion).fit(X, Y)
    # Just above each knot, the entering coefficient is still exactly zero.
    model = lm.LassoIC(criterion, alphas=lars.alphas_ * (1 + 1e-7), tol=1e-15).fit(X, Y)
    assert model.noise_variance_ == pytest.approx(lars.noise_variance_)
    assert_allclose(model.criterion_, lars.criterion_, rtol=1e-6)
    assert_allclose(model.coef_, lars.coef_, atol=1e-6)


def test_the_extended_criterion_charges_for_the_columns() -> None:
    bic, ebic = (lm.LassoIC(name, noise_variance=2, alphas=9).fit(X, Y) for name in ("bic", "ebic"))
    assert_allclose(
        ebic.criterion_ - bic.criterion_, np.log(6) * bic.degrees_of_freedom_, atol=1e-9
    )
    assert bic.noise_variance_ == 2


@pytest.mark.parametrize(
    ("estimator", "arguments", "message"),
    [
        (lm.PoissonLasso(), (-COUNTS,), "must be a count"),
        (lm.PoissonLassoCV(), (COUNTS, None, OFFSETS[1:]), "offsets"),
        (lm.PoissonLasso(), (COUNTS, None, OFFSETS * np.nan), "offsets contains NaN"),
        (lm.HuberLasso(huber_delta=0), (Y,), "'huber_delta'"),
        (lm.CoxLasso(), (SURVIVAL[:, ::-1],), "the time, and then an event"),
        (lm.CoxLasso(), (SURVIVAL * [1, 0],), "event|death"),
        (lm.CoxLasso(), (np.rec.fromarrays([TIMES, TIMES]),), "boolean event"),
        (lm.CoxLasso(ties="exact"), (SURVIVAL,), "'ties'"),
        (lm.GroupLasso(groups=[1, 2]), (Y,), "6 features"),
        (lm.GroupLasso(groups=[1, 1, 2, 2, None, 3]), (Y,), "missing"),
        (lm.GroupLasso(groups=[1, 1, 2, 2, np.nan, 3]), (Y,), "missing"),
        (lm.GroupLasso(groups=GROUPS, penalty_factors=np.arange(6)), (Y,), "group"),
        (lm.LassoIC("cp"), (Y,), "'criterion'"),
        (lm.LassoCV(), (SURVIVAL,), "MultiTask"),
        (lm.MultiTaskLasso(), (Y,), "2-D y"),
        (lm.LassoCV(rule="best"), (Y,), "'rule'"),
        (lm.LassoCV(rule="1se", cv=ShuffleSplit(1, random_state=0)), (Y,), "2 folds"),
        (lm.LassoCV(max_features=1, alphas=[1e-4]), (Y,), "max features"),
        (lm.LogisticRegressionCV(rule="1se", refit=False), (Y > 0,), "refit"),
        (lm.LogisticRegression(class_weight={0: 0, 1: 0}), (Y > 0,), "class_weight"),
    ],
)
def test_bad_input(estimator: Any, arguments: Any, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        estimator.fit(X, *arguments)


@pytest.mark.parametrize("suffix", ["", "CV"])
@pytest.mark.parametrize(
    ("name", "offered"),
    [
        ("Lasso", {"solver", "lower", "upper"}),
        ("PoissonLasso", {"lower", "upper"}),
        ("HuberLasso", {"lower", "upper"}),
        ("CoxLasso", {"lower", "upper"}),
        ("GroupLasso", set()),
        ("MultiTaskLasso", set()),
        ("MultiTaskElasticNet", set()),
    ],
)
def test_no_parameter_is_always_refused(name: str, suffix: str, offered: set[str]) -> None:
    parameters = getattr(lm, name + suffix)().get_params()
    assert parameters.keys() & {"solver", "lower", "upper"} == offered
