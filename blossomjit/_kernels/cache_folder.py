"""Where compiled code is kept, and clearing out what can no longer be used.

Each build has a folder named ``<install>-<source>-<machine>``, three digests: of where the package
is installed, of the kernels' source, and of the processor, compiler and flags. Numba's own key
misses callees in other files, and flags.
"""

import contextlib
import functools
import hashlib
import os
import platform
import re
import shutil
import sys
import time
from pathlib import Path

import llvmlite.binding
import numba
import numpy as np
import platformdirs

_KERNELS = Path(__file__).resolve().parent
_BUILD = re.compile(r"([0-9a-f]{12})-([0-9a-f]{12})-[0-9a-f]{12}")
_KEPT_UNUSED = 30 * 24 * 3600  # seconds; other installs and machines may share the cache


@functools.cache
def build_folder() -> Path:
    """Return this build's folder, which may not exist yet, and mark it as in use."""
    chosen = numba.config.CACHE_DIR
    root = Path(chosen, "blossomjit") if chosen else platformdirs.user_cache_path("blossomjit")
    source = b"".join(path.read_bytes() for path in sorted(_KERNELS.rglob("*.py")))
    parts = os.fsencode(_KERNELS), source, repr(_machine()).encode()
    folder = root.absolute() / "-".join(hashlib.sha256(part).hexdigest()[:12] for part in parts)
    with contextlib.suppress(OSError):
        os.utime(folder)
    return folder


def clear_stale() -> None:
    """Remove the builds of this install's earlier sources, and those that nothing uses."""
    ours = build_folder()
    install, source, _ = ours.name.split("-")
    with contextlib.suppress(OSError):
        for folder in ours.parent.iterdir():
            if build := _BUILD.fullmatch(folder.name):
                is_replaced = build[1] == install and build[2] != source
                if is_replaced or folder.stat().st_mtime < time.time() - _KEPT_UNUSED:
                    shutil.rmtree(folder, ignore_errors=True)
    # The first release compiled into the package, where pip would leave the files behind.
    for path in _KERNELS.glob("**/__pycache__/*.nb[ic]"):
        with contextlib.suppress(OSError):
            path.unlink()


def _machine() -> tuple[object, ...]:
    config = numba.config
    try:
        features = llvmlite.binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        features = ""
    processor = platform.machine(), llvmlite.binding.get_host_cpu_name(), features
    flags = config.CPU_NAME, config.CPU_FEATURES, config.ENABLE_AVX, config.BOUNDSCHECK
    return *processor, *flags, sys.implementation.cache_tag, numba.__version__, np.__version__
