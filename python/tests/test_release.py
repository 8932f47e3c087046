"""The top-level names give what release 0.1.0 gave."""

import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone

import release_program as program

RELEASE = pickle.loads(Path(__file__).with_name("release-0.1.0.pickle").read_bytes())
# A gap of 1e-14 bounds the error of a coefficient by about its square root.
TOLERANCE = 1e-6


def assert_same(ours: Any, theirs: Any, tolerance: float, name: str = "") -> None:
    if isinstance(theirs, dict):
        assert ours.keys() == theirs.keys()
        for key in theirs:
            assert_same(ours[key], theirs[key], tolerance, key)
        return
    assert (*ours[:2], np.shape(ours[2])) == (*theirs[:2], np.shape(theirs[2])), name
    if theirs[1] == "float64":
        assert_allclose(ours[2], theirs[2], rtol=0, atol=tolerance, err_msg=name)
    elif name != "n_iter_":  # the work is the solver's to improve
        assert ours[2] == theirs[2], name


def test_a_program_gets_the_same_results() -> None:
    for name, model in program.estimators().items():
        attributes, answers, _ = RELEASE["fits"][name]
        assert_same(program.attributes(model), attributes, TOLERANCE)
        assert_same(program.answers(model), answers, TOLERANCE)
    assert_same(program.paths(), RELEASE["paths"], TOLERANCE)


def test_every_argument_keeps_its_default() -> None:
    for name, ours in program.defaults().items():
        assert ours.items() >= RELEASE["defaults"][name].items()


@pytest.mark.parametrize("name", RELEASE["fits"])
def test_a_pickle_opens_and_predicts_the_same(name: str) -> None:
    _, answers, saved = RELEASE["fits"][name]
    model = pickle.loads(saved)
    assert_same(program.answers(model), answers, 1e-13)
    assert clone(model).standardize is False
