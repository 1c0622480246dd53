"""An effect as JSON, CSV, plain text and a report."""

import numpy as np
import pandas as pd

import cpcore
from cpcore.effects import Placebo, placebos_of
from cpdash.answers import files
from cpdash.answers.effect import strength, words
from cpdash.answers.effect.comparison import Comparison, options_for
from cpdash.answers.known import export as known
from cpdash.answers.known import marks
from cpdash.answers.known import words as known_words
from cpdash.answers.phrases import when
from cpdash.answers.reproduce import call, script
from cpdash.citations import Source, cite
from cpdash.series import Series


def _placebo_record(series: Series, placebo: Placebo) -> dict[str, object]:
    return placebo._asdict() | {"start": series.label(placebo.start)}


def as_json(found: Comparison, with_placebos: bool = False) -> str:
    series, effect, level = found.series, found.effect, found.level
    result = {
        "start": series.label(found.start),
        "end": series.label(found.stop - 1),
        "detected": found.is_clear,
        "pvalue": effect.pvalue,
        "size": effect.size,
        "size_interval": effect.size_interval(level),
        "percent": effect.percent,
        "percent_interval": effect.percent_interval(level),
        "total": effect.total,
        "total_interval": effect.total_interval(level),
        "observed": effect.observed.tolist(),
        "expected": effect.expected.tolist(),
        "expected_interval": np.column_stack(effect.expected_interval(level)).tolist(),
        "periods": effect.periods,
        "log": effect.log,
        "gradual": effect.gradual,
        **known.record(series, found.known),
        "jump_before_start": None if found.basis.jump_row is None else series.label(found.basis.jump_row),
        "cumulative": np.column_stack(effect.cumulative(level)).tolist(),
        "detectable_sizes": [{"n": n, "size": size} for n, size in strength.detectable_sizes(found).items()],
        "placebos": [_placebo_record(series, each) for each in placebos_of(effect)]
        if with_placebos
        else None,
        "n": len(series),
        "newest_missing": series.newest_missing,
        "alpha": found.assumptions.alpha,
    }
    return files.to_json(files.result_record(series, words.tell(found), None, result))


def forecast_csv(found: Comparison) -> str:
    """The series up to the end of the stretch, with the forecast beside that."""
    course = (found.effect.expected, *found.effect.expected_interval(found.level))
    padded = (np.append(np.full(found.start, np.nan), each) for each in course)
    columns = dict(zip(("expected", "expected_low", "expected_high"), padded, strict=True))
    return files.observations_csv(found.series.window(0, found.stop), columns)


def as_text(found: Comparison, with_placebos: bool = False) -> str:
    verdict, table = words.tell(found), pd.DataFrame(words.rows(found))
    lines = [verdict.headline, *verdict.details, *verdict.warnings, "", table.to_string(index=False), ""]
    lines += known.as_lines(found.series, found.known)
    if with_placebos:
        lines.append(strength.about_placebos(found))
    return "\n".join(lines).rstrip("\n")


def reproduction(found: Comparison) -> str:
    series = found.series.window(0, found.stop)
    start = series.time_for_cpcore(found.start)
    lines = [
        call("effect", series, {"start": start} | options_for(found.assumptions)),
        f"print(found, found.size_interval({found.level:g}))",
        "print(found.detectable_size())  # and found.placebos, each of which takes a fit",
    ]
    return script(series, "forecast.csv", "cpdash effect with --forecast", lines, series.has_dates)


def methods(found: Comparison) -> str:
    """A paragraph for a paper."""
    given = ", ".join(f"{name} = {value}" for name, value in options_for(found.assumptions).items())
    sentences = [
        f"We fitted a structural time-series model{cite(Source.STRUCTURAL_MODELS)}"
        f"{', on the log scale,' * found.effect.log} to the "
        f"observations before {when(found.series, found.start)}, and forecast those from then to "
        f"{when(found.series, found.stop - 1)}{cite(Source.EFFECT_BY_FORECAST, lead='compare')}.",
        words.allows_for(found),
        *known_words.methods(found.series, found.known),
        *marks.methods(found.series.window(0, found.stop)),
        files.WEIGHTED * (found.series.trials is not None),
        "The effect is the mean of observed minus forecast. Its two-sided t-test and intervals allow for the "
        "noise, the uncertainty of the fit, further drift, other models that fit nearly as well, and the "
        f"errors of like forecasts in the past{' and of the controls' * (len(found.known.weights) > 1)}.",
        f"We used effect from cpcore {cpcore.__version__}, with {given or 'its defaults'}.",
    ]
    return " ".join(filter(None, sentences))
