"""The Dask fit on two worker processes, against one machine and against NumPy."""

import logging
import os
import pickle
import signal
from collections.abc import Iterator
from typing import Any

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster, wait
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.exceptions import ConvergenceWarning

import lariat
import lariat.dask

pytestmark = pytest.mark.filterwarnings("ignore:Sending large graph")


@pytest.fixture(scope="module")
def client() -> Iterator[Client]:
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def spread(X: Any, blocks: int, convert: Any = sparse.csc_array) -> Any:
    parts = [X[:, columns] for columns in np.array_split(np.arange(X.shape[1]), blocks)]
    meta = sparse.csc_array((0, 0))
    chunks = [da.from_delayed(dask.delayed(convert)(p), p.shape, float, meta) for p in parts]
    return da.concatenate(chunks, axis=1)


def alpha_for(X: Any, y: Any, ratio: float) -> float:
    return ratio * np.abs(X.T @ (y - y.mean())).max() / len(y)


def objective_and_gap(model: Any, X: Any, y: Any) -> tuple[float, float]:
    """The textbook Lasso gap. An elastic net is a Lasso with the rows √(n·l2)·I added."""
    n, w = len(y), model.coef_
    l1, l2 = model.alpha * model.l1_ratio, model.alpha * (1 - model.l1_ratio)
    r = y - X @ w - model.intercept_
    squares = r @ r + n * l2 * (w @ w)
    primal = squares / (2 * n) + l1 * np.abs(w).sum()
    s = min(1, n * l1 / np.abs(X.T @ r - n * l2 * w).max())
    return primal, primal - (s * (r @ y) - s * s * squares / 2) / n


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
        assert (model.n_rounds_, model.dual_gap_, model.coef_.any()) == (1, 0, False)
        assert model.intercept_ == pytest.approx(response.mean())


def test_row_chunks_are_refused_with_a_remedy_that_works(client: Client, small: Any) -> None:
    X, y = small
    by_rows = da.from_array(sparse.csr_matrix(X), chunks=(20, -1), asarray=False)
    with pytest.raises(ValueError, match=r"X.rechunk\({0: -1, 1: 10}, method='tasks'\)"):
        lariat.dask.Lasso(0.01).fit(by_rows, y)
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
    with pytest.raises(ValueError, match="numbers of samples"):
        lariat.dask.Lasso().fit(spread(X, 2), y[1:])
    with pytest.raises(ValueError, match="declares"):
        lariat.dask.Lasso().fit(spread(X, 2, lambda part: part[1:]), y)
    X.data[-1] = np.nan
    with pytest.raises(ValueError, match=r"block from column 15.*NaN"):
        lariat.dask.Lasso().fit(spread(X, 2), y)


def test_a_worker_is_killed_midway(client: Client, text: Any, caplog: Any) -> None:
    X, y = text
    remote = spread(X, 6).persist()
    wait(remote)
    killed = []

    def kill_after_round_two(record: logging.LogRecord) -> bool:
        if record.args["round"] == 2:
            held = client.has_what()
            victim = max(held, key=lambda worker: sum("Block" in str(k) for k in held[worker]))
            killed.append(victim)
            os.kill(client.run(os.getpid)[victim], signal.SIGKILL)
        return True

    options = {"alpha": alpha_for(X, y, 0.02), "tol": 1e-11}
    caplog.set_level(logging.INFO, "lariat.dask")
    logging.getLogger("lariat.dask").addFilter(kill_after_round_two)
    try:
        ours = lariat.dask.Lasso(**options).fit(remote, y)
    finally:
        logging.getLogger("lariat.dask").removeFilter(kill_after_round_two)
    assert ours.n_rounds_ > 2
    assert killed[0] not in client.nthreads()
    assert_allclose(ours.coef_, lariat.Lasso(**options).fit(X, y).coef_, atol=1e-6)
