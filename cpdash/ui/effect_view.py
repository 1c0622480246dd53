"""A known date, or the latest values, on the analyse page."""

import streamlit as st

from cpdash.answers.calendar import calendar_of
from cpdash.answers.effect import export, pictures, report, words
from cpdash.answers.effect.comparison import compare, usual_latest
from cpdash.answers.typed_times import row_at
from cpdash.series import Series
from cpdash.ui import account_controls, display, results, series_chart
from cpdash.ui.source import Source

HEIGHT = 390
PROMPT = "When did something happen, such as a launch or a new rule? Type the date, or click the chart."


def _latest_rows(series: Series) -> tuple[int, int]:
    st.markdown("Compare the last", width="content")
    key = f"latest_{calendar_of(series).grain}"
    st.session_state.setdefault(key, usual_latest(series))
    last = st.number_input(
        "Observations",
        1,
        1_000_000,
        key=key,
        persist_state="session",
        label_visibility="collapsed",
        width=130,
    )
    st.markdown("observations with what the past led one to expect.", width="content")
    return len(series) - last, len(series)


def _typed(label: str, key: str, example: str) -> str:
    st.markdown(label, width="content")
    return st.text_input(
        label, key=key, placeholder=example, persist_state="session", label_visibility="collapsed", width=135
    ).strip()


def _dated_rows(source: Source) -> tuple[int, int] | None:
    """Raises ValueError if a time can't be read."""
    series = source.series
    st.session_state.setdefault("known_start", source.example.start if source.example else "")
    first = _typed("From", "known_start", f"e.g. {series.label(len(series) // 2)}")
    last = _typed("to", "known_end", "the end")
    if not first:
        return None
    start = row_at(series, first, "The start")
    return start, row_at(series, last, "The end", after=True) if last else len(series)


def _choose(series: Series, start: int, stop: int) -> None:
    """A callback. The chart gets a new key, and so forgets the drag."""
    state = st.session_state
    if start < stop:
        state.update(known_start=series.label(start), known_end=series.label(stop - 1) * (stop < len(series)))
    state["range_version"] = state.get("range_version", 0) + 1


def show(source: Source, *, latest: bool) -> None:
    series, found, problem = source.series, None, ""
    top, findings = st.container(key="first_screen", gap="xsmall"), st.container()
    assumptions = account_controls.folded()
    with top:
        try:
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="asked"):
                rows = _latest_rows(series) if latest else _dated_rows(source)
            if rows:
                settings = (*rows, assumptions, latest)
                found = results.kept("effect", source, settings, lambda: compare(series, *settings))
        except ValueError as error:
            problem = str(error)
        if found:
            told = words.tell(found, results.as_text)
            results.verdict(told, source)
        else:
            st.error(problem) if problem else st.info(PROMPT)
        panel = pictures.overview(found) if found else results.data_alone(series)
        if latest:
            with st.container(key="chart"):
                display.stacked([panel], "latest", HEIGHT)
        else:
            key = f"dated_{st.session_state.get('range_version', 0)}"
            series_chart.show(panel, series, key, lambda start, stop: _choose(series, start, stop), HEIGHT)
    with findings:
        if not latest:
            series_chart.listen(series, lambda click: _choose(series, click.row, len(series)))
        if not found:
            return
        st.container(key="details").markdown(" ".join(told.details))
        display.table(words.rows(found))
    results.downloads(
        {
            "Report (HTML)": ("report.html", lambda: report.as_html(found, source.name)),
            "Result (JSON)": ("result.json", lambda: export.as_json(found)),
            "Forecast (CSV)": ("forecast.csv", lambda: export.forecast_csv(found)),
        }
    )
