"""All the series of a file, ranked, on the analyse page."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import streamlit as st

from cpcore.changes import Assumptions
from cpcore.engine import reporting
from cpdash.answers.scan import export, report, table, words
from cpdash.answers.scan.run import Finding, scan
from cpdash.marks import with_marks_for_all
from cpdash.reading import ReadError, ReadOptions, read_all
from cpdash.reading.options import ALL, FREQUENCY
from cpdash.ui import account_controls, allow_for, in_force, marks_state, results, views, workspace
from cpdash.ui.in_force import InForce
from cpdash.ui.offers import offer_increments
from cpdash.ui.shell import ASSETS
from cpdash.ui.source import show_warnings
from cpdash.ui.source_controls import as_markdown
from cpdash.ui.source_state import Document, Reading, for_the_page, without_flags
from cpdash.ui.workspace import Lifetime, Slot


@dataclass(frozen=True)
class _Kept:
    """Apart from other results, so that it is still there after one of its series has been opened."""

    keys: set[Hashable]
    findings: list[Finding]


_SCAN = Slot[_Kept | None]("scan_in_use", None, Lifetime.FILE)


def _of_all(options: ReadOptions) -> ReadOptions:
    """The options, less those that pick one series."""
    where = tuple(pair for pair in options.where if pair[1] == ALL or pair[0] == FREQUENCY)
    return replace(options, column=None, row=None, where=where)


def _scanned(document: Document, options: ReadOptions, assumptions: Assumptions) -> _Kept:
    key, kept = (options, assumptions, marks_state.entries()), _SCAN.get()
    if kept is None or key not in kept.keys:
        bar = st.progress(0.0, "Reading the series")
        try:
            members = with_marks_for_all(
                read_all(document.data, document.name, options), marks_state.entries()
            )

            def advance(share: float) -> None:
                bar.progress(share, f"Scanning {len(members):,} series")

            with reporting(advance):
                kept = _Kept({key}, scan(members, assumptions))
            _SCAN.set(kept)
        finally:
            bar.empty()
    return kept


def _table(document: Document, kept: _Kept, assumptions: Assumptions) -> None:
    def open_series() -> None:
        if opened := st.session_state["scan_table"].opened:
            options = kept.findings[opened["row"]].member.options
            kept.keys.add((_of_all(options), assumptions, marks_state.entries()))
            document.read(options)
            workspace.end(Lifetime.SERIES)  # it may be the series last seen, under other settings
            views.open_row()

    script = (ASSETS / "scan_table.js").read_text("utf-8")
    shown = st.components.v2.component("scan_table", html="<section></section>", css=table.STYLE, js=script)
    shown(key="scan_table", data=table.as_html(kept.findings, clickable=True), on_opened_change=open_series)


def _reading_in_force(document: Document, options: ReadOptions) -> list[InForce]:
    """A long table shows no controls for its reading until a series is picked, so this is the way back."""
    totals = replace(options, increments=False)
    return [
        InForce("increments", "Increments of every series", lambda: document.read(totals))
    ] * options.increments


def show(document: Document, reading: Reading) -> None:
    top = st.container(key="first_screen", gap="xsmall")
    assumptions = account_controls.folded(of_all=True)
    with top:
        try:
            kept = _scanned(document, _of_all(reading.options), assumptions)
        except ReadError as error:
            st.error(as_markdown(without_flags(str(error))))
            return
        findings, told = kept.findings, words.tell(kept.findings, results.as_text)
        results.headline(told)
        chosen = _reading_in_force(document, reading.options) + account_controls.in_force(
            assumptions, of_all=True
        )
        chosen = allow_for.in_force(document, reading.options) + marks_state.in_force(None) + chosen
        in_force.show(chosen, marks_state.undo_clearing())
        show_warnings([for_the_page(text, document.name) for text in words.warnings(findings)[:3]])
        if totals := words.running_totals(findings):
            offer_increments(document, as_markdown(totals), reading.options)
        st.container(key="details").markdown(
            " ".join([*told.details, "Click a row to see that series alone."])
        )
        _table(document, kept, assumptions)
    results.downloads(
        {
            "Table (CSV)": ("scan.csv", lambda: export.as_csv(findings)),
            "Report (HTML)": results.report_file(
                lambda: report.as_html(findings, assumptions, document.name), chosen
            ),
            "Result (JSON)": ("result.json", lambda: export.as_json(findings)),
        }
    )
