"""Times as the methods need them: a count of typical steps, and the calendar's cycles."""

from cpcore.clock.spacing import is_even, steps, ticks
from cpcore.clock.timeline import Clocks, Timeline, clocks_of, make_timeline

__all__ = ["Clocks", "Timeline", "clocks_of", "is_even", "make_timeline", "steps", "ticks"]
