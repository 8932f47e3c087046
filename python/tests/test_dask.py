"""Dask fits of column chunks on two worker processes, against one machine and against NumPy."""

import pickle
from typing import Any

import dask.array as da
import numpy as np
import pytest
from distributed import Client
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning

import lariat
import lariat.dask
from chunking import alpha_for, objective_and_gap, spread

pytestmark = pytest.mark.filterwarnings("ignore:Sending large graph")


@pytest.mark.parametrize(
    ("name", "options", "blocks"),
    [
        ("Lasso", {}, 4),
        ("Lasso", {"positive": True, "fit_intercept": False}, 1),
        # With an L2 penalty the gap falls as the square of the coefficients' error.
        ("ElasticNet", {"l1_ratio": 0.6, "tol": 1e-14}, 19),
    ],
)
def test_equals_one_machine(
    client: Client, text: Any, name: str, options: Any, blocks: int
) -> None:
    X, y = text
    options = {"alpha": alpha_for(X, y, 0.05), "tol": 1e-11, **options}
    weights = None if name == "Lasso" else np.arange(len(y)) % 3
    remote = spread(X, blocks).persist()
    ours = getattr(lariat.dask, name)(**options).fit(remote, da.from_array(y, 300), weights)
    local = getattr(lariat, name)(**options).fit(X, y, weights)
    assert_allclose(ours.coef_, local.coef_, atol=1e-6)
    assert ours.intercept_ == pytest.approx(local.intercept_, abs=1e-6)
    assert_allclose(ours.predict(remote).compute(), local.predict(X), atol=1e-6)
    assert_allclose(pickle.loads(pickle.dumps(ours)).predict(X), local.predict(X), atol=1e-6)


@pytest.mark.parametrize("l1_ratio", [1, 0.5])
def test_the_gap_covers_all_columns(client: Client, text: Any, l1_ratio: float) -> None:
    X, y = text
    remote = spread(X, 3).persist()
    options = {"alpha": alpha_for(X, y, 0.02), "l1_ratio": l1_ratio}
    tight = lariat.dask.ElasticNet(**options, tol=1e-10).fit(remote, y)
    optimum, gap = objective_and_gap(tight, X, y)
    assert tight.dual_gap_ <= 1e-10 * optimum
    assert gap <= (1e-10 if l1_ratio == 1 else 1e-4) * optimum  # the textbook's lags with L2

    with pytest.warns(ConvergenceWarning, match="max_iter"):
        short = lariat.dask.ElasticNet(**options, max_iter=1).fit(remote, y)
    objective, gap = objective_and_gap(short, X, y)
    assert short.dual_gap_ >= objective - optimum > 1e-3 * optimum
    if l1_ratio == 1:
        assert short.dual_gap_ == pytest.approx(gap, rel=1e-9)


@pytest.mark.parametrize("convert", [sparse.csr_matrix, sparse.coo_array, lambda p: p.toarray()])
def test_blocks_of_other_formats(client: Client, small: Any, convert: Any) -> None:
    X, y = small
    ours = lariat.dask.Lasso(0.01, tol=1e-11).fit(spread(X, 3, convert), y)
    assert_allclose(ours.coef_, lariat.Lasso(0.01, tol=1e-11).fit(X, y).coef_, atol=1e-7)


def test_the_null_model_takes_one_round(client: Client, small: Any) -> None:
    X, y = small
    for response in (y, np.full(60, 0.1)):
        model = lariat.dask.Lasso(100).fit(spread(X, 2), response)
        assert (model.n_rounds_, model.coef_.any()) == (1, False)
        assert 0 <= model.dual_gap_ <= 1e-14 * response.var()  # the allowance for rounding
        assert model.intercept_ == pytest.approx(response.mean())


def test_the_rechunk_that_the_release_advised_still_works(client: Client, small: Any) -> None:
    X, y = small
    by_rows = da.from_array(sparse.csr_matrix(X), chunks=(20, -1), asarray=False)
    model = lariat.dask.Lasso(0.01, tol=1e-11)
    model.fit(by_rows.rechunk({0: -1, 1: 10}, method="tasks"), y)
    local = lariat.Lasso(0.01, tol=1e-11).fit(X, y)
    assert model.score(by_rows, y) == pytest.approx(local.score(X, y))


def test_bad_input(client: Client, small: Any) -> None:
    X, y = small
    with pytest.raises(TypeError, match="Dask array"):
        lariat.dask.Lasso().fit(X, y)
    with pytest.raises(ValueError, match="above 0"):
        lariat.dask.Lasso(0).fit(spread(X, 2), y)
    with pytest.raises(ValueError, match="above 0 when X is chunked by columns"):
        lariat.dask.ElasticNet(l1_ratio=0).fit(spread(X, 2), y)
    with pytest.raises(ValueError, match="numbers of samples"):
        lariat.dask.Lasso().fit(spread(X, 2), y[1:])
    with pytest.raises(ValueError, match="declares"):
        lariat.dask.Lasso().fit(spread(X, 2, lambda part: part[1:]), y)
    X.data[-1] = np.nan
    with pytest.raises(ValueError, match=r"block from column 15.*NaN"):
        lariat.dask.Lasso().fit(spread(X, 2), y)


def test_a_pickle_from_before_n_jobs_fits_again(client: Client, small: Any) -> None:
    X, y = small
    released = lariat.dask.Lasso(0.01, tol=1e-11)
    del released.n_jobs
    model = pickle.loads(pickle.dumps(released)).fit(spread(X, 2), y)
    assert_allclose(model.coef_, lariat.Lasso(0.01, tol=1e-11).fit(X, y).coef_, atol=1e-7)
