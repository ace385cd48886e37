"""Record arrays, the storage of every kernel data structure."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._arrays import Array as Array

Record = Any  # one element of a record array; writing to a field writes to the array

# Indices are unsigned, so a bounds-checked run catches a NONE that is used as one.
INDEX = np.uint32
NONE = 2**32 - 1

_CACHE_LINE = 64
_FITS_IN_CACHE = 1 << 15


def record_type(**fields: DTypeLike) -> np.dtype[Any]:
    """Return an aligned dtype whose fields read as attributes, with the JIT on or off."""
    if shadowed := [name for name in fields if hasattr(np.record, name)]:  # pragma: no cover
        raise ValueError(f"with the JIT off, NumPy's own attributes would hide {shadowed}")
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


def empty_aligned(count: int, dtype: np.dtype[Any]) -> Array:
    """Return an uninitialised array that, if it is large, starts on a cache line."""
    size = count * dtype.itemsize
    if size <= _FITS_IN_CACHE:
        return np.empty(count, dtype)
    raw = np.empty(size + _CACHE_LINE, np.uint8)
    return np.ndarray(count, dtype, raw, -raw.ctypes.data % _CACHE_LINE)
