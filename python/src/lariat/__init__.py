"""Lariat's certified Lasso, elastic net and logistic regression, as scikit-learn estimators.

The estimators for a cluster are in `lariat.dask`.
"""

from ._logistic import LogisticRegression
from ._logistic_cv import LogisticRegressionCV
from ._path import lasso_path
from ._regression import ElasticNet, Lasso
from ._regression_cv import ElasticNetCV, LassoCV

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
