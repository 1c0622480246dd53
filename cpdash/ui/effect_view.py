"""A known date, or the latest values, on the analyse page."""

from dataclasses import replace

import streamlit as st

from cpdash.answers.calendar import calendar_of
from cpdash.answers.effect import export, pictures, report, words
from cpdash.answers.effect.comparison import compare, usual_latest
from cpdash.answers.typed_times import rows_between
from cpdash.series import Series
from cpdash.ui import account_controls, display, in_force, results, series_chart, stretch
from cpdash.ui.source import Source
from cpdash.ui.workspace import Lifetime, Slot

HEIGHT = 390
PROMPT = "When did something happen, such as a launch or a new rule? Type the date, or click the chart."

_END = Slot[str]("known_end", "", Lifetime.FILE)


def _latest_rows(series: Series) -> tuple[int, int]:
    st.markdown("Compare the last", width="content")
    # Seven days are not seven weeks, so each period that a file can be read by has a count of its own.
    count = Slot(f"latest_{calendar_of(series).grain}", usual_latest(series), Lifetime.FILE)
    last = st.number_input(
        "Observations", 1, 1_000_000, label_visibility="collapsed", width=130, **count.control()
    )
    st.markdown("observations with what the past led one to expect.", width="content")
    return len(series) - last, len(series)


def _start(source: Source) -> Slot[str]:
    return Slot("known_start", source.example.start if source.example else "", Lifetime.FILE)


def _typed(label: str, slot: Slot[str], example: str) -> str:
    st.markdown(label, width="content")
    typed: str = st.text_input(
        label, placeholder=example, label_visibility="collapsed", width=135, **slot.control()
    )
    return typed.strip()


def _dated_rows(source: Source) -> tuple[int, int] | None:
    """Raises ValueError if a time can't be read."""
    series = source.series
    first = _typed("From", _start(source), f"e.g. {series.label(len(series) // 2)}")
    last = _typed("to", _END, "the end")
    if not first:
        return None
    return rows_between(series, first, last or None, ("The start", "The end"))


def _choose(source: Source, start: int, stop: int) -> None:
    """A callback: write these rows' times in the boxes."""
    series = source.series
    if start < stop:
        _start(source).set(series.label(start))
        _END.set(series.label(stop - 1) if stop < len(series) else "")
    series_chart.redraw()


def show(whole: Source, *, latest: bool) -> None:
    window, series = stretch.window(whole.series)
    source, found, problem = replace(whole, series=series), None, ""
    top, findings = st.container(key="first_screen", gap="xsmall"), st.container()
    assumptions = account_controls.folded()
    chosen = stretch.in_force(whole.series, window) + account_controls.in_force(assumptions)
    with top:
        try:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="asked"):
                rows = _latest_rows(series) if latest else _dated_rows(source)
            if rows:
                settings = (*rows, assumptions, latest)
                found = results.kept("effect", (window, settings), lambda: compare(series, *settings))
        except ValueError as error:
            problem = str(error)
        if found:
            told = words.tell(found, results.as_text)
            results.verdict(told, whole, chosen)
        else:
            st.error(problem) if problem else st.info(PROMPT)
            in_force.show(chosen)
        panel = pictures.overview(found) if found else results.data_alone(series)
        if latest:
            with st.container(key="chart"):
                display.stacked([panel], "latest", HEIGHT)
        else:
            series_chart.show(panel, series, lambda start, stop: _choose(source, start, stop), HEIGHT)
    with findings:
        if not latest:
            series_chart.listen(series, lambda click: _choose(source, click.row, len(series)))
        if not found:
            return
        st.container(key="details").markdown(" ".join(told.details))
        display.table(words.rows(found))
    results.downloads(
        {
            "Report (HTML)": results.report_file(lambda: report.as_html(found, source.name), chosen),
            "Result (JSON)": ("result.json", lambda: export.as_json(found)),
            "Forecast (CSV)": ("forecast.csv", lambda: export.forecast_csv(found)),
        }
    )
