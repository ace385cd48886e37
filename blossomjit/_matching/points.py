"""Pairing points by their distances."""

from typing import Any

from .._input.foreign import is_frame, is_series
from .._input.graph import Graph
from .._input.labels import as_labels
from .._input.options import as_count, as_flag
from .._input.points import PointSet
from .._input.tables import table_of
from .goal import Goal
from .result import Matching
from .solve import solve


def match_points(
    points: Any,
    *,
    metric: str = "euclidean",
    size: int | None = None,
    exact: bool = False,
    progress: bool = False,
) -> Matching:
    """Pair points so that the sum of the distances within pairs is least.

    The answer is optimal over all pairs, but the complete graph is never built.

    Parameters
    ----------
    points : array_like or DataFrame, shape (n, dimensions) or (n,)
        Finite coordinates. The index of a DataFrame gives the labels.
    metric : {"euclidean", "sqeuclidean", "manhattan", "chebyshev", "mahalanobis"}
        ``"cityblock"`` is another name for ``"manhattan"``. ``"mahalanobis"`` uses the sample
        covariance of the points, and ignores directions in which they do not vary.
    size : int, optional
        Keep only the best ``size`` pairs. The default is ``n // 2``, which for an odd n leaves out
        the point whose absence helps most.
    exact : bool
        Make ``gap`` 0, for the distances as they are computed in float64.
    progress : bool
        Show a progress bar.

    Returns
    -------
    Matching
        Its ``edge_ids`` are positions in ``scipy.spatial.distance.pdist(points)``.

    Raises
    ------
    InfeasibleError
        If ``size`` is more than ``n // 2``.

    Examples
    --------
    >>> import blossomjit as bj
    >>> bj.match_points([(0, 0), (5, 5), (0, 1), (5, 7), (40, 40)]).mate
    array([ 2,  3,  0,  1, -1])
    """
    store = PointSet(points, metric)
    index = table_of(points, "points").index() if is_frame(points) or is_series(points) else None
    labels = None if index is None else as_labels(index, None)
    wanted = store.n // 2 if size is None else as_count(size, "size")
    goal = Goal(-1, wanted, exact=as_flag(exact, "exact"))
    return solve(Graph._of(store, labels), goal, as_flag(progress, "progress"))
