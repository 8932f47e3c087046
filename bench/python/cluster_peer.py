"""Times L1 logistic regression on row chunks, beside dask-ml's solvers at equal accuracy.

Lariat runs at its defaults. Each of dask-ml's solvers has its limit on iterations doubled until
its objective is close enough, and only that last run is timed. There is no intercept and no
scaling, since dask-ml would penalise the one and apply the other.
"""

import lzma
import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
from dask_ml.linear_model import LogisticRegression
from distributed import wait
from numpy.typing import NDArray
from sklearn.datasets import load_svmlight_file

import lariat.dask
from cluster import two_workers

Floats = NDArray[np.float64]

RATIO = 0.01  # of λmax
ACCURACY = 1e-4  # the objective's relative error
CUTOFF_SECONDS = 15  # no longer run follows one of this length
CHUNKS = 4
# These two take an L1 penalty. ADMM's speed rests on rho, whose default ignores the number of rows.
SOLVERS: list[tuple[str, dict[str, int]]] = [
    *[("admm", {"rho": rho, "abstol": 0, "reltol": 0}) for rho in (100, 1000, 10_000)],
    ("proximal_grad", {}),
]


def problems() -> Iterator[tuple[str, Floats, Floats]]:
    random, (rows, cols) = np.random.default_rng(0), (400_000, 100)
    X = random.normal(size=(rows, cols)) + random.normal(size=(rows, 1))
    scores = X[:, :20] @ random.normal(size=20) / 2 + random.logistic(size=rows)
    yield "generated", X, (scores > 0).astype(float)
    if not (folder := os.environ.get("LARIAT_DATA")):
        print("LARIAT_DATA is not set: using generated data alone")
        return
    with lzma.open(Path(folder, "a9a.svm.xz")) as file:
        X, y = load_svmlight_file(file)
    yield "a9a", X.toarray(), (y > 0) * 1.0


def race(name: str, X: Floats, y: Floats) -> None:
    C, height = 1 / (RATIO * np.abs(X.T @ (y - 0.5)).max()), -(-len(y) // CHUNKS)
    chunks = da.from_array(X, (height, -1)).persist(), da.from_array(y, height).persist()
    wait(chunks)

    def run(model: Any) -> tuple[float, float]:
        """Return the seconds and the objective."""
        began = time.perf_counter()
        coef = np.ravel(model.fit(*chunks).coef_)
        seconds = time.perf_counter() - began
        return seconds, C * np.logaddexp(0, (1 - 2 * y) * (X @ coef)).sum() + np.abs(coef).sum()

    def report(solver: str, seconds: float, objective: float) -> None:
        bound, error = "" if objective <= goal else "> ", objective / best - 1
        print(f"| {name} | {solver} | {bound}{seconds:.2f} | {error:.0e} |", flush=True)

    ours: dict[str, Any] = {"C": C, "l1_ratio": 1, "fit_intercept": False}
    _, best = run(lariat.dask.LogisticRegression(**ours, tol=1e-10))
    goal = best * (1 + ACCURACY)
    report("Lariat", *run(lariat.dask.LogisticRegression(**ours)))
    for solver, settings in SOLVERS:
        theirs = {"solver": solver, "solver_kwargs": settings | {"normalize": False}, "tol": 0}
        limit, seconds, objective, previous = 1, 0.0, np.inf, np.nan
        while objective > goal and seconds < CUTOFF_SECONDS and objective != previous:
            limit, previous = 2 * limit, objective
            model = LogisticRegression("l1", C=C, fit_intercept=False, max_iter=limit, **theirs)
            seconds, objective = run(model)
        report(
            f"{solver} {settings.get('rho', '')}".strip() + f", {limit} iterations",
            seconds,
            objective,
        )


def main() -> None:
    print("| data | solver | seconds | error |\n|---|---|---|---|")
    with two_workers():
        for problem in problems():
            race(*problem)


if __name__ == "__main__":
    main()
