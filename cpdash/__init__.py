"""Everything that faces a person: reading files, charts, wording, pages and the command line."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from cpcore import Account, Effect

# The matrices here are small. On a busy machine BLAS's threads wait on each other, at ten times the cost.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

__all__ = ["plot"]


def plot(result: "Account | Effect") -> "Figure":
    """The dashboard's chart of what `cpcore.find_changes` or `cpcore.effect` returned, as a Plotly figure."""
    from cpdash.notebook import figure_of  # Plotly and pandas would slow every `import cpdash`

    return figure_of(result)
