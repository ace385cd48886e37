"""Lazy duals: the true value of each stored one, and label changes that keep it. All O(1)."""

from ..jit import inlined
from ..records import Array, Record


@inlined
def top_dual(top: Record, clock: int) -> int:
    """Return the dual of a representative."""
    return top.dual + top.label * clock


@inlined
def dual_above_top(vertices: Array, v: int) -> int:
    """Return dual(v) - dual(its representative)."""
    return 0 if vertices[v].top == v else vertices[v].dual


@inlined
def vertex_dual(vertices: Array, v: int, clock: int) -> int:
    return top_dual(vertices[vertices[v].top], clock) + dual_above_top(vertices, v)


@inlined
def outer_reach(vertices: Array, v: int) -> int:
    """Return dual(v) + clock for an outer vertex. It is constant while v is outer."""
    return vertices[vertices[v].top].dual + dual_above_top(vertices, v)


@inlined
def expansion_time(nodes: Array, top: Record) -> int:
    """Return when the dual of an inner blossom reaches zero."""
    return nodes[top.node].half_dual - top.dual


@inlined
def set_label(top: Record, label: int, clock: int) -> None:
    """Change the rate of a top's duals, keeping their present values."""
    top.dual += (top.label - label) * clock
    top.label, top.is_touched = label, True
