"""A table to a series: which rows, times and values. Start with `outline`."""

from cpdash.reading.assembly.outline import assemble

__all__ = ["assemble"]
