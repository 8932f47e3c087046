"""The data of the tests: real sets from LARIAT_DATA, or generated ones without it."""

import functools
import io
import lzma
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from scipy import sparse
from sklearn.datasets import load_svmlight_file

DATA = os.environ.get("LARIAT_DATA")


def pytest_report_header() -> str:
    return "real data from LARIAT_DATA" if DATA else "LARIAT_DATA is not set: using generated data"


def generate(rows: int, cols: int, density: float, seed: int = 0) -> tuple[Any, Any]:
    random = np.random.default_rng(seed)
    X = sparse.csc_array(sparse.random(rows, cols, density, random_state=random))
    coef = random.normal(size=cols) * (np.arange(cols) % max(cols // 20, 2) == 0)
    return X, 1 + X @ coef + 0.1 * random.normal(size=rows)


@functools.cache
def read(name: str, rows: int, cols: int, density: float) -> tuple[Any, Any]:
    """Return a real set with labels of ±1, or a stand-in of the given size."""
    if not DATA:
        X, y = generate(rows, cols, density)
        return X, np.sign(y - np.median(y))
    text = lzma.decompress(Path(DATA, f"{name}.svm.xz").read_bytes())
    X, y = load_svmlight_file(io.BytesIO(text))
    X = X.tocsc()
    # scikit-learn's solvers take only int32 indices.
    X.indices, X.indptr = X.indices.astype(np.int32), X.indptr.astype(np.int32)
    return X, y


@pytest.fixture
def small() -> tuple[Any, Any]:
    return generate(60, 30, 0.3)


@pytest.fixture
def text() -> tuple[Any, Any]:
    """Sparse and wide."""
    return read("polarity", 500, 4000, 0.02)


@pytest.fixture
def census() -> tuple[Any, Any]:
    """Sparse and tall."""
    X, y = read("a9a", 1500, 120, 0.1)
    return X[:1500], y[:1500]


@pytest.fixture
def genes() -> tuple[Any, Any]:
    """Dense and wide."""
    X, y = read("leukemia", 70, 2000, 1)
    return X.toarray(), y


@pytest.fixture(scope="module")
def client() -> Iterator[Any]:
    """Two Dask worker processes."""
    from distributed import Client, LocalCluster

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
