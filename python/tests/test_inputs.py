"""Every kind of input is taken, none is changed, and a bad one gets a clear error."""

import pickle
import tracemalloc
from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn import linear_model
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

import lariat
from conftest import generate

RANDOM = np.random.default_rng(0)
X = RANDOM.integers(0, 4, (30, 8)) * (RANDOM.random((30, 8)) < 0.5)
Y = X @ RANDOM.normal(size=8) + RANDOM.normal(size=30)
FORMATS = ["csc", "csr", "coo", "bsr", "dia", "dok", "lil"]
LAYOUTS = ["csc", "csr", "F", "C"]


def arrange(matrix: Any, layout: str, dtype: Any) -> Any:
    matrix = sparse.csc_array(matrix).astype(dtype)
    return matrix.toarray(order=layout) if layout in "FC" else matrix.asformat(layout)


def assert_fits_untouched(given: Any, dense: Any = X) -> None:
    before = pickle.dumps(given)
    model = lariat.Lasso(0.05, tol=1e-12).fit(given, Y)
    expected = linear_model.Lasso(0.05, tol=1e-12).fit(np.array(dense, dtype=float), Y)
    assert_allclose(model.coef_, expected.coef_, atol=1e-6)
    assert_allclose(model.predict(given), expected.predict(dense), atol=1e-5)
    if isinstance(given, pd.DataFrame):  # its pickle shows its caches
        assert given.equals(pickle.loads(before))
    else:
        assert pickle.dumps(given) == before


@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("layout", FORMATS)
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.uint8, bool])
def test_sparse(kind: str, layout: str, dtype: Any) -> None:
    assert_fits_untouched(getattr(sparse, f"{layout}_{kind}")(X.astype(dtype)), X.astype(dtype))


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize(
    "dtype", ["f8", ">f8", "f4", ">f4", "f2", np.longdouble, "i1", "u8", object]
)
def test_dense(order: Any, dtype: Any) -> None:
    assert_fits_untouched(X.astype(dtype, order=order))


def test_lists_views_and_frames() -> None:
    assert_fits_untouched(X.tolist())
    assert_fits_untouched(np.repeat(X.astype(float), 2, axis=1)[:, ::2])
    frame = pd.DataFrame(X, columns=list("abcdefgh"))
    assert_fits_untouched(frame.astype({"a": "Int64", "b": "float32", "c": "Float64"}))
    assert_fits_untouched(frame.astype(pd.SparseDtype(float, 0)))
    assert list(lariat.Lasso().fit(frame, pd.Series(Y)).feature_names_in_) == list("abcdefgh")


@pytest.mark.parametrize("dtype", [np.float64, np.int64])
@pytest.mark.parametrize("index_dtype", [np.int32, np.int64])
def test_unsorted_and_repeated_entries(dtype: Any, index_dtype: Any) -> None:
    given = sparse.csc_array(X[::-1].astype(dtype))
    given.has_canonical_format = True  # stale after the next lines
    given.data = np.repeat(given.data, 2)
    given.indices = np.repeat(29 - given.indices, 2).astype(index_dtype)
    given.indptr = 2 * given.indptr.astype(index_dtype)
    assert_fits_untouched(given, 2 * X)


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int64])
@pytest.mark.parametrize("repeats", [1, 2])
def test_unsorted_and_repeated_entries_in_rows(dtype: Any, repeats: int) -> None:
    given = sparse.csr_array(X[:, ::-1].astype(dtype))
    given.data = np.repeat(given.data, repeats)
    given.indices = np.repeat(7 - given.indices, repeats)
    given.indptr = repeats * given.indptr
    assert_fits_untouched(given, repeats * X)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_many_targets(small: Any, layout: str) -> None:
    given, Y = arrange(small[0], layout, np.float32), np.outer(small[1], [1, -1, 2, 3])
    together = lariat.Lasso(0.01, tol=1e-14).fit(given, Y).coef_
    alone = [lariat.Lasso(0.01, tol=1e-14).fit(given, y).coef_ for y in Y.T]
    assert_allclose(together, alone, atol=1e-6)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_float32_is_fitted_as_its_exact_values(small: Any, layout: str) -> None:
    given, y = arrange(small[0], layout, np.float32), small[1]
    exact = arrange(given, "csc", np.float64)
    for model, target in [
        (lariat.Lasso(0.01, tol=1e-14), y),
        (lariat.LassoCV(alphas=5, tol=1e-14), y),
        (lariat.LogisticRegressionCV(Cs=2, tol=1e-14), y > np.median(y)),
    ]:
        expected = clone(model).fit(exact, target)
        assert model.fit(given, target).coef_.dtype == np.float64
        assert_allclose(model.coef_, expected.coef_, atol=1e-6)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("layout", [*LAYOUTS, "unsorted csr"])
