"""A table to a series: which rows, times and values. Start with `outline`."""

from cpdash.reading.assembly.members import Member, assemble_all
from cpdash.reading.assembly.outline import assemble

__all__ = ["Member", "assemble", "assemble_all"]
