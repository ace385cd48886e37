"""A matching in the plane, with its tight edges or with its duals as discs and moats."""

from typing import Any

import numpy as np
from matplotlib.collections import EllipseCollection, LineCollection
from scipy.spatial import cKDTree

from .._arrays import Array
from .._input.arrays import as_array
from .._input.numbers import as_numbers
from .._input.points.point_set import PointSet
from .._insight.tracing import TraceState
from ._style import (
    BLUE,
    DISC,
    FAINT,
    INK,
    MOAT_SHADES,
    NAMED_UP_TO,
    ORANGE,
    axes_for,
    check_result,
    names_of,
)

_ALL_EDGES_UP_TO = 2000
_PRICED_UP_TO = 3_000_000  # pairs of points; beyond that, tight edges are sought among neighbours
_THINNEST_MOAT = 1 / 1500  # of the picture's width; thinner ones are drawn with the next


def matching(result: Any, points: Any = None, *, ax: Any = None) -> Any:
    """Draw the matched edges thick and the other tight edges thin.

    ``result`` is a `Matching`, or a step of a `Trace`, whose trees and blossoms are drawn too.
    ``points`` is an (n, 2) array of positions. The default is the points of `match_points`, or
    else a circle.
    """
    check_result(result)
    ax, points = axes_for(ax, (6, 6)), _positions(result, points, required=False)
    if not isinstance(result.graph._store, PointSet) and result.graph.m <= _ALL_EDGES_UP_TO:
        _lines(ax, points, result.graph.edges, FAINT, 0.6, "other")
    _lines(ax, points, _tight_edges(result, points), BLUE, 1.0, "tight")
    if isinstance(result, TraceState):
        _draw_blossoms(ax, result, points)
        _lines(ax, points, result.tree_edges, ORANGE, 2.4, "in a tree", linestyle=(0, (1, 0.8)))
    _draw_matching(ax, result, points)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=4, frameon=False, fontsize=9)
    return ax


def moats(result: Any, points: Any = None, *, ax: Any = None) -> Any:
    """Draw vertex duals as discs and blossom duals as moats around them.

    This is for a lightest matching whose weights are the Euclidean distances of ``points``. Discs
    and moats then never overlap, and those of matched points touch. The arguments are as in
    `matching`.
    """
    check_result(result)
    store, duals, n = result.graph._store, result.duals, result.graph.n
    if duals.sense > 0 or (isinstance(store, PointSet) and store.metric_name != "euclidean"):
        raise ValueError("moats are for a lightest matching by Euclidean distance")
    ax, points = axes_for(ax, (6, 6)), _positions(result, points, required=True)
    outermost = -(duals.vertex + duals.offset / 2)
    outside, thinnest = np.zeros(len(duals.blossom) + 1), _THINNEST_MOAT * _width(points)
    drawn_at, shade = np.full(len(outside), -np.inf), np.ones(len(outside), int)
    centres, radii, colours = [], [], []
    for j, parent in enumerate(np.maximum(duals.parent[n:] - n, -1)):  # outer ones come first
        outside[j] = outside[parent] + duals.blossom[j] / 2
        drawn_at[j], shade[j] = drawn_at[parent], shade[parent]
        if outside[j] - drawn_at[j] >= thinnest:
            drawn_at[j], shade[j], members = outside[j], 1 - shade[j], duals.members(j)
            centres.append(points[members])
            radii.append(outermost[members] - outside[parent])
            colours += [MOAT_SHADES[shade[j]]] * len(members)
    own = outermost - outside[np.maximum(duals.parent[:n] - n, -1)]
    _discs(ax, np.vstack([*centres, points]), np.concatenate([*radii, own]), colours + [DISC] * n)
    _discs(ax, points, own, "none", "#a07a2c", 0.6 * _fineness(n))
    ax.update_datalim(
        np.vstack([points + sign * np.maximum(outermost, 0)[:, None] for sign in (-1, 1)])
    )
    _draw_matching(ax, result, points)
    return ax


