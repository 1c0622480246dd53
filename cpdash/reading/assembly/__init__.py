"""A table to a series: which rows, times and values. `assemble` is the outline."""

from cpdash.reading.assembly.assemble import assemble

__all__ = ["assemble"]
