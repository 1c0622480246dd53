"""The chapter's twelve figures, computed afresh. The lessons reuse their computations and charts."""

from cpdash.figures import (
    f01_thresholds,
    f02_segment_and_power,
    f03_cusum_paths,
    f04_winners_curse,
    f05_several_changes,
    f06_autocorrelation,
    f07_heavy_tails,
    f08_counts,
    f09_mean_and_variance,
    f10_slope_profile,
    f11_kinks,
    f12_ar1_test,
)
from cpdash.figures.spec import Figure

FIGURES: dict[int, Figure] = {
    1: f01_thresholds.FIGURE,
    2: f02_segment_and_power.FIGURE,
    3: f03_cusum_paths.FIGURE,
    4: f04_winners_curse.FIGURE,
    5: f05_several_changes.FIGURE,
    6: f06_autocorrelation.FIGURE,
    7: f07_heavy_tails.FIGURE,
    8: f08_counts.FIGURE,
    9: f09_mean_and_variance.FIGURE,
    10: f10_slope_profile.FIGURE,
    11: f11_kinks.FIGURE,
    12: f12_ar1_test.FIGURE,
}

CREDIT = "After Paul Fearnhead and Piotr Fryzlewicz, “Detecting a Single Change-point”."
