import numpy as np
import pytest

import cpcore
from benchmarks import accuracy, scenarios
from cpcore.checks.readings import suited_model
from cpcore.checks.timing import remove_season, spacing
from cpcore.clock import steps
from tests.oracles import margin

pytestmark = pytest.mark.usefixtures("few_replicates")


@pytest.mark.parametrize(
    ("model", "make"),
    [
        ("mean", scenarios.gaussian),
        ("mean", scenarios.step(1)),
        ("poisson", scenarios.poisson(3, 5)),
        ("variance", scenarios.widening(2)),
        ("slope", scenarios.kink(0.08)),
    ],
)
def test_quiet_on_clean_data(model, make, rng):
    assert np.mean([bool(accuracy.warnings_on(make(rng, 100), model)) for _ in range(20)]) < 0.1 + margin(
        0.1, 20
    )


@pytest.mark.parametrize(("kind", "model"), accuracy.FAULTS)
def test_each_fault_is_usually_named(kind, model):
    assert accuracy.share_named(kind, model, 10) >= 0.8


def test_a_step_that_fits_better_is_not_called_a_trend(rng):
    lines = 0
    for x in (scenarios.step(1, scenarios.widening(2))(rng, 100) for _ in range(20)):
        found, steps = cpcore.detect(x, "meanvar", robust=True), np.arange(100)
        line = np.polyval(np.polyfit(steps, x, 1, w=1 / found.spread), steps)
        step_misfit, line_misfit = (np.sum(((x - fit) / found.spread) ** 2) for fit in (found.fitted, line))
        account = cpcore.find_changes(x)
        stepless = all(change.kind != "level" for change in account.changes)
        if found.detected and stepless and step_misfit + 3 < line_misfit:
            lines += bool(account._background.slope)
            assert "trend" not in accuracy.warnings_on(x, "meanvar")
    assert lines  # the account alone would have said so


def test_spacing():
    assert spacing(steps(np.flatnonzero(np.arange(100) % 7 < 5), 72)) is None
    assert spacing(np.append(np.arange(10.0), np.arange(100.0, 130))).positions == (10, 40)
    assert spacing(steps(np.cumsum(np.tile([1.0, 2, 5], 20)), 60)).positions == ()


@pytest.mark.parametrize("period", [7, 12])
def test_a_season_is_removed_round_a_trend(period, rng):
    pattern = rng.standard_normal(period)
    grid = np.arange(9 * period)
    left = remove_season(0.3 * grid + pattern[grid % period], grid, period)
    np.testing.assert_allclose(np.diff(left), 0.3)


def test_missing_rows_do_not_shift_the_seasons():
    assert steps([0, 31, 59, 120, 151], 5).tolist() == [0, 1, 2, 4, 5]


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("mean", scenarios.step(3)),
        ("poisson", scenarios.poisson(3, 5)),
        ("variance", scenarios.widening(3)),
        ("meanvar", scenarios.step(3, scenarios.widening(3))),
        ("slope", scenarios.kink(0.1)),
        ("ar1", scenarios.arma([0.7])),
        (None, scenarios.gaussian),
    ],
)
def test_the_true_model_is_usually_suggested(name, make, rng):
    suggested = [suited_model(x, cpcore.find_changes(x)) for x in (make(rng, 200) for _ in range(12))]
    assert np.mean([(model and model.name) == name for model in suggested]) > 0.7
