"""Counts the bytes and the client's memory of Dask fits of row chunks, at sizes ten times apart.

Each fit has a new client process, which also holds the scheduler. The bytes are all that crosses
Linux's loopback interface during the fit.
"""

import resource
import subprocess
import sys
import time
from typing import Any

import dask.array as da
import numpy as np
import psutil
from dask.delayed import delayed
from distributed import wait
from numpy.typing import NDArray
from scipy import sparse

import lariat.dask
from cluster import loopback_bytes, two_workers

SIZES = 400_000, 4_000_000
COLUMNS, ROW_LENGTH, CHUNK_ROWS = 100_000, 30, 100_000
SIGNALS = 2_000  # the commonest columns enter the response
ALPHA = 1e-3
FITS = "Lasso", "logistic", "path"


def chunk(seed: int) -> Any:
    """Return rows that draw their columns by Zipf's law, as text does."""
    random, entries = np.random.default_rng(seed), CHUNK_ROWS * ROW_LENGTH
    columns = (COLUMNS ** random.random(entries)).astype(np.int32) - 1
    offsets = np.arange(0, entries + 1, ROW_LENGTH, dtype=np.int32)
    X = sparse.csr_array((np.ones(entries), columns, offsets), shape=(CHUNK_ROWS, COLUMNS))
    X.sum_duplicates()
    return X


def response(X: Any, block_id: tuple[int]) -> NDArray[np.float64]:
    coef = np.random.default_rng(0).normal(size=COLUMNS) * (np.arange(COLUMNS) < SIGNALS)
    noise = np.random.default_rng([block_id[0], 1]).normal(size=CHUNK_ROWS)
    y: NDArray[np.float64] = X @ coef + noise
    return y


def fit(name: str, X: Any, y: Any) -> NDArray[np.float64]:
    """Return the coefficients, at the last alpha of a path."""
    model: Any = lariat.dask.Lasso(ALPHA)
    if name == "path":
        grid = np.geomspace(1000 * ALPHA, ALPHA, 100)
        return np.asarray(lariat.dask.lasso_path(X, y, alphas=grid, fit_intercept=True)[1][:, -1])
    if name == "logistic":
        model = lariat.dask.LogisticRegression(C=10 / (ALPHA * len(y)), l1_ratio=1)
    return np.asarray(model.fit(X, y).coef_)


def measure(name: str, rows: int) -> None:
    with two_workers() as client:
        shape, meta = (CHUNK_ROWS, COLUMNS), sparse.csr_array((0, 0))
        seeds = range(rows // CHUNK_ROWS)
        X = da.concatenate([da.from_delayed(delayed(chunk)(k), shape, float, meta) for k in seeds])
        wait(X := client.persist(X))
        y = X.map_blocks(response, drop_axis=1, meta=np.empty(0))
        wait(y := client.persist(y > 0 if name == "logistic" else y))

        resident, before = psutil.Process().memory_info().rss, loopback_bytes()
        began = time.perf_counter()
        support = np.count_nonzero(fit(name, X, y))
        seconds, moved = time.perf_counter() - began, loopback_bytes() - before
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    print(
        f"| {name} | {rows:,} | {support:,} | {moved / 1e6:.0f} | {peak / 1e6:.0f} "
        f"| {(peak - resident) / 1e6:.0f} | {seconds:.1f} |",
        flush=True,
    )


def main() -> None:
    if len(sys.argv) > 1:
        measure(sys.argv[1], int(sys.argv[2]))
        return
    print("| fit | rows | support | MB moved | client's peak, MB | of which the fit's | seconds |")
    print("|---|---|---|---|---|---|---|", flush=True)
    for name in FITS:
        for rows in SIZES:
            subprocess.run([sys.executable, __file__, name, str(rows)], check=True)


if __name__ == "__main__":
    main()
