"""Whether to price a graph, and how."""

from typing import TYPE_CHECKING, NamedTuple

from .._input.points.point_set import PointSet
from .._input.stores import EdgeStore
from .._input.triangle import Triangle

if TYPE_CHECKING:
    from .pricer import Pricer

_LISTED_UP_TO = 24  # edges for each vertex and unit of degree; pricing pays only above that


class PricingOptions(NamedTuple):
    seed: int | None = None  # shuffle the points first
    workers: int | None = None


DEFAULTS = PricingOptions()


def pricer_of(
    store: EdgeStore, degree: float = 1, options: PricingOptions = DEFAULTS
) -> "Pricer | None":
    """Return None if it is better to list the edges, for a solution of about this mean degree."""
    least = _LISTED_UP_TO * max(1, degree / 3)
    # The imports are late, because edge lists need not wait for them.
    if isinstance(store, Triangle) and store.m > least * store.n:
        from .matrix import MatrixPricer

        return MatrixPricer(store)
    if isinstance(store, PointSet) and store.n > 1 + 2 * least * (options.seed is None):
        from .points import PointPricer

        return PointPricer(store, *options)
    return None
