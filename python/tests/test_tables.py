"""The command's reading of published tables, against pandas and scikit-learn."""

import json
import os
import re
import shlex
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Lasso, LogisticRegression

DATA = os.environ.get("LARIAT_DATA")
ROOT = Path(__file__).parents[2]
HORSE_CODES = [1, 2, 7, 8, 9, 10, 11, 12, 13, 14, 15, 17, 18, 21, 23]

pytestmark = pytest.mark.skipif(not DATA, reason="LARIAT_DATA is not set")


@pytest.fixture(scope="module")
def command(tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("command") / "lariat"
    subprocess.run(["go", "build", "-o", path, "./cmd/lariat"], cwd=ROOT, check=True)
    return path


def run(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(arguments, capture_output=True, text=True, check=False)


def encode(path: Path, target: int, codes: list[int]) -> tuple[Any, Any]:
    """Return indicators for words and codes, with means in the numbers' gaps, and the response."""
    table = pd.read_csv(path, header=None, na_values="?")
    table.columns = table.columns + 1
    response = table.pop(target)
    parts = [
        column.fillna(column.mean())
        if pd.api.types.is_numeric_dtype(column) and position not in codes
        else pd.get_dummies(column, dummy_na=column.hasnans)
        for position, column in table.items()
    ]
    return pd.concat(parts, axis=1).to_numpy(dtype=float), response.to_numpy(dtype=float)


@pytest.mark.parametrize(
    ("name", "target", "loss", "codes"),
    [
        ("auto_imports.csv", 26, "squared", []),
        ("german.csv", 21, "logistic", []),
        ("horse-colic.csv", 24, "logistic", []),
        ("horse-colic.csv", 24, "logistic", HORSE_CODES),
    ],
)
def test_second_run_agrees_with_pandas(
    command: Path, tmp_path: Path, name: str, target: int, loss: str, codes: list[int]
) -> None:
    path, model = Path(DATA or "", "tables", name), tmp_path / "model.json"
    first = run(command, "cv", path)
    assert first.returncode == 1
    assert "--target" in first.stderr
    advice = re.search(r"to read the table, add ([^;\n]*)", first.stderr)
    flags = ["--target", str(target), *shlex.split(advice[1] if advice else "")]
    assert run(command, "cv", path, *flags).returncode == 0

    # Both sides standardise, which scikit-learn's logistic solver needs in order to converge.
    flags += ["--loss", loss, "--standardize", "--tol", "1e-11", "--lambdas", "20"]
    flags += ["--min-ratio", "0.01"] + [f"--categorical={code}" for code in codes]
    second = run(command, "cv", path, *flags, "-o", model)
    assert second.returncode == 0, second.stderr
    fitted = json.loads(model.read_text())
    X, y = encode(path, target, codes)
    assert fitted["features"] == X.shape[1]
    X = (X - X.mean(axis=0)) / X.std(axis=0)

    if loss == "squared":
        peer = Lasso(alpha=fitted["lambda"], tol=1e-13, max_iter=10**6)
        expected, output = peer.fit(X, y).predict(X), run(command, "predict", model, path)
    else:
        C = 1 / (fitted["lambda"] * len(y))
        peer = LogisticRegression(
            C=C, l1_ratio=1, solver="saga", tol=1e-9, max_iter=10**5, random_state=0
        )
        expected = peer.fit(X, y).predict_proba(X)[:, 1]
        output = run(command, "predict", model, path, "--proba")
    np.testing.assert_allclose(np.array(output.stdout.split(), dtype=float), expected, rtol=1e-4)
