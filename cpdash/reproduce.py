"""The start of a script that gives a report's result with cpcore alone."""

import textwrap

from cpcore.arrays import Floats
from cpcore.clock import is_even, steps
from cpdash.series import Series

EMBEDDED_VALUES = 20_000


def _array(values: Floats) -> str:
    listed = textwrap.fill(", ".join(map(repr, values.tolist())), 100, break_on_hyphens=False)
    return f"np.array([\n{textwrap.indent(listed, '    ')}\n])"


def script(series: Series, file: str, command: str, lines: list[str]) -> str:
    """Defines `x` and `times`, then runs `lines`. A long series comes from a `file` by `command`."""
    clock, embedded = steps(series.times, len(series)), len(series) <= EMBEDDED_VALUES
    column = f'np.loadtxt("{file}", delimiter=",", skiprows=1, usecols={{}})'
    data = [
        "# The values as analysed." if embedded else f"# Download {file} on the page, or run {command}.",
        f"x = {_array(series.values) if embedded else column.format(1)}",
        "times = None  # evenly spaced"
        if is_even(clock)
        else f"times = {_array(clock) if embedded else column.format(-1)}  # in typical steps",
    ]
    return "\n".join(["import numpy as np", "", "import cpcore", "", *data, "", *lines])
