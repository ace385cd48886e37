"""A balanced k-d tree. Cell 1 is the root, and cell c has the halves 2c and 2c + 1."""

from typing import NamedTuple

import numpy as np

from ..jit import entry_point, inlined
from ..records import Array

LEAF_SIZE = 16


class Tree(NamedTuple):
    coordinates: Array  # (dimensions, n), in the order of the leaves
    order: Array  # the row that each point had
    spans: Array  # (cells, 2): each cell's first point, and one past its last
    boxes: Array  # (cells, dimensions, 2): its least and greatest coordinates


def build_tree(points: Array) -> Tree:
    """O(n log n) for each dimension, a level at a time so that Ctrl-C is seen."""
    n, dimensions = points.shape
    levels = 1 + (max(n - 1, 0) // LEAF_SIZE).bit_length()
    spans, boxes = np.zeros((1 << levels, 2), np.int64), np.empty((1 << levels, dimensions, 2))
    tree = Tree(np.array(points.T, order="C"), np.arange(n), spans, boxes)
    spans[1] = 0, n
    for level in range(levels):
        _build_cells(tree, 1 << level, 2 << level)
    return tree


@entry_point
def _build_cells(tree: Tree, first_cell: int, end_cell: int) -> None:
    coordinates, spans, boxes = tree.coordinates, tree.spans, tree.boxes
    for cell in range(first_cell, end_cell):
        first, end = spans[cell, 0], spans[cell, 1]
        widest, greatest_width = 0, 0.0
        for axis in range(len(coordinates)):
            low = high = coordinates[axis, first]
            for point in range(first, end):
                low, high = min(low, coordinates[axis, point]), max(high, coordinates[axis, point])
            boxes[cell, axis, 0], boxes[cell, axis, 1] = low, high
            if high - low > greatest_width:
                widest, greatest_width = axis, high - low
        if 2 * cell < len(spans):
            middle = (first + end) // 2
            _select(tree, widest, first, end - 1, middle)
            spans[2 * cell, 0], spans[2 * cell, 1] = first, middle
            spans[2 * cell + 1, 0], spans[2 * cell + 1, 1] = middle, end


@inlined
def _select(tree: Tree, axis: int, first: int, last: int, rank: int) -> None:
    """Quickselect: put no greater coordinate before ``rank``, and no smaller one after it."""
    coordinates, order = tree.coordinates, tree.order
    draw = last
    while first < last:
        draw = (draw * 1_103_515_245 + 12_345) & 0x7FFFFFFF  # sorted input must not be a worst case
        pivot = coordinates[axis, first + (draw >> 3) % (last - first + 1)]
        left, right = first, last
        while left <= right:
            while coordinates[axis, left] < pivot:
                left += 1
            while coordinates[axis, right] > pivot:
                right -= 1
            if left <= right:
                order[left], order[right] = order[right], order[left]
                for row in range(len(coordinates)):
                    held = coordinates[row, left]
                    coordinates[row, left], coordinates[row, right] = coordinates[row, right], held
                left += 1
                right -= 1
        if rank <= right:
            last = right
        else:
            first = left if rank >= left else last
