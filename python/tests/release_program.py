"""A program written against release 0.1.0, which uses nothing newer.

Run under that release, it wrote release-0.1.0.pickle. That file is never written again.
"""

import inspect
import pickle
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse
from sklearn.model_selection import GroupKFold

import lariat

# RandomState's stream is frozen, unlike a Generator's.
RANDOM = np.random.RandomState(0)
X = RANDOM.normal(size=(60, 5)) * (RANDOM.uniform(size=(60, 5)) < 0.8)
Y = X[:, :3] @ RANDOM.normal(size=(3, 3)) + RANDOM.normal(size=(60, 3))
WEIGHTS = RANDOM.uniform(0.5, 2, size=60)
THREE = np.array(["a", "b", "c"])[Y.argmax(axis=1)]
TWO = 1 + (Y[:, 0] > 0)
SINGLE = X.astype(np.float32)
# Results then depend on the problem, and not on the solver's route.
TIGHT = dict(tol=1e-14)


def estimators() -> dict[str, Any]:
    def classifier(**parameters: Any) -> Any:
        return lariat.LogisticRegressionCV(Cs=[0.1, 1, 10], cv=3, **TIGHT, **parameters)

    y, bounds = Y[:, 0], dict(lower=-0.3, upper=[1, 1, 0.2, 1, 1], penalty_factors=[0, 1, 2, 1, 1])
    grouped = lariat.LassoCV(alphas=4, cv=GroupKFold(3), **TIGHT)
    modern = dict(use_legacy_attributes=False, l1_ratios=[0.2, 1], scoring="neg_log_loss")
    return {
        "lasso": lariat.Lasso(0.1, **TIGHT).fit(sparse.csr_matrix(X), y, WEIGHTS),
        "float32": lariat.Lasso(0.1, positive=True, **TIGHT).fit(SINGLE, y),
        "column": lariat.Lasso(0.1, **TIGHT).fit(X, Y[:, :1]),
        "no penalty": lariat.Lasso(0, **TIGHT).fit(X, y),
        "targets": lariat.ElasticNet(0.1, **bounds, **TIGHT).fit(X, Y),
        "cv": lariat.ElasticNetCV(l1_ratio=[0.3, 1], alphas=4, **TIGHT).fit(X, y, WEIGHTS),
        "cv targets": lariat.LassoCV(alphas=4, **TIGHT).fit(X, Y),
        "cv groups": grouped.fit(X, y, groups=np.arange(60) % 7),
        "binary": lariat.LogisticRegression("l1", solver="saga", **TIGHT).fit(SINGLE, TWO),
        "classes": lariat.LogisticRegression(class_weight="balanced", **TIGHT).fit(X, THREE),
        "binary cv": classifier(scoring="f1").fit(X, TWO, WEIGHTS),
        "ranked cv": classifier(scoring="average_precision", refit=False).fit(X, TWO),
        "classes cv": classifier().fit(X, THREE),
        "modern cv": classifier(**modern).fit(X, THREE),
    }


def plain(value: Any) -> Any:
    """Return a value's type and contents, in built-in types."""
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    return type(value).__name__, np.asarray(value).dtype.name, np.asarray(value).tolist()


def answers(model: Any) -> dict[str, Any]:
    methods = "predict", "predict_proba", "decision_function"
    return plain({name: getattr(model, name)(X) for name in methods if hasattr(model, name)})


def attributes(model: Any) -> dict[str, Any]:
    return plain({name: value for name, value in vars(model).items() if name.endswith("_")})


def paths() -> dict[str, Any]:
    calls = {"one": (SINGLE, Y[:, 0]), "several": (X, Y)}
    results = {name: lariat.lasso_path(*data, alphas=4, **TIGHT) for name, data in calls.items()}
    return plain({name: dict(alphas=r[0], coefs=r[1]) for name, r in results.items()})


def defaults() -> dict[str, Any]:
    signatures = {name: inspect.signature(getattr(lariat, name)) for name in lariat.__all__}
    return {
        name: {
            p.name: (p.kind.name, p.default) for p in s.parameters.values() if p.default != p.empty
        }
        for name, s in signatures.items()
    }


if __name__ == "__main__":
    warnings.simplefilter("error")
    fits = {name: (attributes(m), answers(m), pickle.dumps(m)) for name, m in estimators().items()}
    with Path(sys.argv[1]).open("xb") as file:
        pickle.dump(dict(fits=fits, paths=paths(), defaults=defaults()), file)