def _positions(result: Any, points: Any, required: bool) -> Array:
    store, n = result.graph._store, result.graph.n
    if points is None and isinstance(store, PointSet) and store.coordinates.shape[1] == 2:
        return store.coordinates * (store.metric.unit if store.metric.roots else 1)
    if points is None and not required:
        angles = np.pi / 2 - 2 * np.pi * np.arange(n) / max(n, 1)
        return np.column_stack((np.cos(angles), np.sin(angles)))
    array = as_array(points, "points")
    if array.shape != (n, 2):
        raise ValueError(f"points must have shape ({n}, 2), one position for each vertex")
    return as_numbers(array, "points").astype(float)


def _tight_edges(result: Any, points: Array) -> Array:
    store, ids = result.graph._store, None
    if isinstance(store, PointSet) and store.m > _PRICED_UP_TO:
        near = cKDTree(store.coordinates).query(store.coordinates, 13)[1]
        pairs = np.sort(np.column_stack((np.repeat(np.arange(store.n), 13), near.ravel())))
        ids = np.unique(store.edge_ids(store.existing(pairs[pairs[:, 0] < pairs[:, 1]])[0]))
    slack = result.duals.slack(ids)
    tight = np.flatnonzero(
        slack <= 1e-9 * np.abs(result.duals.vertex).max(initial=0) * (not store.is_whole)
    )
    return store.lookup(tight if ids is None else ids[tight])[0]


def _draw_blossoms(ax: Any, state: TraceState, points: Array) -> None:
    """Shade the tight edges inside each top-level blossom, so that it looks like one piece."""
    n, top = state.graph.n, np.arange(len(state.duals.parent))
    for node in [*range(n, len(top)), *range(n)]:
        top[node] = top[state.duals.parent[node]] if state.duals.parent[node] >= 0 else node
    edges = _tight_edges(state, points)
    inside = edges[top[edges[:, 0]] == top[edges[:, 1]]]
    _lines(ax, points, inside, "#f6d58c", 16, "blossom", zorder=0, capstyle="round")


def _draw_matching(ax: Any, result: Any, points: Array) -> None:
    n, is_free = result.graph.n, result.mate < 0
    _lines(ax, points, result.pairs, INK, 3.0, "matched", capstyle="round")
    labels, area = getattr(result, "labels", None), (6 * _fineness(n)) ** 2
    if labels is None:
        kinds = [(~is_free, "o", INK, None), (is_free, "X", ORANGE, "unmatched")]
    else:
        kinds = [
            (labels == 0, "o", "#909090", None),
            (labels < 0, "s", ORANGE, "outer"),
            (labels > 0, "^", "white", "inner"),
        ]
    for is_kind, marker, colour, name in kinds:
        if is_kind.any():
            size, rim = area * (2.5 if name else 0.8), 0.8 * _fineness(n) * bool(name)
            ax.scatter(
                *points[is_kind].T,
                size,
                colour,
                marker=marker,
                edgecolors=INK,
                linewidths=rim,
                zorder=4,
                label=name,
            )
    if n <= NAMED_UP_TO:
        for name, point in zip(names_of(result), points, strict=True):
            ax.annotate(
                name, point, (7, 6), textcoords="offset points", fontsize=9, parse_math=False
            )
    ax.set_aspect("equal")
    ax.margins(0.1 if n <= NAMED_UP_TO else 0.02)
    ax.autoscale_view()
    ax.set_axis_off()


def _lines(
    ax: Any, points: Array, edges: Array, colour: str, width: float, name: str, **style: Any
) -> None:
    if len(edges):
        width *= _fineness(len(points))
        ax.add_collection(
            LineCollection(
                list(points[edges]), colors=colour, linewidths=width, label=name, **style
            )
        )


def _discs(
    ax: Any, centres: Array, radii: Array, fill: Any, rim: str = "none", width: float = 0
) -> None:
    size = 2 * np.maximum(radii, 0)
    style = {"facecolors": fill, "edgecolors": rim, "linewidths": width, "zorder": 0.5}
    ax.add_collection(
        EllipseCollection(
            size, size, 0, units="xy", offsets=centres, offset_transform=ax.transData, **style
        ),
        autolim=False,
    )


def _fineness(n: int) -> float:
    return float(min(1.0, (60 / max(n, 1)) ** 0.35))


def _width(points: Array) -> float:
    return float(np.ptp(points, axis=0).max()) if len(points) else 1.0
