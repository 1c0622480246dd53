from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import cpcore
from cpcore import Noise, engine
from cpcore.models import MODELS


@pytest.mark.parametrize("model", MODELS)
def test_simulate_tests_the_series_that_simulate_series_draws(model):
    options = {"size": 0.5, "tau": 10, "noise": Noise(phi=0.3, df=5), "rate": 2.0, "rng": 3}
    found = cpcore.simulate(40, model, n_resamples=20, sigma=None, min_segment=3, **options)
    profiles = [
        cpcore.lr_profile(x, model, min_segment=3)
        for x in cpcore.simulate_series(40, model, n_series=20, **options)
    ]
    np.testing.assert_allclose(found.statistic, np.nanmax(profiles, axis=1))
    np.testing.assert_array_equal(found.tau, np.nanargmax(profiles, axis=1) + 1)


def test_same_numbers_for_any_thread_count(monkeypatch):
    runs = []
    for threads in (1, 5):
        with ThreadPoolExecutor(threads) as pool:
            monkeypatch.setattr(engine, "_pool", pool)
            monkeypatch.setattr(engine, "THREADS", threads)
            runs.append(cpcore.simulate_null(50, n_resamples=25_000).statistic)  # too many to be cached
    np.testing.assert_array_equal(*runs)


def test_rng_as_in_scipy():
    def run(rng):
        return cpcore.simulate_null(20, n_resamples=50, rng=rng).statistic.tolist()

    generator = np.random.default_rng(7)
    assert run(7) == run(generator) != run(generator)
    assert run(None) != run(None)


def test_a_longer_run_extends_a_shorter_one():
    short, long = (cpcore.simulate_null(500, n_resamples=total).statistic for total in (300, 1000))
    np.testing.assert_array_equal(short, long[:300])


def test_cached_results_cannot_be_spoiled():
    with pytest.raises(ValueError, match="read-only"):
        cpcore.simulate_null(20).statistic[0] = 0


def test_progress_rises_to_one_and_can_cancel():
    seen = []
    cpcore.simulate_null(300, rng=11, progress=seen.append)
    assert seen == sorted(seen)
    assert len(seen) > 5
    assert seen[-1] == 1

    def cancel(fraction):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        cpcore.simulate_null(300, rng=12, progress=cancel)


def test_only_a_few_blocks_are_ever_in_hand():
    started = []
    stream = engine.blocks(lambda rng, rows: started.append(rows), 1000, 10**9, seed=0)
    next(stream)
    stream.close()
    assert 1 <= len(started) <= 2 * engine.THREADS


def test_noise_has_the_stated_law():
    x = cpcore.simulate_series(3, n_series=100_000, noise=Noise(phi=0.8))
    expected = 0.8 ** np.abs(np.subtract.outer(range(3), range(3)))
    np.testing.assert_allclose(np.cov(x.T), expected, atol=3.5 * np.sqrt(2 / len(x)))
    heavy = cpcore.simulate_series(20_000, noise=Noise(df=5))[0]
    assert stats.kstest(heavy, stats.t(5, scale=np.sqrt(3 / 5)).cdf).pvalue > 0.001


@pytest.mark.parametrize("rate", [0.1, 3, 5000])
def test_counts_are_poisson(rate):
    x = cpcore.simulate_series(100_000, "poisson", rate=rate)[0]
    assert x.mean() == pytest.approx(rate, abs=3.5 * np.sqrt(rate / len(x)))
    assert x.var() == pytest.approx(rate, abs=3.5 * np.sqrt((rate + 2 * rate**2) / len(x)))


@pytest.mark.parametrize("n", [20, 21])
def test_one_pass_gives_every_minimum_segment(n):
    segments = [5, 1, 10, 2, 5]
    for segment, found in zip(
        segments, cpcore.simulate_min_segments(n, segments, n_resamples=200), strict=True
    ):
        alone = cpcore.simulate_null(n, min_segment=segment, n_resamples=200)
        np.testing.assert_array_equal(found.statistic, alone.statistic)
        np.testing.assert_array_equal(found.tau, alone.tau)


def test_threshold_error_matches_the_spread_over_seeds():
    runs = [cpcore.simulate_null(20, n_resamples=2000, rng=seed).threshold() for seed in range(200)]
    spread = np.std([run.value for run in runs])
    assert np.mean([run.error for run in runs]) == pytest.approx(spread, rel=3.5 / np.sqrt(2 * 200))
