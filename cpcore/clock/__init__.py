"""Times as the methods need them: a count of typical steps, and the calendar's cycles."""

from cpcore.clock.spacing import is_even, steps, ticks
from cpcore.clock.timeline import Timeline, day_keys, make_timeline, wall_clock

__all__ = ["Timeline", "day_keys", "is_even", "make_timeline", "steps", "ticks", "wall_clock"]
