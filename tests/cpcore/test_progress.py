"""Progress rises to the end, and never goes back."""

import numpy as np
import pytest

import cpcore
from cpcore import engine


def test_a_further_job_in_a_stage_gets_what_is_left():
    shares = []
    with engine.reporting(shares.append), engine.stage(0, 0.5):
        for fraction in (0.4, 0.6, 0.25, 0.5):
            engine.report(fraction)
    assert shares == pytest.approx([0.2, 0.3, 0.35, 0.4, 0.5])


@pytest.mark.parametrize(
    "work",
    [
        lambda **how: cpcore.find_changes(np.random.default_rng(0).normal(size=301), **how),
        lambda **how: cpcore.simulate_power(31, 1, sigma=None, **how),
    ],
)
def test_progress_never_goes_back(work):
    shares = []
    work(progress=shares.append)
    assert (shares, shares[-1]) == (sorted(shares), 1)
