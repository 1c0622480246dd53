"""An effect as one self-contained HTML file."""

from cpdash.answers.effect import export, pictures, words
from cpdash.answers.effect.comparison import Comparison
from cpdash.answers.files import data_facts
from cpdash.answers.report import facts_table, report
from cpdash.charts import html


def as_html(found: Comparison, source_name: str) -> str:
    return report(
        found.series,
        source_name,
        words.tell(found),
        pictures.overview(found),
        words.rows(found),
        [html.folded("The data", [facts_table("Item", data_facts(found.series, source_name))])],
        export.methods(found),
        export.reproduction(found),
    )
