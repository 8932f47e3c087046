"""LIBLINEAR's L1-regularised logistic regression, with a free intercept (-B 1 -R)."""

import ctypes

import numpy as np
from liblinear import liblinear
from scipy import sparse

from problem import Models, Problem, Solve


def prepare(problem: Problem) -> Solve:
    x, means = problem.shifted()
    rows, cols = x.shape
    data = liblinear.problem(problem.y, sparse.csr_matrix(x), bias=1)
    cost = 1 / (rows * float(problem.lambdas[-1]))
    options = liblinear.parameter(f"-s 6 -B 1 -R -q -c {cost!r} -e {problem.tol!r}")
    seed = ctypes.CDLL(None).srand

    def solve() -> Models:
        seed(1)  # it shuffles with rand(), and each repeat must give the answer that was calibrated
        model = liblinear.toPyModel(liblinear.liblinear.train(data, options))
        w = model.label[0] * np.ctypeslib.as_array(model.w, (cols + 1,))
        return w[:cols, None], w[cols:] - means @ w[:cols]

    return solve
