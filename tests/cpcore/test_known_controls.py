"""Controls, against a difference in differences, and with each thing that can be wrong with one."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import panels
from cpcore import effect, find_changes
from cpcore.changes import background_of
from cpcore.effects.result import standard_error
from tests.oracles import margin

T = np.arange(200)
LIFT = 3


@pytest.fixture
def panel(rng):
    """A series that gains 3 from row 120, and eight controls. All share a walk, and a shock of 10 then."""
    shared = 100 + np.cumsum(rng.normal(size=200)) + 10 * (T >= 120)
    return shared + rng.normal(size=200) + LIFT * (T >= 120), shared[:, np.newaxis] + rng.normal(
        size=(200, 8)
    )


def finds_the_lift(found):
    low, high = found.size_interval(0.999)
    return low < LIFT < high < low + 4


def test_with_one_exact_control_it_is_the_t_test_of_the_differences(rng):
    control = np.cumsum(3 * rng.normal(size=200))
    x = control + rng.normal(size=200) + (T >= 120)
    found, gap = effect(x, start=120, controls={"twin": control}), x - control
    assert found.size_interval() == pytest.approx(
        tuple(stats.ttest_ind(gap[120:], gap[:120]).confidence_interval())
    )
    assert found.weights == {"twin": 1}


def test_a_shock_that_all_share_is_no_effect(panel):
    x, controls = panel
    assert finds_the_lift(effect(x, start=120, controls=controls))
    account = find_changes(x, controls=controls)
    assert [(change.tau, round(change.size)) for change in account.changes] == [(120, LIFT)]
    assert sum(account.weights.values()) == pytest.approx(1)
    assert background_of(account).explained.followed > 0.3  # the shared moves have 1.5 of a variance of 3.5


def test_one_noisy_control_is_followed_in_full(panel):
    """Least squares would follow it by about half, and leave half of the shock in the effect."""
    x, controls = panel
    assert effect(x, start=120, controls=controls[:, :1]).size == pytest.approx(LIFT, abs=1.5)


def test_the_weight_goes_to_the_controls_that_follow(panel, rng):
    x, controls = panel
    found = effect(x, start=120, controls=np.column_stack([controls[:, :2], rng.normal(100, 10, (200, 30))]))
    assert found.weights[0] + found.weights[1] > 2 / 3


def test_there_may_be_more_controls_than_observations(rng):
    shared = 200 + np.cumsum(3 * rng.normal(size=50))
    x = shared + rng.normal(size=50) + LIFT * (T[:50] >= 40)
    assert finds_the_lift(effect(x, start=40, controls=shared[:, np.newaxis] + rng.normal(size=(50, 100))))


@pytest.mark.parametrize(
    ("spoilt", "note"),
    [
        (lambda control: control + 30 * (T >= 140), "sudden break"),
        (lambda control: control * np.where(T >= 60, 1.5, 1), "sudden break"),
        (lambda control: control * (T < 140), "sudden break"),
        (lambda control: np.where(T >= 120, np.nan, control), "is missing"),
        (lambda control: 0 * control, "never varies"),
        (lambda control: np.where(T == 150, 1e6, control), ""),
        (lambda control: np.where((T > 100) & (T < 140), np.nan, control), ""),
    ],
    ids=["breaks", "broke before", "closes", "ends", "constant", "spike", "gap"],
)
def test_a_spoilt_control_is_mended_or_named(panel, spoilt, note):
    x, controls = panel
    controls[:, 0] = spoilt(controls[:, 0])
    found = effect(x, start=120, controls=controls)
    assert finds_the_lift(found)
    assert (0 in found.weights, len(found.notes)) == (not note, bool(note))
    assert all(each.startswith("The control “0”") and note in each for each in found.notes)


def test_a_break_in_a_lone_control_is_pointed_out(panel):
    x, controls = panel
    (note,) = find_changes(x, controls={"only": controls[:, 0] + 30 * (T >= 160)}).notes
    assert "“only” jumps where the series does not" in note


def test_useless_controls_are_left_out(rng):
    x = 100 + rng.normal(size=200)
    found = effect(x, start=120, controls=100 + 5 * rng.normal(size=(200, 6)).cumsum(axis=0))
    assert found.size_interval() == pytest.approx(effect(x, start=120).size_interval())
    assert set(found.weights.values()) == {0}
    assert "did not follow" in found.notes[0]


def test_controls_that_scatter_in_the_window_widen_the_interval(panel, rng):
    x, controls = panel
    scattered = controls + np.outer(np.maximum(T - 120, 0) / 40, rng.normal(size=8))
    calm, unsure = (standard_error(effect(x, start=120, controls=each)) for each in (controls, scattered))
    assert unsure > 2 * calm


def test_placebos_are_the_same_test_on_each_control(panel):
    x, controls = panel
    found = effect(x, start=120, controls=controls)
    alone = effect(controls[:, -1], start=120, controls=controls[:, :-1])
    assert found.placebos[-1] == pytest.approx(alone.percent / 100 * found.expected.mean())
    assert np.abs(found.placebos).max() < found.size


def test_real_panels(shared_data):
    cases = list(panels.load(shared_data / "panels.json"))[::12]
    covers, finds = np.mean([panels.outcome(case, "real") for case in cases], axis=0)
    assert covers > 0.92 - margin(0.92, len(cases))
    assert finds > 0.52 - margin(0.52, len(cases))
