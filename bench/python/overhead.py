"""Times a Python fit against the same fit in Go, turn by turn. Usage: overhead.py GOFIT"""

import lzma
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.datasets import dump_svmlight_file, load_svmlight_file

import lariat
from cluster import block, response

RATIOS = 0.1, 0.01
TURNS = 15


def write_data(path: Path) -> None:
    if folder := os.environ.get("LARIAT_DATA"):
        path.write_bytes(lzma.decompress(Path(folder, "news20.svm.xz").read_bytes()))
        return
    print("LARIAT_DATA is not set: using generated data in place of news20")
    X = block(20_000, 200_000, 0)
    dump_svmlight_file(X, response(X, 0), str(path), zero_based=False)


def race(go: "subprocess.Popen[str]", X: Any, y: Any, alpha: float) -> list[float]:
    """Return the median seconds of Go's Fit, of its Wrap and Fit, and of Python's fit."""
    assert go.stdin and go.stdout
    turns = []
    for _ in range(TURNS):
        print(alpha, file=go.stdin, flush=True)
        wrap, fit, objective = map(float, go.stdout.readline().split())
        began = time.perf_counter()
        model = lariat.Lasso(alpha).fit(X, y)
        turns.append([fit, wrap + fit, time.perf_counter() - began])
        ours = np.mean((y - model.predict(X)) ** 2) / 2 + alpha * np.abs(model.coef_).sum()
        np.testing.assert_allclose(ours, objective, rtol=1e-9)
    return list(np.median(turns, axis=0))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.svm")
        write_data(path)
        pipe = subprocess.PIPE
        with subprocess.Popen([sys.argv[1], path], stdin=pipe, stdout=pipe, text=True) as go:
            X, y = load_svmlight_file(str(path))
            X = X.tocsc()
            # SciPy's usual index type, which this reader does not give.
            X.indices, X.indptr = X.indices.astype(np.int32), X.indptr.astype(np.int32)
            alpha_max = np.abs(X.T @ (y - y.mean())).max() / len(y)
            print("| λ/λmax | Go Fit | Go Wrap + Fit | Python fit | to Wrap + Fit | to Fit alone |")
            print("|---|---|---|---|---|---|")
            for ratio in RATIOS:
                fit, whole, python = race(go, X, y, ratio * alpha_max)
                times = " | ".join(f"{1e3 * seconds:.1f} ms" for seconds in (fit, whole, python))
                print(f"| {ratio} | {times} | {python / whole:.2f} | {python / fit:.2f} |")


if __name__ == "__main__":
    main()
