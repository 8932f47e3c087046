"""A TfidfVectorizer pipeline into a multinomial L1 LogisticRegressionCV, on real titles."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import log_loss
from sklearn.model_selection import StratifiedKFold
from sklearn.pipeline import make_pipeline

import reference
from lariat.linear_model import LogisticRegressionCV
from titles import read_titles


def test_the_pipeline_matches_an_independent_solution() -> None:
    titles, tags = read_titles()
    model = LogisticRegressionCV(
        Cs=[0.05, 0.5],
        l1_ratios=[1],
        cv=3,
        scoring="neg_log_loss",
        solver="saga",
        max_iter=100,
        tol=1e-10,
        use_legacy_attributes=False,
    )
    pipeline = make_pipeline(TfidfVectorizer(), model).fit(titles, tags)
    X, outputs = pipeline[0].transform(titles), (len(model.classes_),)
    assert model.C_ == 0.5

    l1 = 1 / (model.C_ * len(tags))
    coef, intercept, best = reference.solve(X, reference.multinomial(tags), l1, outputs=outputs)
    probabilities = pipeline.predict_proba(titles)
    objective = log_loss(tags, probabilities) + l1 * np.abs(model.coef_).sum()
    assert objective == pytest.approx(best, rel=1e-9)
    assert_allclose(probabilities, special.softmax(X @ coef + intercept, axis=1), atol=1e-5)

    train, test = next(StratifiedKFold(3).split(X, tags))
    loss, l1 = reference.multinomial(tags[train]), 1 / (model.Cs_[0] * len(train))
    coef, intercept, _ = reference.solve(X[train], loss, l1, outputs=outputs)
    held_out, _ = reference.multinomial(tags[test])(X[test] @ coef + intercept)
    assert model.scores_[0, 0, 0] == pytest.approx(-held_out, rel=1e-5)
