"""The ctypes mirror of lariat.h. ctypes releases the GIL for every call."""

import ctypes
import enum
import functools
import os
from ctypes import c_char, c_char_p, c_double, c_int, c_int32, c_int64, c_size_t, c_uint64, c_void_p
from pathlib import Path

ABI_VERSION = 1


class Code(enum.IntEnum):
    OK = 0
    STOPPED_SHORT = 1
    INTERRUPTED = 2
    BAD_ARGUMENT = 3
    BAD_DATA = 4
    UNSORTED = 5
    SEPARABLE = 6
    FORKED = 7
    INTERNAL = 8


class Layout(enum.IntFlag):
    BY_ROWS = 1
    FLOAT32 = 2


class UnsortedError(ValueError):
    """Indices are repeated, or out of order within a column."""


class SeparableError(ValueError):
    """The problem has no minimiser."""


class Progress(ctypes.Structure):
    _fields_ = (
        ("lambda_", c_double),
        ("epochs", c_double),
        ("objective", c_double),
        ("gap", c_double),
        ("nonzeros", c_int64),
    )


ProgressCallback = ctypes.CFUNCTYPE(None, ctypes.POINTER(Progress), c_void_p)


class Options(ctypes.Structure):
    _fields_ = (
        ("size", c_size_t),
        ("l1_ratio", c_double),
        ("loss", c_char_p),
        ("solver", c_char_p),
        ("weights", c_void_p),
        ("penalty_factors", c_void_p),
        ("lower", c_void_p),
        ("upper", c_void_p),
        ("start", c_void_p),
        ("cancel", ctypes.POINTER(c_int)),
        ("tol", c_double),
        ("max_epochs", c_int64),
        ("seed", c_uint64),
        ("threads", c_int32),
        ("no_intercept", c_int32),
        ("outputs", c_int32),
        ("joint", c_int32),
        ("offsets", c_void_p),
        ("huber_delta", c_double),
        ("events", c_void_p),
        ("ties", c_char_p),
        ("groups", c_void_p),
        ("within", c_double),
        ("standardize", c_int32),
        ("relax", c_int32),
        ("max_features", c_int64),
        ("criterion", c_char_p),
        ("noise_variance", c_double),
        ("progress", ProgressCallback),
        ("progress_data", c_void_p),
    )


class Output(ctypes.Structure):
    _fields_ = (
        ("intercept", c_double),
        ("nonzeros", c_int64),
        ("index", ctypes.POINTER(c_int32)),
        ("value", ctypes.POINTER(c_double)),
    )


class RawModel(ctypes.Structure):
    _fields_ = (
        ("lambda_", c_double),
        ("intercept", c_double),
        ("objective", c_double),
        ("gap", c_double),
        ("epochs", c_double),
        ("nonzeros", c_int64),
        ("index", ctypes.POINTER(c_int32)),
        ("value", ctypes.POINTER(c_double)),
        ("status", c_char * 16),
        ("outputs", c_int64),
        ("output", ctypes.POINTER(Output)),
        ("classes", c_void_p),
        ("huber_delta", c_double),
        ("degrees_of_freedom", c_double),
        ("criterion", c_double),
        ("noise_variance", c_double),
        ("relaxed", c_int32),
    )


_loader: int | None = None  # the process in which Go's runtime started


def forked() -> bool:
    """Report a child that was forked after the library was loaded, and so cannot call it."""
    return _loader not in (None, os.getpid())


@functools.cache
def load() -> ctypes.CDLL:
    """Load the library on first use, so that a process may fork freely until its first fit."""
    global _loader
    _loader = os.getpid()
    library = ctypes.CDLL(str(Path(__file__).with_name("liblariat.so")))
    if (found := library.lariat_abi_version()) != ABI_VERSION:
        raise ImportError(f"liblariat has ABI {found}, not {ABI_VERSION}; reinstall lariat-lasso")
    handle, pointer = c_size_t, c_void_p
    library.lariat_matrix_wrap_layout.argtypes = [c_int, *[c_int64] * 3, *[pointer] * 5]
    library.lariat_lambda_max.argtypes = [handle, pointer, pointer, pointer, pointer]
    library.lariat_grid.argtypes = [handle, pointer, pointer, c_int64, c_double, pointer, pointer]
    library.lariat_fit.argtypes = [handle, pointer, pointer, c_int64, pointer, pointer, pointer]
    library.lariat_score.argtypes = [c_int64, pointer, pointer, c_char_p, c_int64, *[pointer] * 3]
    library.lariat_matrix_free.argtypes = [handle]
    library.lariat_model_free.argtypes = [pointer]
    library.lariat_matrix_free.restype = library.lariat_model_free.restype = None
    return library


def call(name: str, *arguments: object) -> None:
    """Call a function whose last argument is a lariat_error, and raise what it reports."""
    error = ctypes.create_string_buffer(512)
    code = getattr(load(), name)(*arguments, error)
    message = error.value.decode().removeprefix("csc: ")
    match code:
        case Code.OK | Code.STOPPED_SHORT:
            return
        case Code.UNSORTED:
            raise UnsortedError(message)
        case Code.SEPARABLE:
            raise SeparableError(message)
        case Code.BAD_ARGUMENT | Code.BAD_DATA:
            raise ValueError(message)
    raise RuntimeError(message)
