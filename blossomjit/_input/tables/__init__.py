"""Tables and columns of pandas, polars and Arrow, behind one interface."""

from typing import Any

from ..foreign import is_frame, is_instance_of, is_series
from .table import EXACT_IN_FLOAT, Table

__all__ = ["EXACT_IN_FLOAT", "Table", "table_of"]


def table_of(values: Any, name: str) -> Table:
    """Wrap a frame, or a series as a table of one column. Only the library in use is imported."""
    if is_instance_of(values, "pandas", "DataFrame", "Series"):
        from .pandas_table import PandasTable

        return PandasTable(values, name)
    if is_frame(values) or is_series(values):
        from .arrow_table import ArrowTable

        return ArrowTable(values, name)
    raise TypeError(
        f"{name} must be a pandas or polars DataFrame or an Arrow table, "
        f"not {type(values).__name__}"
    )
