"""Times a TfidfVectorizer pipeline into multinomial L1 LogisticRegressionCV, beside scikit-learn.

Usage: text.py [--limit SECONDS] [--greatest-c C] [lariat] [sklearn]
"""

import argparse
import importlib
import multiprocessing
import time
import warnings

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import make_pipeline

from titles import read_titles


def fit(package: str, greatest_c: float) -> str:
    titles, tags = read_titles()
    model = importlib.import_module(f"{package}.linear_model").LogisticRegressionCV(
        Cs=np.geomspace(0.01, greatest_c, 10),
        l1_ratios=[1],
        solver="saga",
        scoring="accuracy",
        use_legacy_attributes=False,
        random_state=0,
        n_jobs=-1,
    )
    began = time.perf_counter()
    with warnings.catch_warnings(record=True) as caught:
        make_pipeline(TfidfVectorizer(), model).fit(titles, tags)
    seconds = time.perf_counter() - began
    accuracy = model.scores_.mean(axis=0).max()
    return f"{seconds:.1f} s | {model.C_:.3g} | {accuracy:.4f} | {len(caught)}"


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--limit", type=float, default=75)
    parser.add_argument("--greatest-c", type=float, default=2)
    parser.add_argument("packages", nargs="*", default=["lariat", "sklearn"])
    arguments = parser.parse_args()
    print("| package | time | C | held-out accuracy | warnings |\n|---|---|---|---|---|")
    for package in arguments.packages:
        with multiprocessing.Pool(1) as pool:
            job = pool.apply_async(fit, (package, arguments.greatest_c))
            job.wait(arguments.limit)
            row = job.get() if job.ready() else f"cut off at {arguments.limit:g} s | | |"
        print(f"| {package} | {row} |", flush=True)


if __name__ == "__main__":
    main()
