"""How a fit lives in the interpreter: warnings, threads, signals and forks."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pytest
from sklearn.exceptions import ConvergenceWarning

import lariat

FORK = """
import os, signal, numpy as np, lariat

X, y = np.eye(4), np.arange(4.0)

def in_a_child(action):
    if os.fork() == 0:
        signal.alarm(60)
        try:
            print(action(), flush=True)
        except RuntimeError as error:
            print(error, flush=True)
        os._exit(0)
    assert os.wait()[1] == 0

def fit():
    return lariat.Lasso(0.25, fit_intercept=False).fit(X, y)

in_a_child(lambda: fit().coef_.round(6))
model = fit()
in_a_child(fit)
in_a_child(lambda: model.predict(X).round(6))
"""


def test_a_forked_child_works_or_says_why_not() -> None:
    output = subprocess.check_output([sys.executable, "-c", FORK], text=True, timeout=120)
    before_any_fit, after_a_fit, prediction = output.splitlines()
    assert before_any_fit == prediction == "[0. 0. 1. 2.]"
    assert "forked" in after_a_fit
    assert "spawn" in after_a_fit


@pytest.mark.parametrize(
    "estimator", [lariat.Lasso(1e-9, tol=1e-15), lariat.LassoCV(alphas=[1e-9], tol=1e-15)]
)
def test_ctrl_c_ends_a_fit(text: Any, estimator: Any) -> None:
    # This fit would not end by itself, and the timer's thread needs the GIL to end it.
    estimator.set_params(solver="cd", max_iter=10**9)
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            estimator.fit(*text)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("lariat")]
    assert not hasattr(estimator, "coef_")


@pytest.mark.parametrize(
    "estimator",
    [
        lariat.Lasso(1e-5),
        lariat.LassoCV(alphas=[1e-5], cv=2),
        lariat.LogisticRegression(C=100, l1_ratio=1),
        lariat.LogisticRegressionCV(Cs=[100], cv=2),
    ],
)
def test_stopping_short_warns_and_keeps_the_model(text: Any, estimator: Any) -> None:
    with pytest.warns(ConvergenceWarning, match="max_iter") as caught:
        estimator.set_params(max_iter=2).fit(*text)
    assert [warning.filename for warning in caught] == [__file__]
    assert estimator.coef_.any()
    assert np.all(estimator.dual_gap_ > 0)


def test_a_short_path_warns(text: Any) -> None:
    with pytest.warns(ConvergenceWarning, match="max_iter"):
        lariat.lasso_path(*text, alphas=3, max_iter=1)


def test_threads_share_a_matrix_and_change_no_result(small: Any) -> None:
    with ThreadPoolExecutor(4) as pool:
        models = pool.map(lambda n: lariat.LassoCV(n_jobs=n).fit(*small), [None, 1, 2, -1])
        assert len({model.mse_path_.tobytes() + model.coef_.tobytes() for model in models}) == 1
