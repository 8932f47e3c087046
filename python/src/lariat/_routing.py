"""Takes metadata to the splitter and the scorer of a CV estimator."""

from copy import deepcopy
from numbers import Integral
from typing import Any

from sklearn import get_config
from sklearn.utils.metadata_routing import (
    MetadataRouter,
    MethodMapping,
    get_routing_for_object,
    process_routing,
)

from ._base import Estimator


def router(estimator: Estimator, cv: Any, scoring: Any = None) -> Any:
    own = deepcopy(estimator._get_metadata_request())
    routes = MetadataRouter(owner=type(estimator).__name__)
    routes.add(splitter=cv, method_mapping=MethodMapping().add(caller="fit", callee="split"))
    if _has_requests(scoring):
        calls = MethodMapping().add(caller="fit", callee="score")
        routes.add(scorer=scoring, method_mapping=calls.add(caller="score", callee="score"))
        if own.score.requests.get("sample_weight") is None:  # the scorer speaks for itself
            own.score.add_request(param="sample_weight", alias=False)
    return routes.add_self_request(own)


def for_splitter(
    estimator: Estimator, cv: Any, groups: Any, params: dict[str, Any]
) -> dict[str, Any]:
    """Return the splitter's metadata. Groups that are given by that name need no routing."""
    metadata = dict(_route(estimator, "fit", params).splitter.split) if params else {}
    if groups is None:
        return metadata
    if estimator._conventions.refuses_idle_groups and isinstance(cv, Integral | None):
        raise ValueError(f"cv={cv} would ignore groups. Give a splitter such as GroupKFold.")
    return metadata | {"groups": groups}


def for_scorer(
    estimator: Estimator, method: str, scoring: Any, weights: Any, params: dict[str, Any]
) -> dict[str, Any]:
    """Return the scorer's metadata. Unless it has requests of its own, that is the weights."""
    weighting = {} if weights is None else {"sample_weight": weights}
    if _enabled() and _has_requests(scoring):
        return dict(_route(estimator, method, params | weighting).scorer.score)
    if params:
        _route(estimator, method, params)  # refuses what nothing takes
    return weighting


def _route(estimator: Estimator, method: str, params: dict[str, Any]) -> Any:
    if not _enabled():
        raise ValueError(
            f"{type(estimator).__name__}.{method} can pass on {sorted(params)} only after "
            "sklearn.set_config(enable_metadata_routing=True)"
        )
    return process_routing(estimator, method, **params)


def _enabled() -> bool:
    return bool(get_config()["enable_metadata_routing"])


def _has_requests(scoring: Any) -> bool:
    method = getattr(get_routing_for_object(scoring), "score", None)
    return method is not None and any(alias is not None for alias in method.requests.values())
