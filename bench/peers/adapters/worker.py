"""Serves one Python peer, whose adapter the argument names. worker.go gives the protocol."""

import importlib
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from typing import TextIO

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from problem import Family, Matrix, Models, Problem, Solve, Vector

Prepare = Callable[[Problem], Solve]
# Models, and the position in the grid of the first of them.
Block = tuple[int, Models]


@lru_cache(maxsize=1)
def read_table(path: str, densified: bool) -> tuple[Matrix, Vector]:
    with open(path, "rb") as file:
        rows, cols, entries, dense = map(int, np.fromfile(file, "<i4", 4))
        y = np.fromfile(file, "<f8", rows)
        values = np.fromfile(file, "<f8", entries)
        if dense:
            return values.reshape((rows, cols), order="F"), y
        offsets = np.fromfile(file, "<i4", cols + 1)
        indices = np.fromfile(file, "<i4", entries)
    x = sparse.csc_matrix((values, indices, offsets), shape=(rows, cols))
    return (x.toarray(order="F") if densified else x), y


def numbers(text: str) -> Vector:
    return np.array(text.split(), dtype=np.float64)


def read_family(request: dict[str, str]) -> Family:
    if "penalty" not in request:
        return Family()
    return Family(
        penalty=request["penalty"],
        delta=float(request["delta"]),
        within=float(request["within"]),
        outputs=int(request["outputs"]),
        events=numbers(request["events"]),
        offsets=numbers(request["offsets"]) if request["offsets"] else None,
        groups=numbers(request["groups"]),
    )


def read_problem(request: dict[str, str]) -> Problem:
    x, y = read_table(request["data"], request["densified"] == "true")
    if responses := request.get("responses"):
        y = numbers(responses).reshape((len(y), -1), order="F")
    return Problem(
        x,
        y,
        loss=request["loss"],
        family=read_family(request),
        intercept=request["intercept"] == "true",
        lambdas=numbers(request["lambdas"]),
        mode=request["mode"],
        tol=float(request["tol"]),
    )


def take_rows(problem: Problem, rows: NDArray[np.bool_]) -> Problem:
    x = problem.x.T.compress(rows, axis=1).T if problem.dense else problem.x[rows]
    return replace(problem, x=x, y=problem.y[rows])


def losses(logistic: bool, fitted: Vector, y: Vector) -> Vector:
    return np.log1p(np.exp(-y * fitted)) if logistic else (fitted - y) ** 2


def cross_validate(prepare: Prepare, problem: Problem, fold_of: Vector) -> list[Block]:
    blocks = []
    error = np.zeros(len(problem.lambdas))
    for fold in np.unique(fold_of):
        coefs, intercepts = prepare(take_rows(problem, fold_of != fold))()
        held = fold_of == fold
        fitted = problem.x[held] @ coefs
        fitted = fitted.toarray() if sparse.issparse(fitted) else fitted
        error += losses(problem.logistic, fitted + intercepts, problem.y[held, None]).sum(axis=0)
        blocks.append((0, (coefs, intercepts)))
    best = int(error.argmin())
    approach = problem.lambdas[best % 10 : best + 1 : 10]
    coefs, intercepts = prepare(replace(problem, lambdas=approach))()
    return [*blocks, (best, (coefs[:, -1:], intercepts[-1:]))]


def records(blocks: list[Block], outputs: int) -> Iterator[Vector]:
    for first, (coefs, intercepts) in blocks:
        stacked = sparse.csc_matrix(coefs)
        by_output = [stacked[output::outputs] for output in range(outputs)]
        for k, row in enumerate(np.reshape(intercepts, (-1, outputs))):
            for columns, intercept in zip(by_output, row, strict=True):
                part = slice(columns.indptr[k], columns.indptr[k + 1])
                yield np.array([first + k, intercept, part.stop - part.start])
                yield columns.indices[part]
                yield columns.data[part]


def warm_up(prepare: Prepare, like: Problem) -> None:
    """Solve a tiny problem of the same types, so that nothing is compiled on the clock."""
    random = np.random.default_rng(0)
    x = np.asfortranarray(random.normal(size=(60, 30)) + random.normal(size=(60, 1)))
    y = np.asfortranarray(np.sign(random.normal(size=(60, *like.y.shape[1:]))))
    outputs = like.family.outputs
    if like.loss in ("poisson", "cox"):
        y += 2
    elif like.loss == "multinomial":
        outputs = 3  # SAGA crawls on many classes of a few rows
        y = np.arange(60.0) % outputs
    family = replace(
        like.family,
        outputs=outputs,
        events=np.ones(60),
        offsets=None if like.family.offsets is None else np.zeros(60),
        groups=np.arange(30.0) // 2,
    )
    x = x if like.dense else sparse.csc_matrix(x)
    prepare(replace(like, x=x, y=y, family=family, lambdas=np.array([0.1, 0.01]), tol=1e-7))()


def run(
    prepare: Prepare, problem: Problem, request: dict[str, str], say: Callable[..., None]
) -> None:
    if request["folds"]:
        fold_of = numbers(request["folds"])
        work = partial(cross_validate, prepare, problem, fold_of)
    else:
        solve = prepare(problem)
        work = partial(lambda: [(0, solve())])
    say("start", os.getpid())
    times: list[float] = []
    while not times or (
        len(times) < int(request["repeats"]) and sum(times) < float(request["budget"])
    ):
        begin = time.process_time()
        blocks = work()
        times.append(time.process_time() - begin)
    say("time", min(times))
    np.concatenate(list(records(blocks, problem.family.outputs))).astype("<f8").tofile(
        request["out"]
    )


def serve(prepare: Prepare, requests: TextIO, replies: TextIO) -> None:
    say = partial(print, file=replies, flush=True)
    warm = set()
    for line in requests:
        request = dict(field.split("=", 1) for field in line.rstrip("\n").split("\t"))
        problem = read_problem(request)
        kind = (problem.dense, problem.loss, problem.family.penalty, problem.mode)
        if kind not in warm:
            warm_up(prepare, problem)
            warm.add(kind)
        if child := os.fork():
            os.waitpid(child, 0)
            say("end")
            continue
        try:
            run(prepare, problem, request, say)
        except (ArithmeticError, MemoryError, RuntimeError, ValueError) as error:
            say("error", *repr(error).split())
        os._exit(0)


if __name__ == "__main__":
    adapter = importlib.import_module(sys.argv[1])
    warnings.simplefilter("ignore")
    serve(adapter.prepare, os.fdopen(3), os.fdopen(4, "w"))
