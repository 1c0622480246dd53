"""The results on the analyse page."""

import streamlit as st

from cpdash.analysis import export, report
from cpdash.analysis.advice import Advice, advise, suggest
from cpdash.analysis.pictures import overview, residual_panels
from cpdash.analysis.run import Analysis, analyse
from cpdash.analysis.settings import Adjustments, Settings, describe
from cpdash.analysis.verdict import comparison, judge
from cpdash.charts.fits import data_line
from cpdash.charts.panel import Panel
from cpdash.text import markdown_safe
from cpdash.ui import analysis_controls, display
from cpdash.ui.source import Source


def _as_text(text: str) -> str:
    """A code span only where the text could be taken for Markdown."""
    return text if all(each.isalnum() or each in " ()%,/" for each in text) else markdown_safe(text)


def run(source: Source, settings: Settings) -> Analysis | None:
    """The analysis, kept in this visitor's session alone; or None, with the reason and the data shown."""
    key, kept = (source.key, settings), st.session_state.get("analysis")
    if kept is None or kept[0] != key:
        st.session_state["analysis"] = kept = None  # a long series' old results go before the new are made
        try:
            st.session_state["analysis"] = kept = (key, analyse(source.series, settings))
        except ValueError as error:
            st.error(f"These settings don't suit this series. {error}")
            adjustments(source, settings)
            series = source.series
            display.stacked(
                [
                    Panel(
                        "",
                        series.time_name or "Observation",
                        series.value_name,
                        [data_line(series.times, series.values)],
                    )
                ]
            )
            return None
    analysis: Analysis = kept[1]
    return analysis


def adjustments(source: Source, settings: Settings) -> None:
    if settings.adjustments != Adjustments():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                f"Analysed: {'; '.join(describe(source.series, settings.adjustments))}.", width="content"
            )
            st.button("Undo", key="undo", on_click=analysis_controls.undo_adjustments, type="tertiary")


def verdict(analysis: Analysis) -> None:
    told = judge(analysis, _as_text)
    box = {"change": st.success, "none": st.info, "doubtful": st.warning}[told.outcome]
    titles = [advice.title.lower() for advice in advise(analysis)]
    flagged = [f"**See the checks below:** {'; '.join(titles)}."] if titles else []
    with st.container(key="verdict"):
        box(f"**{told.headline}**  \n{' '.join([*told.details, *flagged])}")
    for note in analysis.series.notes:
        st.text(note)


def charts(analysis: Analysis) -> None:
    display.stacked(overview(analysis), height=370)
    st.caption(
        "Below the data is the evidence for a change after each observation: the likelihood ratio (LR), "
        "or its robust counterpart. A peak above the threshold is a detection."
    )


def _advice(advice: Advice, icon: str) -> None:
    with st.container(border=True, key=f"check_{advice.kind}"):
        st.markdown(f"{icon} **{advice.title}.** {advice.text}")
        with st.container(horizontal=True):
            for index, remedy in enumerate(advice.remedies):
                st.button(
                    remedy.label,
                    key=f"remedy_{advice.kind}_{index}",
                    on_click=analysis_controls.apply,
                    args=(remedy.settings,),
                )


def checks(analysis: Analysis) -> None:
    st.subheader("Can you trust it?", anchor=False)
    for advice in advise(analysis):
        _advice(advice, "⚠️")
    if not analysis.findings:
        st.markdown(
            "No check raised a warning: memory, outliers, trend, seasons, further changes, edges, spacing "
            "or ties."
        )
    if suggestion := suggest(analysis):
        _advice(suggestion, "💡")
    display.table(comparison(analysis))
    residuals = st.expander("Residual plots", key="residuals", on_change="rerun")
    if residuals.open:
        with residuals:
            display.side_by_side(residual_panels(analysis), key="residual")


def downloads(analysis: Analysis, source: Source) -> None:
    files = {
        "Report (HTML)": (lambda: report.as_html(analysis, source.name), "report.html", "text/html"),
        "Result (JSON)": (lambda: export.as_json(analysis), "result.json", "application/json"),
        "Profile (CSV)": (lambda: export.profile_csv(analysis), "profile.csv", "text/csv"),
    }
    with st.container(horizontal=True):
        for label, (make, name, mime) in files.items():
            st.download_button(label, make, name, mime, on_click="ignore", key=name.partition(".")[0])
