"""The exceptions of the package."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


class CertificateError(Exception):
    """A result failed ``verify()``. The message names the broken condition."""


class InfeasibleError(ValueError):
    """The problem has no solution.

    Attributes
    ----------
    barrier : ndarray of int
        The proof: vertices whose removal leaves too many components of odd size. Each such
        component needs a partner in the barrier, or leaves a vertex unmatched.
    """

    def __init__(self, message: str, barrier: NDArray[Any] | None = None) -> None:
        super().__init__(message)
        self.barrier = np.empty(0, np.int64) if barrier is None else barrier
