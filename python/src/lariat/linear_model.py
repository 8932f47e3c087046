"""`sklearn.linear_model`'s sparse models, solved by Lariat, and some that it lacks."""

from ._cox import CoxLasso, CoxLassoCV
from ._criteria import LassoIC
from ._display import PathDisplay
from ._groups import GroupLasso, GroupLassoCV
from ._huber import HuberLasso, HuberLassoCV
from ._logistic import LogisticRegression
from ._logistic_cv import LogisticRegressionCV
from ._multitask import MultiTaskElasticNet, MultiTaskElasticNetCV, MultiTaskLasso, MultiTaskLassoCV
from ._path import enet_path, lasso_path
from ._poisson import PoissonLasso, PoissonLassoCV
from ._regression import ElasticNet, Lasso
from ._regression_cv import ElasticNetCV, LassoCV

__all__ = [
    "CoxLasso",
    "CoxLassoCV",
    "ElasticNet",
    "ElasticNetCV",
    "GroupLasso",
    "GroupLassoCV",
    "HuberLasso",
    "HuberLassoCV",
    "Lasso",
    "LassoCV",
    "LassoIC",
    "LogisticRegression",
    "LogisticRegressionCV",
    "MultiTaskElasticNet",
    "MultiTaskElasticNetCV",
    "MultiTaskLasso",
    "MultiTaskLassoCV",
    "PathDisplay",
    "PoissonLasso",
    "PoissonLassoCV",
    "enet_path",
    "lasso_path",
]

# As in the package's __init__, for the sake of pickles.
for _name in __all__:
    globals()[_name].__module__ = __name__
