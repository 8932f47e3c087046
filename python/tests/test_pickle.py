"""Pickles of every version open, and need nothing private of NumPy's or scikit-learn's."""

import io
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_equal

import lariat

FRAME = pd.DataFrame({"a": [1.0, -1, 0, 0], "b": [0.0, 0, 1, -1]})


class OnlyLariat(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        assert module in ("lariat", "lariat.linear_model"), f"the pickle depends on {module}.{name}"
        return super().find_class(module, name)


def test_version_1_opens_and_predicts_the_same() -> None:
    with Path(__file__).with_name("estimators-v1.pickle").open("rb") as file:
        saved = OnlyLariat(file).load()
    assert len(saved) == 6
    for estimator, predictions, decisions in saved:
        assert list(estimator.feature_names_in_) == ["a", "b"]
        assert estimator.get_params()["n_jobs"] is None
        if decisions is None:
            assert_allclose(estimator.predict(FRAME), predictions, rtol=1e-14)
        else:
            assert estimator.predict(FRAME).tolist() == predictions
            assert_allclose(estimator.decision_function(FRAME), decisions, rtol=1e-14)


def test_version_1_of_linear_model_opens_and_predicts_the_same() -> None:
    with Path(__file__).with_name("linear-model-v1.pickle").open("rb") as file:
        saved = OnlyLariat(file).load()
    assert len(saved) == 19
    for estimator, answers in saved:
        answer = getattr(estimator, "predict_proba", estimator.predict)
        assert_allclose(answer(FRAME), answers, rtol=1e-13)


@pytest.mark.parametrize(
    "estimator",
    [lariat.ElasticNetCV(alphas=3, upper=np.ones(30)), lariat.LogisticRegressionCV(Cs=2)],
)
def test_every_attribute_comes_back(small: Any, estimator: Any) -> None:
    estimator.fit(small[0], np.arange(60) % 3)
    copy = OnlyLariat(io.BytesIO(pickle.dumps(estimator))).load()
    assert_equal(vars(copy), vars(estimator))
    assert copy.coef_.flags.writeable


def test_a_newer_version_is_refused() -> None:
    with pytest.raises(ValueError, match="version 2"):
        lariat.Lasso().__setstate__({"version": 2})
