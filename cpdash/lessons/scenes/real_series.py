"""The lessons so far on one real series: British road casualties, and the seat-belt law."""

from functools import lru_cache

import numpy as np

import cpcore
from cpcore import Noise
from cpcore.checks import remove_season
from cpdash.charts.fits import data_line, fit_traces
from cpdash.charts.palette import DATA, ESTIMATE, INK, RIVAL, STATISTIC, THRESHOLD, TRUTH
from cpdash.charts.panel import Panel, across, labels, line, points, unlisted, upright
from cpdash.examples import EXAMPLES, load
from cpdash.figures.spec import Setting
from cpdash.formatting import amount
from cpdash.lessons.settings import switch
from cpdash.lessons.spec import Scene
from cpdash.lessons.view import View, headroom

EXAMPLE = EXAMPLES["uk_driver_deaths"]
FIRST_YEAR = 1969
LAW = 1983 + 1 / 12  # in force from 31 January
SERIES = 2_000
CASUALTIES = (1000, 2700)  # the y axis


@lru_cache(maxsize=64)
def casualties(since: int, adjusted: bool, inflated: bool, corrected: bool) -> View:
    series = load(EXAMPLE.key)
    rows, start = np.arange(len(series)), 12 * (since - FIRST_YEAR)
    values = remove_season(series.values, rows, 12) if adjusted else series.values
    years = FIRST_YEAR + (rows + 0.5) / 12
    x, t = values[start:], years[start:]
    found = cpcore.detect(x)
    assert found.tau is not None
    gaps = x - found.fitted
    rho = max(float(gaps[1:] @ gaps[:-1] / (gaps @ gaps)), 0)
    threshold = found.threshold * ((1 + rho) / (1 - rho) if inflated else 1)
    null = cpcore.simulate_null(len(x), sigma=None, noise=Noise(phi=rho), n_resamples=SERIES)
    month = f"{series.times[start + found.tau].astype('datetime64[D]').item():%B %Y}"  # the first after it

    law = upright("Seat-belt law", LAW, TRUTH)
    data = [
        *(
            [unlisted(line("Left out", years[: start + 1], values[: start + 1], DATA, "dot", 1))]
            if start
            else []
        ),
        data_line(t, x),
        *fit_traces(t, found.fitted, None, found.tau, "Best fit"),
        law,
    ]
    fall, shrunk = -found.size, -found.corrected_size()
    correction = f" Corrected for the winner's curse, the fall is **{shrunk:.0f}**." * corrected
    if corrected:
        words = f"Fall: {fall:.0f} \nCorrected: {shrunk:.0f} "
        data += [
            line("Corrected level", t[[found.tau, -1]], [found.before - shrunk] * 2, RIVAL, "dash", 4),
            labels("Falls", t[found.tau - 1], CASUALTIES[1], [words], "bottom left"),
        ]
    evidence = [
        line("LR", t[:-1] + 1 / 24, found.profile, STATISTIC),
        unlisted(points("Peak", t[found.tau - 1] + 1 / 24, found.statistic, ESTIMATE)),
        across("Usual threshold", found.threshold, *((INK, "dot") if inflated else (THRESHOLD, "dash"))),
        *([across("Inflated threshold", threshold, THRESHOLD)] if inflated else []),
        law,
    ]
    limits = headroom(max(found.statistic, threshold))
    return View(
        [
            Panel("Season removed" * adjusted, "Year", "Casualties", data, y_range=CASUALTIES),
            Panel("", "Year", "LR", evidence, x_range=(FIRST_YEAR, years[-1]), y_range=limits),
        ],
        f"The LR peaks at **{found.statistic:.0f}**, against a threshold of {threshold:.0f}: "
        f"**{'an' if found.statistic > threshold else 'no'} alarm**. The best fit moves from "
        f"{amount(found.before)} a month to {amount(found.after)} in **{month}**, and the gaps around "
        f"it have autocorrelation {rho:.2f}.{correction}",
        {
            "peak": found.statistic,
            "usual": found.threshold,
            "threshold": threshold,
            "rho": rho,
            "fooled": null.rate(found.threshold).value,
            "month": month,
            "from_law": t[found.tau] - LAW,
            "fall": fall,
            "corrected": shrunk,
        },
        stack=2,
    )


ABOUT = (
    "These are the car drivers killed or seriously injured in Great Britain each month. Seat belts became "
    "compulsory at the end of January 1983."
)

SCENES = {
    "Seat belts": Scene(
        casualties,
        "Did the seat-belt law show in the casualties?",
        f"{ABOUT} Source: {EXAMPLE.citation}",
        main=(
            Setting("since", "Window starts in", tuple(range(FIRST_YEAR, 1983)), FIRST_YEAR),
            switch(
                "adjusted", "Remove the season", "Takes away each calendar month's usual excess or shortfall."
            ),
            switch("inflated", "Allow for memory", "Multiplies the threshold by (1+ρ)/(1−ρ)."),
        ),
        more=(switch("corrected", "Correct the fall", "For the winner's curse."),),
        spoilers=("Best fit", "LR", "Peak", "Corrected", "Falls"),
    )
}
