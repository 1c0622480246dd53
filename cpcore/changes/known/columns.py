"""The named columns that a caller gives as `drivers` or `controls`."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray


def named_columns(given: Any, x: object, n: int, argument: str) -> dict[Hashable, NDArray[Any]]:
    """From a mapping, a data frame or a 2-D array, whose columns are then named by their positions."""
    columns = _by_name(given, argument)
    arrays = {name: np.asarray(column) for name, column in columns.items()}
    for name, array in arrays.items():
        if array.shape != (n,):
            raise ValueError(
                f"{argument}[{name!r}] must have one entry for each of the {n} values, "
                f"not shape {array.shape}."
            )
        if _indexes_differ(x, columns[name]):
            raise ValueError(f"{argument}[{name!r}] and x have different indexes; align them first.")
    return arrays


def _by_name(given: Any, argument: str) -> dict[Hashable, Any]:
    if given is None:
        return {}
    if getattr(given, "name", None) is not None and np.ndim(given) == 1:  # one column of a data frame
        return {given.name: given}
    names = getattr(given, "column_names", getattr(given, "columns", None))
    if names is None and hasattr(given, "keys") and not hasattr(given, "ndim"):
        names = given.keys()
    if names is not None:
        if len(set(names)) < len(names):
            raise ValueError(f"Two columns of {argument} have the same name; rename one.")
        return {name: given[name] for name in names}
    if np.ndim(given) != 2:
        raise ValueError(f"{argument} must be a mapping from names to columns, a data frame or a 2-D array.")
    return dict(enumerate(np.asarray(given).T))


def _indexes_differ(x: object, column: object) -> bool:
    """Rows are matched by position, which pandas' users would not expect if the indexes say otherwise."""
    own: Any = getattr(x, "index", None)
    other: Any = getattr(column, "index", None)
    return hasattr(own, "equals") and hasattr(other, "equals") and not own.equals(other)
