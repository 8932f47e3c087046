"""Times one fit from each layout and precision, and finds its peak memory, on Linux.

Usage: layouts.py CACHE [PATTERN]. CACHE is a folder for the parsed data, and PATTERN chooses cases.
"""

import functools
import lzma
import math
import multiprocessing
import os
import pickle
import re
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.datasets import load_svmlight_file

import lariat

DATA = os.environ.get("LARIAT_DATA")
# Each layout is timed so many times, and then until the case has had its seconds.
LEAST_TURNS, SECONDS = 3, 1.5
# Whether each layout is by rows, and its type. The others are compared with the first.
LAYOUTS = {
    "columns": (False, np.float64),
    "rows": (True, np.float64),
    "columns, float32": (False, np.float32),
    "rows, float32": (True, np.float32),
}


@dataclass(frozen=True)
class Case:
    data: str
    ratio: float  # of λmax
    dense: bool = False
    logistic: bool = False

    def __str__(self) -> str:
        return f"{self.data} {self.ratio}{' logistic' * self.logistic}{', dense' * self.dense}"


REAL = [
    Case("news20", 0.1),
    Case("news20", 0.01),
    Case("imdb", 0.1),
    Case("imdb", 0.01),
    Case("reuters", 0.01),
    Case("reuters", 0.01, logistic=True),
    Case("polarity", 0.01),
    Case("dorothea", 0.1, logistic=True),
    Case("a9a", 0.01, logistic=True),
    Case("stackoverflow", 0.03),
    Case("leukemia", 0.01, dense=True),
    Case("leukemia", 0.01, dense=True, logistic=True),
    Case("reged_scaled", 0.01, dense=True),
    Case("madelon", 0.01, dense=True),
    Case("wheat", 0.1, dense=True),
    Case("year", 0.01, dense=True),
]
GENERATED = [
    Case("uniform-20000x50000", 0.1),
    Case("gaussian-1000x20000", 0.1, dense=True),
    Case("gaussian-50000x200", 0.1, dense=True),
]


def generate(kind: str, rows: int, cols: int) -> tuple[Any, Any]:
    random = np.random.default_rng(0)
    if kind == "gaussian":
        X = random.normal(size=(rows, cols))
    else:
        X = sparse.random_array((rows, cols), density=0.004, format="csr", rng=random)
    signal = X @ (random.normal(size=cols) * (np.arange(cols) % max(cols // 50, 20) == 0))
    return X, signal + 0.3 * signal.std() * random.normal(size=rows)


@functools.lru_cache(maxsize=1)
def load(cache: Path, name: str) -> tuple[Any, Any]:
    path = cache / f"{name}.pickle"
    if not path.exists():
        if shape := re.fullmatch(r"(\w+)-(\d+)x(\d+)", name):
            X, y = generate(shape[1], int(shape[2]), int(shape[3]))
        else:
            with lzma.open(Path(DATA or "", f"{name}.svm.xz")) as file:
                X, y = load_svmlight_file(file)
        cache.mkdir(parents=True, exist_ok=True)
        # Every layout then holds the same values.
        path.write_bytes(pickle.dumps((X.astype(np.float32), y)))
    X, y = pickle.loads(path.read_bytes())
    return X, y


def arrange(X: Any, dense: bool, layout: str) -> Any:
    by_rows, dtype = LAYOUTS[layout]
    if dense:
        return (X.toarray() if sparse.issparse(X) else X).astype(dtype, "C" if by_rows else "F")
    X = X.asformat("csr" if by_rows else "csc").astype(dtype)
    X.indices, X.indptr = X.indices.astype(np.int32), X.indptr.astype(np.int32)
    return X


def estimator(case: Case, X: Any, y: Any) -> Any:
    if case.logistic:
        y = (y == y.max()).astype(float)
    strongest = np.abs(X.T @ (y - y.mean())).max()
    if case.logistic:
        return lariat.LogisticRegression(C=1 / (case.ratio * strongest), l1_ratio=1, n_jobs=1)
    return lariat.Lasso(case.ratio * strongest / len(y), n_jobs=1)


def least_seconds(model: Any, inputs: list[Any], y: Any) -> list[float]:
    """Return each input's least processor time, from fits that take turns."""
    turns: list[list[float]] = []
    while len(turns) < LEAST_TURNS or np.sum(turns) < SECONDS:
        turns.append([])
        for X in inputs:
            began = time.process_time()
            model.fit(X, y)
            turns[-1].append(time.process_time() - began)
    return list(np.min(turns, axis=0))


def memory(field: str) -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split(field)[1].split()[0])


def added_memory(model: Any, X: Any, y: Any) -> int:
    """Return the most bytes that a fit adds to a process that has made no large one."""
    lariat.Lasso().fit(np.eye(2), [0, 1])
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before = memory("VmRSS:")
    model.fit(X, y)
    return memory("VmHWM:") - before


def main() -> None:
    cache, pattern = Path(sys.argv[1]), "".join(sys.argv[2:])
    if not DATA:
        print("LARIAT_DATA is not set: using generated data alone")
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(["lariat", "sklearn.datasets"])
    base, *others = LAYOUTS
    print(f"| case | {base}, ms | {' | '.join(others)} | a copy, MB | each fit's peak, MB |")
    print("|---" * (len(LAYOUTS) + 3) + "|")
    ratios = []
    for case in (REAL if DATA else []) + GENERATED:
        if not re.search(pattern, str(case)):
            continue
        X, y = load(cache, case.data)
        inputs = [arrange(X, case.dense, layout) for layout in LAYOUTS]
        model = estimator(case, inputs[0], y)
        with processes.Pool(1, maxtasksperchild=1) as pool:
            peaks = [pool.apply(added_memory, (model, X, y)) for X in inputs]
        first, *rest = least_seconds(model, inputs, y)
        ratios.append([seconds / first for seconds in rest])
        copy = inputs[0].size * (8 if case.dense else 12)
        cells = f"{1e3 * first:.1f}", *(f"{r:.2f}" for r in ratios[-1]), f"{copy / 1e6:.0f}"
        peak = ", ".join(f"{size / 1e6:.0f}" for size in peaks)
        print(f"| {case} | {' | '.join(cells)} | {peak} |", flush=True)
    means = (math.exp(mean) for mean in np.log(ratios).mean(axis=0))
    for name, row in ("geometric mean", means), ("worst", np.max(ratios, axis=0)):
        print(f"| {name} | | {' | '.join(f'{ratio:.2f}' for ratio in row)} | | |")


if __name__ == "__main__":
    main()
