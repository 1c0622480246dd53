"""The repeated runs of one commit, as one value. They share its luck, so they are not fresh evidence."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cpdash.series import Series


def pooled(series: Series) -> Series:
    """With the median of the rows that share a name or a time, in the place of the first of them.

    Runs that a driver labels differently, as on two machines, stay apart.
    """
    labels = [column for column in series.drivers.values() if column.dtype.kind == "U"]
    keys = [series.times if series.row_names is None else series.row_names, *labels]
    groups = pd.MultiIndex.from_arrays(keys).factorize()[0]
    firsts = np.unique(groups, return_index=True)[1]
    if len(firsts) == len(series):
        return series

    def combined(column: NDArray[Any], how: str = "median") -> NDArray[Any]:
        is_text = column.dtype.kind == "U"
        return column[firsts] if is_text else pd.Series(column).groupby(groups).agg(how).to_numpy()

    columns = replace(series, spare={}).with_columns(combined)
    one_each = replace(series.take(firsts), drivers=columns.drivers, controls=columns.controls, turns=None)
    note = f"Pooled the rows that have the same {'time' if series.row_names is None else 'name'}."
    one_each = replace(one_each, notes=(*series.notes, note), warnings=(*series.warnings, note))
    if series.row_names is not None:  # a commit is one step on from the last, however often that was run
        one_each = replace(one_each, times=np.arange(len(firsts)) + 1)
    if series.trials is None:
        return replace(one_each, values=combined(series.values))
    trials = combined(series.trials, "sum")
    return replace(one_each, values=combined(series.values * series.trials, "sum") / trials, trials=trials)
