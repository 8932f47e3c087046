"""Dask fits of row chunks, against one machine and against NumPy."""

import contextlib
import gc
import logging
import math
import os
import pickle
import signal
import threading
import time

import dask
import dask.array as da
import numpy as np
import pytest
from distributed import wait, worker_client
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning

import lariat
import lariat.dask
from chunking import alpha_for, by_rows, objective_and_gap, spread

pytestmark = pytest.mark.filterwarnings("ignore:Sending large graph")


def objective(model, X, y, weights=None):
    coef = np.ravel(model.coef_)
    fitted = X @ coef + model.intercept_
    penalty = model.l1_ratio * np.abs(coef).sum() + (1 - model.l1_ratio) * (coef @ coef) / 2
    if not hasattr(model, "C"):
        return np.average((y - fitted) ** 2, weights=weights) / 2 + model.alpha * penalty
    losses = np.logaddexp(0, np.where(y == model.classes_[1], -fitted, fitted))
    total = len(y) if weights is None else weights.sum()
    return np.average(losses, weights=weights) + penalty / model.C / total


def on_one_machine(model):
    return getattr(lariat, type(model).__name__)(**model.get_params() | {"tol": 1e-12})


def assert_certified(model, X, y, sample_weight=None, class_weights=1):
    local = on_one_machine(model).fit(X, y, sample_weight)
    weights = None if sample_weight is None else sample_weight * class_weights
    best, gap = objective(local, X, y, weights), float(np.ravel(model.dual_gap_)[0])
    assert -2e-12 * best <= objective(model, X, y, weights) - best <= gap + 1e-14 * best
    assert gap <= 1.001 * model.tol * best


