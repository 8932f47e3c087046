"""How a fit lives in the interpreter: warnings, threads and signals."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pytest
from sklearn.exceptions import ConvergenceWarning

import lariat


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
