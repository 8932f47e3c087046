"""scikit-learn's own checks, with no waivers, and its meta-estimators."""

import inspect
from typing import Any

import numpy as np
import pytest
import sklearn
from sklearn import linear_model
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MaxAbsScaler
from sklearn.utils import estimator_checks

import lariat
from lariat import _threads
from lariat import linear_model as lm

MEMBERS = [getattr(module, name) for module in (lariat, lm) for name in module.__all__]


def full_name(member: Any) -> str:
    return f"{member.__module__}.{member.__name__}"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("member", [m for m in MEMBERS if hasattr(m, "fit")], ids=full_name)
def test_check_estimator(member: Any) -> None:
    # The checks compare predictions to 1e-7, and a gap bounds only their squared error.
    estimator = member(tol=1e-16)
    if member.__module__ == lm.__name__ and hasattr(estimator, "alphas"):
        estimator.set_params(alphas=10)  # for speed; the top-level names run the whole grid
    results = estimator_checks.check_estimator(estimator, on_fail=None)
    # Cox is neither a regressor nor a classifier, so it has fewer checks.
    assert len(results) > (40 if "Cox" in member.__name__ else 50)
    assert {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"} == {}
    estimator_checks.check_dataframe_column_names_consistency(member.__name__, estimator)


@pytest.mark.parametrize(
    "member", [m for m in MEMBERS if m.__name__ in linear_model.__all__], ids=full_name
)
def test_every_argument_of_scikit_learn_is_taken(member: Any) -> None:
    ours = inspect.signature(member).parameters.values()
    theirs = inspect.signature(getattr(linear_model, member.__name__)).parameters.values()
    assert {p.name for p in theirs if p.kind != p.VAR_KEYWORD} <= {p.name for p in ours}
    positional = [[p.name for p in s if p.kind == p.POSITIONAL_OR_KEYWORD] for s in (ours, theirs)]
    assert positional[0] == positional[1]


@pytest.mark.parametrize("name", lariat.__all__)
def test_n_jobs_limits_every_call(name: str, small: Any, monkeypatch: pytest.MonkeyPatch) -> None:
    asked = set()
    monkeypatch.setattr(_threads, "thread_count", lambda n_jobs: asked.add(n_jobs) or 1)
    X, y = small[0], np.arange(60) % 2
    if name == "lasso_path":
        lariat.lasso_path(X, y, n_jobs=3)
    else:
        getattr(lariat, name)(n_jobs=3).fit(X, y)
    assert asked == {3}


def test_grid_search_of_a_pipeline_in_two_processes(small: Any) -> None:
    lariat.Lasso().fit(*small)  # Go's runtime is running when the processes start
    grid = {"lasso__alpha": [0.001, 0.01, 0.1]}
    ours, theirs = (
        GridSearchCV(make_pipeline(MaxAbsScaler(), lasso(tol=1e-12)), grid, n_jobs=jobs).fit(*small)
        for lasso, jobs in [(lariat.Lasso, 2), (linear_model.Lasso, 1)]
    )
    scores = [search.cv_results_["mean_test_score"] for search in (ours, theirs)]
    np.testing.assert_allclose(*scores, atol=1e-7)


def test_groups_reach_the_splitter(small: Any) -> None:
    groups = np.arange(60) % 7
    ours = lariat.LassoCV(cv=GroupKFold(3), alphas=5, tol=1e-12).fit(*small, groups=groups)
    with sklearn.config_context(enable_metadata_routing=True):
        theirs = linear_model.LassoCV(cv=GroupKFold(3), alphas=5, tol=1e-12)
        theirs.fit(*small, groups=groups)
    np.testing.assert_allclose(ours.mse_path_, theirs.mse_path_, rtol=1e-6)
