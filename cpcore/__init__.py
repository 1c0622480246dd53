"""Tests for a single change-point, after Fearnhead and Fryzlewicz, "Detecting a Single Change-point".

The names below are the public interface. The modules behind them may change.
"""

from cpcore.calibration import tail_probability, threshold
from cpcore.changes import Account, Change, find_changes
from cpcore.detection import Detection, detect
from cpcore.noise import Noise
from cpcore.planning import power, sample_size, simulate_power, smallest_change
from cpcore.search import cusum, lr_profile
from cpcore.simulation import simulate, simulate_min_segments, simulate_null, simulate_series

__version__ = "0.1.0"

__all__ = [
    "Account",
    "Change",
    "Detection",
    "Noise",
    "cusum",
    "detect",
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
