"""An analysis as one self-contained HTML file."""

import cpcore
from cpcore import Detection
from cpdash.answers.files import data_facts
from cpdash.answers.one_change.advice import advise, suggest
from cpdash.answers.one_change.pictures import evidence, overview, residual_panels
from cpdash.answers.one_change.run import Analysis, arguments
from cpdash.answers.one_change.settings import describe
from cpdash.answers.one_change.verdict import comparison, judge
from cpdash.answers.report import facts_table, report
from cpdash.answers.reproduce import script
from cpdash.charts import html
from cpdash.charts.html import tag
from cpdash.citations import Source, cite
from cpdash.formatting import count, level

_CALIBRATIONS = {
    "exact": "the exact null distribution",
    "monte-carlo": "{resamples:,} series simulated under the null hypothesis",
    "bootstrap": "{resamples:,} autoregressive bootstrap replicates"
    f"{cite(Source.SIEVE_BOOTSTRAP, lead='after')}, the noise being re-estimated in each",
    "permutation": "{resamples:,} random rearrangements of the events",
    "gumbel": "the Gumbel limit",
    "bonferroni": "the Bonferroni bound",
    "2logn": "the threshold 2 log n",
}
_MODEL_SOURCES = {
    "anscombe": [Source.ANSCOMBE],
    "slope": [Source.KINK_CONTRAST],
    "ar1": [Source.CORRELATED_NOISE],
}


def _calibration(found: Detection) -> str:
    method, _, extended = found.method.partition("+")
    text = _CALIBRATIONS[method].format(resamples=found.n_resamples)
    return text + (
        ", found for a shorter series and extended by the asymptotic crossing rate" if extended else ""
    )


def methods(analysis: Analysis) -> str:
    """A paragraph for a paper."""
    textbook, robust, lead, settings = analysis.textbook, analysis.robust, analysis.lead, analysis.settings
    given = [
        f"{name} = {value}"
        for name in ("sigma", "mean", "phi")
        if (value := getattr(settings, name)) is not None
    ]
    done = describe(analysis.original, settings.adjustments)
    prepared = f" ({'; '.join(done)})" if done else ""
    sentences = [
        f"We tested {count(lead.n, 'observation')}{prepared} for a single change in {analysis.model.title}, "
        f"at the {level(lead.alpha)} level.",
        f"The likelihood-ratio statistic{cite(Source.CHAPTER)} for the {settings.model} model"
        f"{cite(*_MODEL_SOURCES.get(settings.model, []), lead='see')}, "
        f"with {' and '.join(given) or 'all parameters estimated'}, was "
        f"maximised over splits leaving at least {textbook.min_segment} on each side, and referred to "
        f"{_calibration(textbook)}.",
    ]
    if robust:
        statistic = (
            "Since there were only a few events, we also maximised their Poisson likelihood ratio, which was"
            if robust.method == "permutation"
            else "To allow for serial dependence, changing spread and non-Gaussian noise, we maximised a "
            "squared CUSUM-type contrast, with isolated gross outliers replaced by a running median. It was "
            "scaled by an autoregressive estimate of the long-run variance of the one-change residuals, and"
        )
        sentences.append(
            f"{statistic} referred to {_calibration(robust)}. Conclusions rest on the "
            f"{'latter' if lead.robust else 'former'} test."
        )
    if lead.detected:
        sentences.append(
            "The 95% interval for the location spans the splits within a calibrated drop of the peak "
            "likelihood ratio."
        )
        sentences.append(
            "The size and its interval allow for selection, by inverting the distribution of the maximum "
            "statistic given detection."
            if lead.size_is_corrected
            else "The size and its interval are not corrected for selection."
        )
    return " ".join([*sentences, f"We used cpcore {cpcore.__version__} with seed {settings.seed}."])


def reproduction(analysis: Analysis) -> str:
    """Python that gives the same result with cpcore alone."""
    settings, lines = analysis.settings, []
    for name, found in analysis.tests.items():
        options = ", ".join(f"{key}={value!r}" for key, value in arguments(settings, found.robust).items())
        lines += [
            f"{name.lower()} = cpcore.detect(x, {settings.model!r}, times=times, {options})",
            f"print({name.lower()})",
        ]
    first = next(iter(analysis.tests)).lower()
    lines.append(f"print({first}.location_interval(), {first}.corrected_size(), {first}.size_interval())")
    return script(analysis.series, "profile.csv", "cpdash detect with --profile", lines)


def as_html(analysis: Analysis, source_name: str) -> str:
    verdict, series, settings = judge(analysis), analysis.series, analysis.settings
    advice = list(filter(None, [*advise(analysis), suggest(analysis)]))
    facts = {
        **data_facts(series, source_name),
        "Adjustments": "; ".join(describe(analysis.original, settings.adjustments)) or "none",
        "Model": f"{analysis.model.title} ({settings.model})",
        "Level": level(settings.alpha),
        "Minimum segment": ", ".join(
            f"{found.min_segment} ({name.lower()})" for name, found in analysis.tests.items()
        ),
        "Seed": str(settings.seed),
        "Version": f"cpcore {cpcore.__version__}",
    }
    checks = [f"{each.title}. {each.text}" for each in advice] or ["No check raised a warning."]
    parts = [
        tag("h2", "Checks"),
        *(tag("p", text) for text in checks),
        html.folded(
            "Evidence",
            [
                html.chart(evidence(analysis), height=240, columns=2),
                html.table(comparison(analysis)),
                html.grid(residual_panels(analysis), 3),
            ],
        ),
        html.folded("Settings", [facts_table("Setting", facts)]),
    ]
    return report(
        series, source_name, verdict, overview(analysis), [], parts, methods(analysis), reproduction(analysis)
    )
