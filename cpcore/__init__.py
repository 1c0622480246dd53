"""Tests for a single change-point, after Fearnhead and Fryzlewicz, "Detecting a Single Change-point".

The names below are the public interface. The modules behind them may change.
"""

from cpcore.changes import Account, Change, Mark, find_changes
from cpcore.effects import Effect, effect
from cpcore.laws.calibration import tail_probability, threshold
from cpcore.laws.planning import power, sample_size, simulate_power, smallest_change
from cpcore.laws.simulation import simulate, simulate_min_segments, simulate_null, simulate_series
from cpcore.models.noise import Noise
from cpcore.search import cusum, lr_profile
from cpcore.single.detection import Detection, detect

__version__ = "0.1.0"

__all__ = [
    "Account",
    "Change",
    "Detection",
    "Effect",
    "Mark",
    "Noise",
    "cusum",
    "detect",
    "effect",
    "find_changes",
    "lr_profile",
    "power",
    "sample_size",
    "simulate",
    "simulate_min_segments",
    "simulate_null",
    "simulate_power",
    "simulate_series",
    "smallest_change",
    "tail_probability",
    "threshold",
]
