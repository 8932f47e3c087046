"""Fits after a fork, and after the main script has ended. Each case is a program of its own."""

import subprocess
import sys
import textwrap

PRELUDE = """
import multiprocessing, os, signal, threading, numpy as np, lariat
from scipy import sparse
from lariat import _helper, linear_model

X, y = np.eye(4), np.arange(4.0)

def fit(module=lariat, X=X):
    return module.Lasso(0.25, fit_intercept=False).fit(X, y).coef_.round(6)

def in_a_child(action):
    if os.fork() == 0:
        signal.alarm(100)
        try:
            print(action(), flush=True)
        except BaseException as error:
            print(repr(error), flush=True)
        os._exit(0)
    assert os.wait()[1] == 0
"""
FITTED = "[0. 0. 1. 2.]"


def run(program: str) -> list[str]:
    command = [sys.executable, "-c", PRELUDE + textwrap.dedent(program)]
    return subprocess.check_output(command, text=True, timeout=200).splitlines()


def test_children_and_grandchildren_fit() -> None:
    lines = run("""
        in_a_child(lambda: (fit().tolist(), len(_helper._idle)))
        fit()

        def family():
            print(fit(), flush=True)
            in_a_child(fit)
            print(fit(linear_model, sparse.coo_array(X)), len(_helper._idle), flush=True)
            return fit(X=X * np.nan)

        in_a_child(family)
        print(fit())
    """)
    assert lines[:4] == ["([0.0, 0.0, 1.0, 2.0], 0)", FITTED, FITTED, FITTED + " 1"]
    assert lines[4].startswith("ValueError('Input X contains NaN")
    assert lines[5:] == [FITTED]


def test_a_pool_gets_the_parents_results() -> None:
    assert run("""
        def search(name):
            random = np.random.default_rng(0)
            X, y = random.normal(size=(40, 5)), random.integers(1, 4, size=40)
            model = getattr(linear_model, name)(cv=2).fit(X, y)
            return model.coef_.tolist(), model.score(X, y)

        names = ["LassoCV", "LogisticRegressionCV", "CoxLassoCV"]
        expected = list(map(search, names))
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(search, names) == expected)
    """) == ["True"]


def test_a_child_outlives_ctrl_c_and_the_death_of_its_helper() -> None:
    lines = run("""
        fit()
        signal.signal(signal.SIGINT, signal.default_int_handler)

        def troubles():
            wide = np.random.default_rng(0).normal(size=(300, 2000))
            endless = lariat.Lasso(1e-12, solver="cd", tol=0, max_iter=10**12)
            for target, number in [("child", signal.SIGINT), ("helper", signal.SIGKILL)]:
                fit()
                helper = _helper._idle[0].process
                pid = helper.pid if target == "helper" else os.getpid()
                threading.Timer(0.5, os.kill, [pid, number]).start()
                try:
                    endless.fit(wide, wide.sum(axis=1))
                except (KeyboardInterrupt, RuntimeError) as error:
                    print(type(error).__name__, helper.returncode, flush=True)
            return fit()

        in_a_child(troubles)
    """)
    assert lines == ["KeyboardInterrupt -9", "RuntimeError -9", FITTED]


def test_a_thread_fits_after_the_main_script_has_ended() -> None:
    lines = run("""
        import atexit

        def late():
            threading.main_thread().join()
            print(fit(), fit(linear_model))

        atexit.register(lambda: print(fit()))
        threading.Thread(target=late).start()
    """)
    assert lines == [f"{FITTED} {FITTED}", FITTED]
