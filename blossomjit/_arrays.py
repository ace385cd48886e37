"""The array type of annotations, and read-only arrays."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]


def frozen(array: Array) -> Array:
    """Make an array of our own read-only, and return it."""
    array.setflags(write=False)
    return array


class HoldsFrozenArrays:
    """Keeps the arrays of an object read-only across pickling, which would thaw them."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for value in state.values():
            if hasattr(value, "setflags"):
                frozen(value)
        self.__dict__.update(state)