def test_values_are_not_copied(layout: str, dtype: Any) -> None:
    given, y = generate(2000, 500, 0.5)
    given = arrange(given, layout.removeprefix("unsorted "), dtype)
    if layout.startswith("unsorted"):  # as scikit-learn's vectorisers leave it
        given.indices = 499 - given.indices
    tracemalloc.start()
    lariat.Lasso(0.01).fit(given, y)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < given.size  # less than a byte an entry


@pytest.mark.parametrize("layout", ["csc", "csr", "bsr"])
@pytest.mark.parametrize(
    ("field", "place", "value"),
    [("indices", 3, 10**9), ("indices", 3, -1), ("indptr", 1, 10**9), ("indptr", -1, 10**9)],
)
def test_a_corrupt_matrix_is_refused(layout: str, field: str, place: int, value: int) -> None:
    given = sparse.csr_array(X.astype(float)).asformat(layout)
    model = lariat.Lasso().fit(given, Y)
    getattr(given, field)[place] = value
    with pytest.raises(ValueError, match="malformed"):
        model.predict(given)
    with pytest.raises(ValueError, match="malformed"):
        model.fit(given, Y)


def test_a_wide_index_does_not_wrap_around() -> None:
    given = sparse.csc_array(X.astype(float))
    given.indices = given.indices.astype(np.int64) + 2**32
    with pytest.raises(ValueError, match="out of range"):
        lariat.Lasso().fit(given, Y)


@pytest.mark.parametrize(
    "container", [np.array, np.asfortranarray, sparse.csc_array, sparse.csr_array, sparse.lil_array]
)
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_the_place_of_a_missing_value_is_named(container: Any, dtype: Any, value: float) -> None:
    given = X.astype(dtype)
    given[4, 2] = value
    with pytest.raises(ValueError, match="NaN or infinity: column 2, row 4"):
        lariat.Lasso().fit(container(given), Y)


@pytest.mark.parametrize(
    ("estimator", "message"),
    [
        (lariat.Lasso(-1), "'alpha'"),
        (lariat.Lasso("1"), "'alpha'"),
        (lariat.Lasso(tol=np.nan), "'tol'"),
        (lariat.Lasso(max_iter=0), "'max_iter'"),
        (lariat.Lasso(solver="newton"), "newton"),
        (lariat.Lasso(solver="cd\0x"), "'solver'"),
        (lariat.Lasso(penalty_factors=[1, 2]), "8 features"),
        (lariat.Lasso(penalty_factors=-1), "penalty factors"),
        (lariat.Lasso(lower=1, upper=0), "lower bound"),
        (lariat.ElasticNet(l1_ratio=[0.5]), "'l1_ratio'"),
        (lariat.LassoCV(alphas=[]), "'alphas'"),
        (lariat.LassoCV(cv=[]), "no folds"),
        (lariat.LassoCV(cv=[([0, 99], [1])]), "Fold 0"),
        (lariat.Lasso(n_jobs=0), "'n_jobs'"),
        (lariat.LassoCV(n_jobs=0), "'n_jobs'"),
        (lariat.LogisticRegression(C=0), "'C'"),
        (lariat.LogisticRegression("l3"), "'penalty'"),
        (lariat.LogisticRegression(class_weight={0: 0, 1: 0}), "class_weight"),
        (lariat.LogisticRegression(class_weight={0: -1}), "class_weight"),
        (lariat.LogisticRegression(C=np.inf), "separate"),
        (lariat.LogisticRegressionCV(Cs=[1, np.inf]), "separate"),
        (lariat.LogisticRegressionCV(scoring="luck"), "luck"),
        (lariat.LogisticRegressionCV(l1_ratios=[2]), "'l1_ratios'"),
    ],
)
def test_a_bad_parameter(estimator: Any, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        estimator.fit(X, (X[:, 0] > 0).astype(int))
    with pytest.raises(NotFittedError):
        estimator.predict(X)


@pytest.mark.parametrize(
    "arguments",
    [
        (X, Y[1:]),
        (X, None),
        (X, 1.0),
        (X, np.ones((30, 2, 2))),
        (X, Y * 1e200),
        (X, Y, -np.ones(30)),
        (X, sparse.csc_array(Y[:, None])),
        (None, Y),
        (X * 1j, Y),
        (X * 1e200, Y),
        (sparse.csc_array(X * 1j), Y),
        (sparse.coo_array((30, 2**31)), Y),
        (sparse.csc_array((30, 0)), Y),
        ([["a"] * 8] * 30, Y),
    ],
)
def test_bad_data(arguments: Any) -> None:
    with pytest.raises((ValueError, TypeError)):
        lariat.Lasso().fit(*arguments)


def test_a_matrix_with_no_entries() -> None:
    model = lariat.LassoCV(alphas=3).fit(sparse.csc_array((30, 4)), Y)
    assert not model.coef_.any()
    assert model.intercept_ == pytest.approx(Y.mean())
