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
    barrier, starved : ndarray of int
        The proof. For a matching, removing the ``barrier`` leaves more components of odd size than
        it could serve. For degrees, the ``starved`` vertices need more than they can get with the
        ``barrier`` at its upper bounds. Each solver says what they are for its problem.
    """

    def __init__(
        self, message: str, barrier: NDArray[Any] | None = None, starved: NDArray[Any] | None = None
    ) -> None:
        super().__init__(message)
        self.barrier = np.empty(0, np.int64) if barrier is None else barrier
        self.starved = np.empty(0, np.int64) if starved is None else starved


class NegativeCycleError(ValueError):
    """Shortest paths were asked for, but a cycle has negative weight.

    Attributes
    ----------
    cycle : ndarray of int
        The ids of its edges, in order.
    """

    def __init__(self, message: str, cycle: NDArray[Any] | None = None) -> None:
        super().__init__(message)
        self.cycle = np.empty(0, np.int64) if cycle is None else cycle
