"""A table to a series: which rows, times and values. Start with `outline`."""

from cpdash.reading.assembly.holidays import holiday_code
from cpdash.reading.assembly.members import Member, assemble_all
from cpdash.reading.assembly.one_series import assemble

__all__ = ["Member", "assemble", "assemble_all", "holiday_code"]
