"""The single-change test on the analyse page."""

from dataclasses import replace

import streamlit as st

from cpdash.answers.one_change import export, report
from cpdash.answers.one_change.advice import Advice, advise, suggest
from cpdash.answers.one_change.pictures import evidence, overview, residual_panels
from cpdash.answers.one_change.run import Analysis, analyse
from cpdash.answers.one_change.settings import Settings
from cpdash.answers.one_change.verdict import comparison, judge, other_story
from cpdash.ui import allow_for, display, one_change_controls, results, stretch, views
from cpdash.ui.source import Source


def show(source: Source) -> None:
    """The chapter's test. The data are drawn above the controls that they depend on."""
    top = st.container(key="first_screen", gap="xsmall")
    settings = one_change_controls.choose(source)
    chosen = one_change_controls.in_force(source, settings)
    undo = one_change_controls.undoing(source, settings)
    with top:
        analysis = results.computed(
            "analysis", source, settings, lambda: analyse(source.series, settings), chosen, undo
        )
        if analysis:
            told = judge(analysis, results.as_text)
            told = replace(told, warnings=(*told.warnings, *allow_for.unused(source.series)))
            results.verdict(told, source, chosen, undo)
            stretch.chart([overview(analysis)], source.series)
    if not analysis:
        return
    if other_story(analysis) or analysis.finding("several"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                "See the whole account",
                key="to_account",
                on_click=views.go_to,
                args=(views.ACCOUNT,),
                type="primary",
            )
            drawn = ", so the chart above draws the account" * bool(other_story(analysis))
            st.markdown(f"One change is not the whole story here{drawn}.", width="stretch")
    unweighted = ["This test gives every rate the same weight; the account weighs each by its denominator."]
    st.container(key="details").markdown(
        " ".join([*told.details, *unweighted * bool(source.series.trials_name)])
    )
    display.stacked([evidence(analysis)], "evidence", height=230)
    st.caption(
        "The evidence for a change after each observation: the likelihood ratio (LR), or its robust "
        "counterpart. A peak above the threshold is a detection."
    )
    _checks(analysis)
    results.downloads(
        {
            "Report (HTML)": results.report_file(lambda: report.as_html(analysis, source.name), chosen),
            "Result (JSON)": ("result.json", lambda: export.as_json(analysis)),
            "Profile (CSV)": ("profile.csv", lambda: export.profile_csv(analysis)),
        }
    )


def _advice(advice: Advice, icon: str, settings: Settings) -> None:
    with st.container(border=True, key=f"check_{advice.kind}"):
        st.markdown(f"{icon} **{advice.title}.** {advice.text}")
        with st.container(horizontal=True):
            for index, remedy in enumerate(advice.remedies):
                switches = settings.robust and not remedy.settings.robust
                st.button(
                    remedy.label + ", with the textbook test" * switches,
                    key=f"remedy_{advice.kind}_{index}",
                    on_click=one_change_controls.take_remedy,
                    args=(settings, remedy.settings),
                )


def _checks(analysis: Analysis) -> None:
    st.subheader("Can you trust it?", anchor=False)
    for advice in advise(analysis):
        _advice(advice, "⚠️", analysis.settings)
    if not analysis.findings:
        st.markdown(
            "No check raised a warning: memory, outliers, trend, seasons, further changes, edges, spacing "
            "or ties."
        )
    if suggestion := suggest(analysis):
        _advice(suggestion, "💡", analysis.settings)
    display.table(comparison(analysis))
    residuals = st.expander("Residual plots", key="residuals", on_change="rerun")
    if residuals.open:
        with residuals:
            display.side_by_side(residual_panels(analysis), key="residual")
