"""What wrong assumptions about the noise do to the test."""

from dataclasses import replace

import cpcore
from cpcore import Noise
from cpdash.charts.fits import data_line, fit_traces, positions
from cpdash.charts.palette import DATA, ESTIMATE, RIVAL, STATISTIC
from cpdash.charts.panel import Panel, points
from cpdash.figures import f06_autocorrelation, f07_heavy_tails, f12_ar1_test
from cpdash.formatting import count, level, percent
from cpdash.lessons.view import View, position, with_error


def autocorrelation(n: int, rho: float, alpha: float, seed: int) -> View:
    d, index = f06_autocorrelation.FIGURE.run(n=n, alpha=alpha, replicates=1_000, seed=seed), round(10 * rho)
    (rates,) = f06_autocorrelation.panels(d, (STATISTIC, RIVAL))
    plain, inflated = d["plain"][index], d["inflated"][index]
    x = cpcore.simulate_series(n, noise=Noise(phi=rho), rng=seed)[0]
    found = cpcore.detect(x, sigma=1.0, alpha=alpha)
    fit = fit_traces(
        positions(n),
        found.fitted,
        None,
        found.tau or 1,
        "A false alarm" if found.detected else "Best split (no alarm)",
    )
    return View(
        [
            replace(rates, traces=[*rates.traces, points("Your ρ", rho, plain.value, ESTIMATE, 12)]),
            Panel(
                f"One such series, ρ = {rho:g}", "Time t", "Value (SDs)", [data_line(positions(n), x), *fit]
            ),
        ],
        f"With autocorrelation {rho:g} and no change at all, the {level(alpha)} test raises an alarm in "
        f"{with_error(plain)} of series. Multiplying its LR threshold by (1+ρ)/(1−ρ) = "
        f"{(1 + rho) / (1 - rho):.1f} gives {with_error(inflated)}, but needs the true ρ. The robust test "
        "on the Analyse page estimates it.",
    )


def heavy_tails(n: int, df: int, segment: float, seed: int) -> View:
    m = position(n, segment)
    d = f07_heavy_tails.FIGURE.run(n=n, df=df, min_segment=m, replicates=10_000, seed=seed)
    gaussian, heavy, _, tamed = (
        f"{claim.value:.1%} (± {100 * claim.error:.1f})" for claim in f07_heavy_tails.claims(d)
    )
    return View(
        f07_heavy_tails.panels(d, (DATA, RIVAL)),
        f"Noise from a t distribution with {df} degrees of freedom (df) takes the false-alarm rate from "
        f"{gaussian} to **{heavy}**, mostly at the ends. Requiring {count(m, 'observation')} on each side "
        f"makes it **{tamed}**.",
    )


def ar1_against_cusum(size: float, rho: float, location: int, seed: int) -> View:
    d, index = (
        f12_ar1_test.FIGURE.run(size=size, location=location, replicates=1_000, seed=seed),
        round(10 * rho),
    )
    ar1, cusum = d["ar1"][:, index], d["mean"][:, index]
    return View(
        f12_ar1_test.panels(d, (STATISTIC, RIVAL)),
        f"At ρ = {rho:g}, in {d['n']} observations, the AR(1) test finds the change **{percent(ar1[0])}** "
        f"of the time and misplaces it by {ar1[2]:.1f} observations on average. The CUSUM, given an honest "
        f"threshold, manages **{percent(cusum[0])}** and {cusum[2]:.1f}.",
    )
