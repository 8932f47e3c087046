"""Counts the rounds and bytes of a Dask fit of column chunks at two sizes, ten times apart.

The bytes are all that crosses Linux's loopback interface during the fit, Dask's own
messages included, so nothing else should be using it.
"""

import logging
import time
from typing import Any

import dask.array as da
import numpy as np
import psutil
from dask.delayed import delayed
from distributed import Client, wait
from numpy.typing import NDArray
from scipy import sparse

import lariat.dask

SHAPES = (20_000, 400_000), (200_000, 4_000_000)
BLOCKS = 8
ACTIVE = 0.01  # alpha is set so that this share of the columns would leave zero on its own
SIGNALS = 100  # the columns of each block that enter the response


def block(rows: int, cols: int, seed: int) -> Any:
    """Return columns of Zipf lengths, as in text: a few long ones, and most of a few entries."""
    random = np.random.default_rng(seed)
    columns = (cols ** random.random(25 * cols)).astype(np.int32) - 1
    places = random.integers(rows, size=len(columns), dtype=np.int32), columns
    X = sparse.csc_array((np.ones(len(columns)), places), shape=(rows, cols))
    lengths = np.diff(X.indptr)
    X.data = random.normal(size=X.nnz) * np.repeat(np.log(2 * rows / (lengths + 1)), lengths)
    return X


def response(X: Any, seed: int) -> NDArray[np.float64]:
    random = np.random.default_rng([seed, 1])
    signal = X[:, random.choice(X.shape[1] // 25, SIGNALS, replace=False)]
    y: NDArray[np.float64] = signal @ random.normal(size=SIGNALS) + random.normal(size=X.shape[0])
    return y


def summary(X: Any, y: NDArray[np.float64]) -> tuple[int, float]:
    return X.nnz, np.quantile(np.abs(X.T @ (y - y.mean())), 1 - ACTIVE) / len(y)


class LastRound(logging.Handler):
    figures: Any

    def emit(self, record: logging.LogRecord) -> None:
        self.figures = record.args


def two_workers() -> Client:
    return Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)


def loopback_bytes() -> int:
    return int(psutil.net_io_counters(pernic=True)["lo"].bytes_sent)


def measure(client: Client, rows: int, cols: int, last: LastRound) -> None:
    shape, meta = (rows, cols // BLOCKS), sparse.csc_array((0, 0))
    chunks = [da.from_delayed(delayed(block)(*shape, k), shape, float, meta) for k in range(BLOCKS)]
    X = client.persist(da.concatenate(chunks, axis=1))
    wait(X)
    chunks = X.to_delayed()[0]
    y = sum(client.compute([delayed(response)(c, k) for k, c in enumerate(chunks)], sync=True))
    entries, alphas = zip(
        *client.compute([delayed(summary)(chunk, y) for chunk in chunks], sync=True), strict=True
    )

    before, began = loopback_bytes(), time.perf_counter()
    model = lariat.dask.Lasso(float(np.mean(alphas))).fit(X, y)
    seconds, moved = time.perf_counter() - began, loopback_bytes() - before
    print(
        f"| {rows:,} × {cols:,} | {sum(entries):,} | {np.count_nonzero(model.coef_):,} "
        f"| {last.figures['columns']:,} | {last.figures['entries']:,} | {model.n_rounds_} "
        f"| {moved / 1e6:.1f} | {seconds:.2f} |",
        flush=True,
    )


def main() -> None:
    last, log = LastRound(), logging.getLogger("lariat.dask")
    log.addHandler(last)
    log.setLevel(logging.INFO)
    print("| shape | non-zeros | support | columns fetched | entries | rounds | MB | seconds |")
    print("|---|---|---|---|---|---|---|---|")
    with two_workers() as client:
        for rows, cols in SHAPES:
            measure(client, rows, cols, last)


if __name__ == "__main__":
    main()
