"""Titles and their tags, as text for a TfidfVectorizer."""

import lzma
import os
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.datasets import load_svmlight_file


def read_titles() -> tuple[list[str], Any]:
    """Return `stackoverflow`, or a small stand-in if LARIAT_DATA is not set.

    The file holds tf-idf weights. Dividing by the idf gives back each title's term counts, and a
    term is spelt as its column's number.
    """
    if not (folder := os.environ.get("LARIAT_DATA")):
        return _generate()
    with lzma.open(Path(folder, "stackoverflow.svm.xz")) as file:
        X, tags = load_svmlight_file(file)
    idf = 1 + np.log((1 + X.shape[0]) / (1 + np.bincount(X.indices)))
    titles = []
    rows = (np.split(part, X.indptr[1:-1]) for part in (X.indices, X.data / idf[X.indices]))
    for terms, weights in zip(*rows, strict=True):
        counts = np.rint(weights / weights.min(initial=np.inf)).astype(int)
        titles.append(_spell(terms.repeat(counts)))
    return titles, tags.astype(int)


def _generate() -> tuple[list[str], Any]:
    random = np.random.default_rng(0)
    tags = random.integers(5, size=1000)
    telling = [10 * tag + random.integers(15, size=2) for tag in tags]
    return [_spell([*terms, *random.integers(500, size=6)]) for terms in telling], tags


def _spell(terms: Any) -> str:
    return " ".join(f"t{term:05}" for term in terms)