@pytest.mark.parametrize("data", ["census", "text", "genes"])
@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("name", ["Lasso", "LogisticRegression"])
def test_reaches_the_optimum_of_one_machine(client, request, data, weighted, name):
    X, y = request.getfixturevalue(data)
    weights = None
    if weighted:
        weights = np.random.default_rng(0).exponential(size=len(y))
        weights[: len(y) // 10] = 0  # a whole chunk
    alpha = alpha_for(X, y, 0.05)
    model = lariat.dask.Lasso(alpha)
    if name == "LogisticRegression":
        model = lariat.dask.LogisticRegression(C=2 / alpha / len(y), l1_ratio=1)
    remote = by_rows(X, convert=sparse.csr_array if sparse.issparse(X) else np.array)
    model.fit(remote, da.from_array(y, 37), weights)
    assert 5 < np.count_nonzero(model.coef_) < X.shape[1]
    assert_certified(model, X, y, weights)


@pytest.mark.parametrize(
    "model",
    [
        lariat.dask.Lasso(1e-3, positive=True, fit_intercept=False),
        lariat.dask.ElasticNet(1e-3, l1_ratio=0.3, tol=1e-10),
        lariat.dask.ElasticNet(1e-2, l1_ratio=0),
        lariat.dask.LogisticRegression(fit_intercept=False),
    ],
    ids=repr,
)
def test_options(client, census, model):
    X, y = census
    assert_certified(clone(model).fit(by_rows(X), y), X, y)


def test_a_set_too_large_for_a_gram_matrix(client):
    random = np.random.default_rng(0)
    X, y = sparse.random(300, 5000, 0.01, random_state=random), random.integers(2, size=300)
    model = lariat.dask.LogisticRegression(C=10).fit(by_rows(X), y)
    assert np.count_nonzero(model.coef_) > 4096
    assert_certified(model, X, y)


@pytest.mark.parametrize("cut", [by_rows, lambda X: spread(X, 3)], ids=["rows", "columns"])
@pytest.mark.parametrize("class_weight", ["balanced", {"no": 3, "yes": 0.5}], ids=str)
def test_classes(client, census, cut, class_weight):
    X, y = census
    labels, given = np.where(y > 0, "yes", "no"), 1 + np.arange(len(y)) % 3
    remote = cut(X).persist()
    model = lariat.dask.LogisticRegression(l1_ratio=0.5, class_weight=class_weight, tol=1e-11)
    model.fit(remote, da.from_array(labels, 400), da.from_array(given, 500))
    if class_weight == "balanced":
        class_weight = {k: given.sum() / 2 / given[labels == k].sum() for k in ("no", "yes")}
    assert_certified(model, X, labels, given, [class_weight[k] for k in labels])

    local = on_one_machine(model).fit(X, labels, given)
    for method in ("decision_function", "predict_proba", "predict_log_proba"):
        expected = getattr(local, method)(X)
        assert_allclose(getattr(model, method)(remote).compute(), expected, atol=1e-3)
        assert_allclose(getattr(pickle.loads(pickle.dumps(model)), method)(X), expected, atol=1e-3)
    assert_array_equal(model.predict(remote).compute(), model.predict(X))
    assert np.mean(model.predict(X) == local.predict(X)) > 0.999
    assert model.score(remote, labels, given) == pytest.approx(model.score(X, labels, given))


def test_a_fit_that_stops_short_has_a_true_gap(client, text):
    X, y = text
    model = lariat.dask.Lasso(alpha_for(X, y, 0.02), max_iter=1)
    with pytest.warns(ConvergenceWarning, match="max_iter"):
        model.fit(by_rows(X), y)
    assert model.dual_gap_ == pytest.approx(objective_and_gap(model, X, y)[1], rel=1e-8)


@pytest.mark.parametrize("cut", [by_rows, lambda X: spread(X, 3)], ids=["rows", "columns"])
@pytest.mark.parametrize("options", [{}, {"fit_intercept": True, "positive": True}], ids=str)
def test_a_path_certifies_several_alphas_in_a_round(client, census, caplog, cut, options):
    X, y = census
    caplog.set_level(logging.INFO, "lariat.dask")
    alphas, coefs, gaps, *rest = lariat.dask.lasso_path(cut(X), y, alphas=60, **options)
    assert caplog.records[-1].args["round"] < 30
    expected, best, _, *best_rest = lariat.lasso_path(X, y, alphas=60, tol=1e-12, **options)
    assert_allclose(alphas, expected, rtol=1e-10)

    def objectives(coefs, intercepts=0):
        squares = (y[:, None] - X @ coefs - intercepts) ** 2
        losses = np.array([math.fsum(column) for column in squares.T]) / len(y) / 2
        return losses + alphas * np.abs(coefs).sum(axis=0)

    optima = objectives(best, *best_rest)
    assert (objectives(coefs, *rest) - optima <= gaps + 1e-14 * optima).all()
    assert (gaps <= 1.001e-4 * optima).all()


def test_a_path_takes_a_grid_and_a_constant_response(client, small):
    X, y = small
    alphas, coefs, _, epochs = lariat.dask.lasso_path(
        by_rows(X), y, alphas=[0.01, 0.1], tol=1e-12, return_n_iter=True
    )
    assert (alphas.tolist(), len(epochs)) == ([0.1, 0.01], 2)
    assert_allclose(coefs, lariat.lasso_path(X, y, alphas=alphas, tol=1e-12)[1], atol=1e-6)
    alphas, coefs, _, intercepts = lariat.dask.lasso_path(
        by_rows(X), np.full(60, 0.1), alphas=3, fit_intercept=True
    )
    assert (alphas.tolist(), coefs.any(), intercepts.tolist()) == ([1e-15] * 3, False, [0.1] * 3)


@pytest.mark.parametrize("chunks", [(7, -1), (25, 8), (-1, -1)], ids=str)
@pytest.mark.parametrize("unknown", ["", "rows", "columns"])
def test_any_chunks(client, small, chunks, unknown):
    X, y = small[0].toarray().astype(np.float32), small[1]
    remote, response = da.from_array(X, chunks), da.from_array(y, chunks[0])
    if unknown == "rows":
        remote, response, X, y = remote[response > 0], response[response > 0], X[y > 0], y[y > 0]
    elif unknown == "columns":
        remote, X = remote[:, remote[0] == 0], X[:, X[0] == 0]
    model = lariat.dask.Lasso(0.01).fit(remote, response)
    assert_certified(model, X.astype(float), y)
    assert np.isnan(remote.shape).any() == bool(unknown)  # the caller's array is as it was
    assert_allclose(model.predict(remote).compute(), model.predict(X), atol=1e-12)
    weights = np.arange(len(y)) // 10
    assert model.score(remote, response, weights) == pytest.approx(model.score(X, y, weights))


def test_predict_computes_nothing(client, small):
    X, y = small
    model = lariat.dask.Lasso(0.01).fit(by_rows(X), y)
    lazy = model.predict(by_rows(X, convert=lambda _: 1 / 0))
    with pytest.raises(ZeroDivisionError):
        lazy.compute()
    with pytest.raises(ValueError, match="29 features"):
        model.predict(by_rows(X[:, 1:]))


def test_bad_input(client, small):
    X, y = small
    lasso, logistic, remote = lariat.dask.Lasso(), lariat.dask.LogisticRegression(), by_rows(X)
    holed = np.where(np.arange(60) == 45, np.nan, y)
    for model, arguments, message in [
        (lasso, (remote, da.from_array(y[1:], 7)), r"numbers of samples: \[60, 59\]"),
        (lasso, (remote, holed), "block from row 39.*y contains NaN"),
        (lasso, (by_rows(X.multiply(holed[:, None])), y), "block from row 39.*X contains NaN"),
        (lasso, (remote, y, -np.abs(y)), "block from row .*Negative"),
        (lasso, (remote, y, 0 * y), "no row whose weight"),
        (lasso, (remote, 1e120 * y), "y holds"),
        (lasso, (by_rows(1e120 * X), y), "column 0.*too large"),
        (lasso, (remote, None), "y should be a 1d array"),
        (lasso, (remote, da.ones((60, 2))), "y should be a 1d array"),
        (lasso, (by_rows(X, convert=lambda part: part[:, 1:]), y), "declares"),
        (lasso, (da.ones((0, 3)), []), "must have rows and columns"),
        (logistic, (remote, y), "Unknown label type"),
        (logistic, (remote, np.ones(60)), "only one class"),
        (logistic, (remote, np.arange(60) // 20), r"two classes, but y has more: \[0, 1, 2\]"),
        (logistic, (remote, y > 0, y > 0), "class False has no weight"),
        (lariat.dask.LogisticRegression(None), (remote, y > 0), "above 0"),
        (lariat.dask.LogisticRegression(C=1e-320), (remote, y > 0), "Raise C"),
    ]:
        with pytest.raises(ValueError, match=message):
            model.fit(*arguments)


def test_delayed_input_is_refused(client, small):
    X, y = small
    with pytest.raises(TypeError, match="Dask array or DataFrame, not Delayed"):
        lariat.dask.Lasso().fit(dask.delayed(X), y)
    with pytest.raises(TypeError, match=r"y must be .* not Delayed"):
        lariat.dask.Lasso().fit(by_rows(X), dask.delayed(y))


def test_accuracy_refuses_what_are_not_such_labels(client, small):
    X, y = small
    model = lariat.dask.LogisticRegression().fit(by_rows(X), y > 0)
    for labels, message in [
        (np.where(y > 0, "yes", "no"), "string and number"),
        (y, "continuous"),
        (np.where(y > 0, 1, np.nan), "NaN"),
    ]:
        with pytest.raises(ValueError, match=message):
            model.score(by_rows(X), labels)


@pytest.mark.parametrize("chunks", [(25, -1), (-1, 8)], ids=str)
def test_another_default_scheduler_brings_no_chunk_here(client, small, chunks):
    X, y, here = small[0].toarray(), small[1], os.getpid()

    def load(chunk):
        assert os.getpid() != here
        return chunk

    remote = da.from_array(X, chunks).map_blocks(load, meta=X[:0])
    remote, labels = remote[remote[:, 0] < np.inf], da.from_array(y > 0, 40)
    with dask.config.set(scheduler="threads"):
        model = lariat.dask.LogisticRegression(l1_ratio=1).fit(remote, labels)
        assert model.score(remote, labels) == pytest.approx(model.score(X, y > 0))
    assert_certified(model, X, y > 0)


@pytest.mark.parametrize("seceded", [False, True])
def test_fits_in_tasks_that_take_every_thread(client, small, seceded):
    X, y = small[0].toarray(), small[1]

    def fit():
        with worker_client() if seceded else contextlib.nullcontext():
            return lariat.dask.Lasso(0.01).fit(da.from_array(X, (25, -1)), y)

    futures = [client.submit(fit, workers=[worker], pure=False) for worker in client.nthreads()]
    for future in futures:
        assert_certified(future.result(timeout=60), X, y)


@pytest.mark.parametrize("scale", [1, np.nan, 1e120], ids=["fitted", "bad block", "bad round"])
def test_a_fit_leaves_nothing_on_the_workers(client, small, scale):
    def keys():
        return client.run_on_scheduler(lambda dask_scheduler: set(dask_scheduler.tasks))

    before = keys()
    with contextlib.suppress(ValueError):
        lariat.dask.Lasso(0.01).fit(by_rows(small[0]), scale * small[1])
    deadline = time.monotonic() + 10
    while left := keys() - before:
        assert time.monotonic() < deadline, left
        gc.collect()
        time.sleep(0.05)


@contextlib.contextmanager
def after_round(caplog, number, action):
    """Call action once, when that round or a later one is reported."""
    pending, log = [action], logging.getLogger("lariat.dask")

    def hear(record):
        if record.args["round"] >= number and pending:
            pending.pop()()
        return True

    caplog.set_level(logging.INFO, log.name)
    log.addFilter(hear)
    try:
        yield
    finally:
        log.removeFilter(hear)
    assert not pending


def test_an_interrupt_ends_the_fit(client, text, caplog, request):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job has none
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, previous))
    X, y = text
    model, remote = lariat.dask.Lasso(alpha_for(X, y, 0.02)), by_rows(X).persist()
    timer = threading.Timer(0.01, os.kill, (os.getpid(), signal.SIGINT))
    with after_round(caplog, 4, timer.start), pytest.raises(KeyboardInterrupt):
        model.fit(remote, y)
    assert not hasattr(model, "coef_")
    assert_certified(model.fit(remote, y), X, y)


@pytest.mark.parametrize("cut", [lambda X: by_rows(X, np.arange(1, 6) / 6), lambda X: spread(X, 6)])
@pytest.mark.parametrize("delay", [0, 0.03], ids=["between rounds", "in a round"])
def test_a_worker_is_killed_midway(client, text, caplog, cut, delay):
    X, y = text
    client.wait_for_workers(2)
    remote, killed = cut(X).persist(), []
    wait(remote)

    def kill():
        held = client.has_what()
        killed.append(max(held, key=lambda worker: sum("_block" in str(k) for k in held[worker])))
        assert any("_block" in str(key) for key in held[killed[0]])
        process = client.run(os.getpid)[killed[0]]
        threading.Timer(delay, os.kill, (process, signal.SIGKILL)).start()
        time.sleep(0 if delay else 0.2)

    with after_round(caplog, 2, kill):
        model = lariat.dask.Lasso(alpha_for(X, y, 0.02), tol=1e-11).fit(remote, da.from_array(y))
    assert model.n_rounds_ > 2
    assert killed[0] not in client.nthreads()
    assert_allclose(model.coef_, on_one_machine(model).fit(X, y).coef_, atol=1e-6)
