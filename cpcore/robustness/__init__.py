"""What makes the single-change test hold on real data: memory, spikes, uneven spread and drift."""

from cpcore.robustness.robust import LEAST_LENGTH, default_min_segment

__all__ = ["LEAST_LENGTH", "default_min_segment"]
