"""The top-level names: those of `lariat.linear_model`, with other conventions."""

from dataclasses import dataclass, field
from typing import ClassVar

from . import _logistic, _logistic_cv, _regression, _regression_cv
from ._conventions import TOP_LEVEL, Conventions
from ._path import path_function
from ._problem import MAX_EPOCHS

lasso_path = path_function("lasso_path", TOP_LEVEL, max_iter=MAX_EPOCHS)


@dataclass(kw_only=True, eq=False, repr=False)
class _TopLevel:
    max_iter: int | None = MAX_EPOCHS

    _conventions: ClassVar[Conventions] = TOP_LEVEL


@dataclass(eq=False, repr=False)
class ElasticNet(_TopLevel, _regression.ElasticNet):
    __doc__ = _regression.ElasticNet.__doc__


@dataclass(eq=False, repr=False)
class Lasso(ElasticNet):
    __doc__ = _regression.Lasso.__doc__

    l1_ratio: float = field(default=1.0, init=False)


@dataclass(eq=False, repr=False)
class ElasticNetCV(_TopLevel, _regression_cv.ElasticNetCV):
    __doc__ = _regression_cv.ElasticNetCV.__doc__


@dataclass(eq=False, repr=False)
class LassoCV(ElasticNetCV):
    __doc__ = _regression_cv.LassoCV.__doc__

    l1_ratio: float = field(default=1.0, init=False)

    path = staticmethod(lasso_path)


@dataclass(eq=False, repr=False)
class LogisticRegression(_TopLevel, _logistic.LogisticRegression):
    __doc__ = _logistic.LogisticRegression.__doc__


@dataclass(eq=False, repr=False)
class LogisticRegressionCV(_TopLevel, _logistic_cv.LogisticRegressionCV):
    __doc__ = _logistic_cv.LogisticRegressionCV.__doc__
