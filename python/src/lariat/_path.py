"""enet_path and lasso_path, which are one function with different defaults."""

import inspect
from dataclasses import replace
from typing import Any, Literal, Protocol, TypedDict, Unpack, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from ._conventions import MAX_ITER, SCIKIT_LEARN, Conventions
from ._grid import DEFAULT_EPS, alpha_grid, limited_paths
from ._inputs import as_matrix, as_response, as_weights, targets, with_starts
from ._parameters import ParameterError, check_parameters, make_problem
from ._problem import coefficients, intercepts
from ._solve import warn_if_short
from ._types import Data, Floats, Seed


class _Options(TypedDict, total=False):
    l1_ratio: float
    eps: float
    alphas: int | ArrayLike | None
    n_alphas: int | None
    coef_init: ArrayLike | None
    positive: bool
    sample_weight: ArrayLike | None
    tol: float
    max_iter: int | None
    random_state: Seed
    penalty_factors: ArrayLike | None
    lower: ArrayLike | None
    upper: ArrayLike | None
    standardize: bool
    max_features: int | None
    solver: str
    n_jobs: int | None
    verbose: bool | int
    precompute: bool | str | ArrayLike
    Xy: ArrayLike | None
    copy_X: bool
    selection: str
    check_input: bool
    do_screening: bool


_DEFAULTS: dict[str, Any] = dict.fromkeys(_Options.__annotations__) | dict(
    eps=DEFAULT_EPS,
    positive=False,
    tol=1e-4,
    max_iter=MAX_ITER,
    standardize=False,
    solver="auto",
    verbose=False,
    precompute="auto",
    copy_X=True,
    selection="cyclic",
    check_input=True,
    do_screening=True,
    return_n_iter=False,
    fit_intercept=False,
)


class PathFunction(Protocol):
    @overload
    def __call__(
        self,
        X: Data,
        y: ArrayLike,
        *,
        return_n_iter: Literal[False] = False,
        fit_intercept: Literal[False] = False,
        **options: Unpack[_Options],
    ) -> tuple[Floats, Floats, Floats]: ...
    @overload
    def __call__(
        self,
        X: Data,
        y: ArrayLike,
        *,
        return_n_iter: Literal[True],
        fit_intercept: Literal[False] = False,
        **options: Unpack[_Options],
    ) -> tuple[Floats, Floats, Floats, list[int]]: ...
    @overload
    def __call__(
        self,
        X: Data,
        y: ArrayLike,
        *,
        return_n_iter: bool = False,
        fit_intercept: bool,
        **options: Unpack[_Options],
    ) -> tuple[Any, ...]: ...


def path_function(name: str, conventions: Conventions, **own_defaults: Any) -> PathFunction:
    """Return a public function. It is a Lasso's unless it has a default for l1_ratio."""
    defaults = {key: value for key, value in _DEFAULTS.items() if key != "l1_ratio"} | own_defaults

    def path(X: Data, y: ArrayLike, **options: Any) -> tuple[Any, ...]:
        """Fit a model at each alpha of a grid, as in scikit-learn.

        `alphas` is the grid, or a count (100) of values from the greatest useful alpha down to
        `eps` times it. `max_features` ends it before a model with more features than that.
        `ElasticNet` describes the other options; `Xy` and `do_screening` have no effect.
        A 2-D y is multi-task in `lariat.linear_model`. In `lariat` each column has its own model.

        Returns
        -------
        alphas : array of shape (n_alphas,), falling
        coefs : array of shape (n_features, n_alphas) or (n_targets, n_features, n_alphas)
        dual_gaps : array of shape (n_alphas,), over all the targets
        n_iters : list of int, the most that any target took, if `return_n_iter`
        intercepts : array of shape (n_alphas,) or (n_targets, n_alphas), if `fit_intercept`
        """
        if unknown := sorted(options.keys() - defaults.keys()):
            raise ParameterError(f"{name}() got an unexpected keyword argument {unknown[0]!r}")
        check_parameters(name, defaults | options)
        return _path(X, y, {"l1_ratio": 1.0} | defaults | options, conventions)

    data = list(inspect.signature(path).parameters.values())[:2]
    keywords = [
        inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=value)
        for key, value in defaults.items()
    ]
    vars(path)["__signature__"] = inspect.Signature(data + keywords)
    path.__name__ = path.__qualname__ = name
    return cast(PathFunction, path)


def _path(
    X: Data, y: ArrayLike, options: dict[str, Any], conventions: Conventions
) -> tuple[Any, ...]:
    matrix, n_jobs = as_matrix(X), options["n_jobs"]
    response = as_response(y, matrix.rows)
    weights = as_weights(options["sample_weight"], matrix.rows)
    columns = [response] if conventions.multi_task else targets(response)
    first = make_problem(options, conventions, matrix, columns[0], weights)
    problems = [replace(first, y=y, l1_ratio=options["l1_ratio"], name="path") for y in columns]
    problems = with_starts(problems, options["coef_init"], "coef_init")
    alphas = options["n_alphas"] if options["alphas"] is None else options["alphas"]
    grid = alpha_grid(problems, alphas, options["eps"], n_jobs)
    paths = limited_paths(
        [replace(p, lambdas=grid) for p in problems], options["max_features"], n_jobs
    )

    steps = list(zip(*paths, strict=False))  # as far as every target went
    models = [model for step in steps for model in step]
    warn_if_short(models)
    shape, dtype = (len(steps), *response.shape[1:]), conventions.dtype(matrix)
    coefs = coefficients(models, matrix.cols, dtype=dtype).reshape(*shape, -1)
    gaps = np.array([sum(model.gap for model in step) for step in steps])
    result: list[Any] = [grid[: len(steps)], np.moveaxis(coefs, 0, -1), gaps]
    if options["return_n_iter"]:
        result.append([conventions.iterations(max(m.epochs for m in step)) for step in steps])
    if options["fit_intercept"]:
        result.append(intercepts(models).astype(dtype).reshape(shape).T)
    return tuple(result)


enet_path = path_function("enet_path", SCIKIT_LEARN, l1_ratio=0.5)
lasso_path = path_function("lasso_path", SCIKIT_LEARN)
