"""Successes out of trials."""

import numpy as np
import pytest

from cpcore import effect, find_changes
from cpcore.rates import precisions

pytestmark = pytest.mark.usefixtures("few_replicates")
DAY = np.arange(200)


@pytest.fixture
def visits(rng):
    return np.geomspace(20, 20_000, 200).astype(int)[rng.permutation(200)]


def test_days_count_by_their_trials_unless_they_differ_by_more_than_chance(visits, rng):
    weights = precisions(rng.binomial(visits, 0.3) / visits, visits)
    assert np.polyfit(np.log(visits), np.log(weights), 1)[0] > 0.85
    weights = precisions(rng.binomial(visits, rng.uniform(0.05, 0.95, 200)) / visits, visits)
    assert weights.max() / weights.min() < 1.5


def test_a_fall_has_the_size_and_interval_of_two_proportions(visits, rng):
    widths = []
    for orders in rng.binomial(visits, np.where(DAY < 120, 0.03, 0.022), size=(9, 200)):
        (change,) = find_changes(orders, out_of=visits, log=False).changes
        assert (change.kind, abs(change.tau - 120) <= 7) == ("level", True)
        totals = np.array([np.add.reduceat(each, [0, change.tau]) for each in (orders, visits)])
        rates = totals[0] / totals[1]
        error = np.sqrt(np.sum(rates * (1 - rates) / totals[1]))
        assert (change.before, change.after) == pytest.approx(rates, abs=error)
        found = effect(orders, out_of=visits, start=120, log=False)
        widths.append([np.ptp(each.size_interval()) / 3.92 / error for each in (change, found)])
    # Spread beyond the binomial's is estimated, so any one interval may be wider. Unweighted, all are by 3.
    assert np.median(widths, axis=0) == pytest.approx(1, abs=0.3)


def test_the_effect_on_a_rate_is_counted_in_successes(visits, rng):
    orders = rng.binomial(visits, np.where(DAY < 120, 0.03, 0.028))
    found = effect(orders, out_of=visits, start=120)
    assert found.total == pytest.approx(orders[120:].sum() - found.expected @ visits[120:])
    assert found.size == pytest.approx(found.total / visits[120:].sum())


def test_no_trials_is_a_missing_value(visits, rng):
    orders = rng.binomial(visits, np.where(DAY < 120, 0.1, 0.03))
    orders[:10] = visits[:10] = 0
    whole, rest = find_changes(orders, out_of=visits), find_changes(orders[10:], out_of=visits[10:])
    assert [(each.tau - 10, each.size) for each in whole.changes] == [(e.tau, e.size) for e in rest.changes]
    assert len(whole.fitted) == 200


def test_a_rate_that_never_moves(visits):
    assert (
        find_changes(0 * visits, out_of=visits).changes == find_changes(visits, out_of=visits).changes == ()
    )


@pytest.mark.parametrize(
    ("out_of", "message"),
    [([5, 5], "one entry for each"), ([5, 1, 5], "at index 1 it is 2 out of 1"), (0, "no value above 0")],
)
def test_bad_denominators_are_named(out_of, message):
    with pytest.raises(ValueError, match=message):
        find_changes([1, 2, 3], out_of=out_of)
