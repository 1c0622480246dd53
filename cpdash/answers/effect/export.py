"""An effect as JSON, CSV, plain text and a report."""

import numpy as np
import pandas as pd

import cpcore
from cpcore.clock import steps
from cpdash.answers import files
from cpdash.answers.effect import words
from cpdash.answers.effect.comparison import Comparison, options_for
from cpdash.answers.phrases import when
from cpdash.answers.reproduce import call, script


def as_json(found: Comparison) -> str:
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


def as_text(found: Comparison) -> str:
    verdict, table = words.tell(found), pd.DataFrame(words.rows(found))
    return "\n".join([verdict.headline, *verdict.details, "", table.to_string(index=False)])


def reproduction(found: Comparison) -> str:
    series = found.series.window(0, found.stop)
    start = (
        str(np.datetime_as_string(series.times[found.start], unit="auto"))
        if series.has_dates
        else steps(series.times, len(series))[found.start].item()
    )
    start = int(start) if isinstance(start, float) and start.is_integer() else start
    lines = [
        call("effect", series, {"start": start} | options_for(found.assumptions)),
        f"print(found, found.size_interval({found.level:g}))",
    ]
    return script(series, "forecast.csv", "cpdash effect with --forecast", lines, series.has_dates)


def methods(found: Comparison) -> str:
    """A paragraph for a paper."""
    given = ", ".join(f"{name} = {value}" for name, value in options_for(found.assumptions).items())
    sentences = [
        f"We fitted a structural time-series model{', on the log scale,' * found.effect.log} to the "
        f"observations before {when(found.series, found.start)}, and forecast those from then to "
        f"{when(found.series, found.stop - 1)}.",
        words.allows_for(found),
        files.WEIGHTED * (found.series.trials is not None),
        "The effect is the mean of observed minus forecast. Its two-sided t-test and intervals allow for the "
        "noise, the uncertainty of the fit, further drift, and the errors of like forecasts in the past.",
        f"We used effect from cpcore {cpcore.__version__}, with {given or 'its defaults'}.",
    ]
    return " ".join(filter(None, sentences))
