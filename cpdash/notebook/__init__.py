"""The page's charts for a result that came from the library, with no file and no Streamlit."""

from dataclasses import dataclass
from functools import cached_property

import plotly.graph_objects as go

from cpcore import Account, Detection, Effect, changes, effects
from cpcore.arrays import Floats
from cpcore.changes import Assumptions
from cpcore.original import Original
from cpdash.answers.account import pictures as account_pictures
from cpdash.answers.account.study import Study
from cpdash.answers.calendar import Calendar
from cpdash.answers.effect import pictures as effect_pictures
from cpdash.answers.effect.comparison import Comparison
from cpdash.charts.draw import specification
from cpdash.charts.panel import Panel
from cpdash.notebook.series import calendar_as_fitted, series_of

HEIGHT = 440  # pixels, as on the page


@dataclass(frozen=True, eq=False, kw_only=True)
class _StudyAsFitted(Study):
    """Its steps are the fit's own. Without its missing rows, a series may seem to have longer ones."""

    original: Original

    @cached_property
    def clock(self) -> Floats:
        clock = self.original.clock[self.original.rows]
        return clock - float(clock[0])

    @cached_property
    def calendar(self) -> Calendar:
        return calendar_as_fitted(self.original)


def _panel(result: object) -> Panel:
    if isinstance(result, Account):
        account, original = changes.in_time_order(result)
        study = _StudyAsFitted(series_of(original), Assumptions(), account, original=original)
        return account_pictures.overview(study)
    if isinstance(result, Effect):
        effect, original = effects.in_time_order(result)
        series, window = series_of(original), effects.window_of(effect)
        found = Comparison(series, window.start, window.stop, False, Assumptions(), effect)
        return effect_pictures.overview(found)
    if isinstance(result, Detection):
        raise ValueError(
            "A Detection does not hold its series' times or name, so plot does not draw it; "
            "pass the result of cpcore.find_changes, or plot its `fitted` and `profile` yourself."
        )
    raise ValueError(
        f"plot draws what cpcore.find_changes or cpcore.effect returns, not a value of type "
        f"{type(result).__name__}; call one of those first."
    )


def figure_of(result: object) -> go.Figure:
    """Unlike the page's figures it is validated, or Plotly would not take its owner's later changes."""
    return go.Figure(specification(_panel(result), height=HEIGHT)).update_layout(template="plotly_white")
