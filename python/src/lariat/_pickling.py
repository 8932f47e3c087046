"""The pickled state of an estimator: a version, and its attributes as built-in types.

NumPy's own pickles name its private modules, which have moved before.
"""

from typing import Any

import numpy as np

VERSION = 1
_ARRAY = "lariat.array"


def to_state(attributes: dict[str, Any]) -> dict[str, Any]:
    return {"version": VERSION, "attributes": _encode(attributes)}


def from_state(state: dict[str, Any]) -> dict[str, Any]:
    if state.get("version") != VERSION:
        raise ValueError(
            f"This estimator's pickle has version {state.get('version')}, "
            f"but this lariat-lasso reads version {VERSION}. Upgrade it."
        )
    attributes: dict[str, Any] = _decode(state["attributes"])
    return attributes


def _encode(value: Any) -> Any:
    if type(value) is dict:
        return {_encode(key): _encode(item) for key, item in value.items()}
    if isinstance(value, np.number | np.bool_ | np.str_):
        return value.item()
    if type(value) is np.ndarray and value.dtype.kind in "biufSUO":
        items = value.ravel().tolist() if value.dtype.kind == "O" else value.tobytes()
        return {_ARRAY: (value.dtype.str, value.shape, items)}
    return value


def _decode(value: Any) -> Any:
    if type(value) is not dict:
        return value
    if _ARRAY not in value:
        return {key: _decode(item) for key, item in value.items()}
    dtype, shape, items = value[_ARRAY]
    if isinstance(items, list):
        return np.fromiter(items, dtype, len(items)).reshape(shape)
    return np.frombuffer(items, dtype).reshape(shape).copy()
