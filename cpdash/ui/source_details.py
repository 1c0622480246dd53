"""What the reader made of a file. Plain text and data grids show a name as written, never as Markdown."""

import pandas as pd
import streamlit as st

from cpdash.formatting import count
from cpdash.reading.journal import spans
from cpdash.series import Series, format_number
from cpdash.ui.source_state import Reading, details_title

_LISTED_SPANS = 200


def summary(series: Series, name: str) -> str:
    """The one line that the account folds into. It holds none of the user's text."""
    routine = len(series.notes) - len(series.warnings)
    skipped, notes = f"{series.skipped:,} skipped", count(routine, "note")
    parts = [count(len(series), "value"), skipped * bool(series.skipped), notes * bool(routine)]
    return f"{details_title(name)}: {', '.join(filter(None, parts))}"


def account(reading: Reading) -> None:
    journal, series = reading.journal, reading.series
    if series is None:
        return
    unit = journal.unit.capitalize()
    if routine := [note for note in series.notes if note not in series.warnings]:
        st.text("\n".join(routine))
    st.text(" · ".join(f"{name}: {fact}" for name, fact in journal.facts.items()))

    written, understood = st.columns([3, 2])
    written.caption("The first rows, as written")
    written.dataframe(pd.DataFrame(journal.preview, index=pd.Index(journal.preview_lines, name=unit)))
    top = series.window(0, len(journal.preview_lines))
    understood.caption("The start of the series, as read")
    understood.dataframe(
        {
            "Time": [top.label(row) for row in range(len(top))],
            "Value": list(map(format_number, top.values.tolist())),
        },
        hide_index=True,
    )

    if journal.skipped:
        skipped = [(reason, len(lines), spans(lines, _LISTED_SPANS)) for reason, lines in journal.skipped]
        st.dataframe(pd.DataFrame(skipped, columns=["Skipped", "Count", f"{unit}s"]), hide_index=True)
