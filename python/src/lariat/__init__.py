"""Lariat's certified Lasso, elastic net and logistic regression, as scikit-learn estimators.

`lariat.linear_model` mirrors `sklearn.linear_model`, and has every estimator. The names here are
the same code with other conventions: several classes are one against the rest, and results are
float64. Those for a cluster are in `lariat.dask`.
"""

from . import linear_model as linear_model
from ._top_level import (
    ElasticNet,
    ElasticNetCV,
    Lasso,
    LassoCV,
    LogisticRegression,
    LogisticRegressionCV,
    lasso_path,
)

__version__ = "0.1.0"

__all__ = [
    "ElasticNet",
    "ElasticNetCV",
    "Lasso",
    "LassoCV",
    "LogisticRegression",
    "LogisticRegressionCV",
    "lasso_path",
]

# Pickles then name the public module, and outlive any move of the private ones.
for _name in __all__:
    globals()[_name].__module__ = __name__
