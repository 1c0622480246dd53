"""Everything that faces a person: reading files, charts, wording, pages and the command line."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from cpcore import Account, Effect, Mark

# The matrices here are small. On a busy machine BLAS's threads wait on each other, at ten times the cost.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

__all__ = ["plot", "read_marks"]


def plot(result: "Account | Effect") -> "Figure":
    """The dashboard's chart of what `cpcore.find_changes` or `cpcore.effect` returned, as a Plotly figure."""
    from cpdash.notebook import figure_of  # Plotly and pandas would slow every `import cpdash`

    return figure_of(result)


def read_marks(path: str | os.PathLike[str], series: str | None = None) -> "list[Mark]":
    """The marks in a file, for the `marks` of `cpcore.find_changes` and `cpcore.effect`.

    Parameters
    ----------
    path : a CSV with the columns series, start, end, kind and label.
    series : the name of the series whose marks are wanted, beside those for all. It may be left out if the
        file names no more than one.
    """
    from cpdash.marks import for_cpcore, load  # the reader would slow every `import cpdash`

    return for_cpcore(load(path), series)
