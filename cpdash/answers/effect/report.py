"""An effect as one self-contained HTML file."""

from cpdash.answers.effect import export, pictures, strength, words
from cpdash.answers.effect.comparison import Comparison
from cpdash.answers.files import data_facts
from cpdash.answers.report import facts_table, known_tables, report
from cpdash.charts import html
from cpdash.charts.html import tag

CHECK_HEIGHT = 260


def _checks(found: Comparison) -> list[str]:
    if found.is_constant:
        return []
    running = [
        html.chart(pictures.cumulative(found), height=CHECK_HEIGHT, columns=2),
        tag("p", pictures.about_cumulative(found)),
    ]
    histogram = [
        html.chart(panel, height=CHECK_HEIGHT, columns=2) for panel in [pictures.placebos(found)] if panel
    ]
    return [
        html.folded(pictures.CUMULATIVE, running),
        html.folded(pictures.PLACEBOS, [*histogram, tag("p", strength.about_placebos(found))]),
    ]


def as_html(found: Comparison, source_name: str) -> str:
    return report(
        found.series,
        source_name,
        words.tell(found),
        pictures.overview(found),
        words.rows(found),
        [
            *_checks(found),
            *known_tables(found.series, found.known),
            html.folded("The data", [facts_table("Item", data_facts(found.series, source_name))]),
        ],
        export.methods(found),
        export.reproduction(found),
    )
