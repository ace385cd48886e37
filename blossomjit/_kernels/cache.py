"""Numba's disk cache, in our own folder, and such that no fault in it costs more than a compile."""

import contextlib
import functools
import hashlib
import inspect
import pickle
import sys
from typing import Any

from numba.core import caching
from numba.core.runtime import rtsys

from .cache_folder import build_folder, clear_stale

_CHECKSUM_BYTES = 32


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Any) -> None:
        self._py_file = inspect.getfile(function)
        self._package = function.__module__.rpartition(".")[0].rpartition(".")[2]

    @classmethod
    def from_function(cls, function: Any, _: str) -> "_Locator":
        return cls(function)

    def get_cache_path(self) -> str:
        return str(build_folder())

    def get_source_stamp(self) -> int:
        return 0  # the folder's name stands for the source

    def get_disambiguator(self) -> str:
        return self._package  # several engines have a search.run_search


class _Results(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Stores a checksum with the machine code, because running damaged code could do anything."""

    _locator_classes = (_Locator,)

    def reduce(self, result: Any) -> bytes:
        data = caching.dumps(super().reduce(result))
        return hashlib.sha256(data).digest() + data

    def rebuild(self, context: Any, stored: bytes) -> Any:
        checksum, data = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if hashlib.sha256(data).digest() != checksum:
            return None
        return super().rebuild(context, pickle.loads(data))


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Results

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would import its whole compiler here, and SciPy's BLAS. That is half of the time to
        # a first answer, and cached code needs only the runtime.
        rtsys.initialize(context)
        try:
            loaded = self._load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            loaded = None
        if loaded is None:
            _before_first_compile()
        return loaded

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            try:
                self._save_overload(signature, result)
            except Exception:  # the index may be damaged
                self.flush()
                self._save_overload(signature, result)
        except Exception as error:
            _report_unsaved(getattr(error, "strerror", None) or type(error).__name__)


unsaved: list[str] = []  # why compiled code could not be stored


@functools.cache
def _before_first_compile() -> None:
    _say("compiling. This happens once for each solver, and takes 10 to 20 seconds")
    clear_stale()


def _report_unsaved(cause: str) -> None:
    if not unsaved:
        _say(
            f"cannot keep compiled code in {build_folder().parent} ({cause}), so the next run will "
            "compile again. NUMBA_CACHE_DIR names another folder"
        )
    unsaved.append(cause)


def _say(message: str) -> None:
    with contextlib.suppress(
        AttributeError, OSError, ValueError
    ):  # no stream, a full or closed one
        sys.stderr.write(f"blossomjit: {message}\n")
        sys.stderr.flush()
