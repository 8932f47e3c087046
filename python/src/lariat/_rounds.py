"""Carries a fit's questions to the cluster, and its answers back."""

import json
import logging
import math
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._cluster import RemoteMatrix, thread_given_up
from ._problem import MAX_EPOCHS, Model
from ._split import Job, Turn, dialogue
from ._threads import thread_count

_log = logging.getLogger("lariat.dask")
_PROGRESS = (
    "round %(round)d: objective %(objective).9g, gap %(gap).3g at alpha %(lambda).6g, "
    "on %(columns)d columns, with %(entries)d entries fetched"
)


@dataclass(frozen=True)
class Outcome:
    lambdas: list[float]
    models: list[Model]
    rounds: int


def new_job(options: Mapping[str, Any], lambdas: Any, l1_ratio: float) -> Job:
    if min(lambdas) == 0:
        raise ValueError("The penalty must be above 0, since otherwise the fit has no duality gap")
    return Job(
        sorted(map(float, lambdas), reverse=True),
        float(l1_ratio),
        tol=max(float(options["tol"]), sys.float_info.min),  # to Go, zero means the default
        maxepochs=min(int(options["max_iter"] or MAX_EPOCHS), 2**53),
        threads=thread_count(options.get("n_jobs")),  # an older pickle lacks it
        nointercept=not options["fit_intercept"],
        positive=bool(options.get("positive")),
    )


def fit(remote: RemoteMatrix, job: Job) -> Outcome:
    if math.inf in job.lambdas:
        raise ValueError("The penalty is too large for a float. Raise C.")
    if remote.y is not None and job.l1ratio == 0:
        raise ValueError(
            "l1_ratio must be above 0 when X is chunked by columns: with no L1 penalty, every "
            "column would come to this process. Chunk X by rows."
        )
    with thread_given_up(), dialogue(job, remote.y, remote.weights) as step:
        turn, data = step(b"")
        while turn != Turn.OUTCOME:
            if turn == Turn.PROGRESS:
                _log.info(_PROGRESS, {key.lower(): v for key, v in json.loads(data).items()})
            turn, data = step(remote.ask(data) if turn == Turn.QUESTION else b"")
    outcome = json.loads(data)
    results = outcome["Results"]
    lambdas, models = [r["Lambda"] for r in results], [_model(r, job) for r in results]
    return Outcome(lambdas, models, outcome["Rounds"])


def _model(result: dict[str, Any], job: Job) -> Model:
    coefficients, report = result["Coefficients"], result["Report"]
    return Model(
        np.array(coefficients["index"] or [], dtype=np.int64),
        np.array(coefficients["value"] or [], dtype=np.float64),
        float(result["Intercept"]),
        float(report["objective"]),
        float(report["gap"]),
        min(max(math.ceil(report["epochs"]), 1), job.maxepochs),
        report["status"],
    )
