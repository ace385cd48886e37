"""The compiler options. No other module calls ``numba.njit``.

Kernels never allocate: Python makes the arrays, and kernels fill them. That lets every kernel
run without reference counting, which would otherwise double its time.
"""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core import cpu, types
from numba.core.runtime import rtsys
from numba.core.types.misc import unliteral

Function = TypeVar("Function", bound=Callable[..., Any])

JIT_ENABLED = not numba.config.DISABLE_JIT

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
# A private option: without it the kernels are slower, but still right.
if hasattr(cpu.CPUTargetOptions, "_nrt"):
    _OPTIONS["_nrt"] = False


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return _internal(function, forceinline=False)


def inlined(function: Function) -> Function:
    """Compile a small or hot function into each kernel that calls it."""
    return _internal(function, forceinline=True)


def entry_point(function: Function, variant: str = "") -> Function:
    """Compile a function that Python calls, at its first call, and cache it on disk.

    Call each entry point with one set of argument types, and name a ``variant`` for each other
    set. Numba numbers the cache files of one function without a lock, so two processes that
    compile different types at once could swap them.
    """
    if not JIT_ENABLED:
        return function
    source = cast(FunctionType, function)
    named = FunctionType(source.__code__, source.__globals__, closure=source.__closure__)
    named.__doc__ = source.__doc__
    # The name picks the cache file. Numba's own key misses callees in other files, and flags.
    named.__qualname__ = f"{source.__qualname__}{variant}_{_build_digest()}"
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(named)
    except RuntimeError:  # no writable cache folder
        return cast(Function, _widening(numba.njit(**_OPTIONS)(named)))
    _load_without_the_compiler(compiled._cache)
    return cast(Function, _widening(compiled))


def _load_without_the_compiler(cache: Any) -> None:
    """Numba imports its whole compiler, and SciPy's BLAS, just to load cached code.

    That is half of the time to a first answer, and the code needs only the runtime.
    """
    if not (
        hasattr(cache, "_load_overload") and hasattr(cache, "_guard_against_spurious_io_errors")
    ):
        return

    def load_overload(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, context)

    cache.load_overload = load_overload


def _internal(function: Function, *, forceinline: bool) -> Function:
    if not JIT_ENABLED:
        return function
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=forceinline, **_OPTIONS)(function)
    return cast(Function, _widening(compiled))


def _widening(compiled: Any) -> Any:
    """Numba would compile one copy for each integer width and constant that a kernel passes."""
    resolve = compiled.get_call_template

    def resolve_widened(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        plain = (unliteral(argument) for argument in arguments)
        widened = (types.int64 if isinstance(kind, types.Integer) else kind for kind in plain)
        return resolve(tuple(widened), keywords)

    compiled.get_call_template = resolve_widened
    return compiled


@functools.cache
def _build_digest() -> str:
    digest = hashlib.sha256(repr(numba.config.BOUNDSCHECK).encode())
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
