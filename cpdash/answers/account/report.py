"""An account as one self-contained HTML file."""

import numpy as np

import cpcore
from cpcore import Change
from cpcore.changes import evidence_of, is_given, is_gradual
from cpdash.answers.account import export, pictures, unexplained
from cpdash.answers.account.story import assumed, tell
from cpdash.answers.account.study import Study, keywords
from cpdash.answers.files import WEIGHTED, data_facts
from cpdash.answers.known import marks
from cpdash.answers.known import words as known
from cpdash.answers.report import facts_table, known_tables, report
from cpdash.answers.reproduce import call, script
from cpdash.charts import html
from cpdash.charts.html import tag
from cpdash.citations import Source, cite
from cpdash.formatting import count, listing

MOST_EVIDENCE = 4  # charts


def methods(study: Study) -> str:
    """A paragraph for a paper."""
    account, background = study.account, study.background
    given = ", ".join(f"{name} = {value}" for name, value in keywords(study.assumptions).items())
    parts = [
        "a stochastic trend" if account.gradual else "a linear trend" if background.slope else "a level",
        *["seasonal terms"] * bool(account.periods or background.holidays),
        "any number of sudden changes",
        f"{'first-order autoregressive' if background.correlated else 'independent'} noise",
    ]
    models = [
        *[Source.STRUCTURAL_MODELS] * bool(account.gradual or account.periods),
        *[Source.CORRELATED_NOISE] * (account.gradual or background.correlated),
    ]
    test = [Source.CHAPTER]
    if background.test and background.test.method.startswith("bootstrap"):
        test.append(Source.SIEVE_BOOTSTRAP)
    sentences = [
        f"We modelled {count(len(study.series), 'observation')}{', on the log scale,' * account.log} as "
        f"{listing(parts)}{cite(*models, lead='see')}.",
        *known.methods(study.series, study.known),
        *marks.methods(study.series),
        marks.about_no_change(study.series),
        WEIGHTED * (study.series.trials is not None),
        f"{count(len(account.outliers), 'outlier')} got little or no weight." * bool(account.outliers),
        "The form of the model, and the number, places and kinds of the changes, were chosen by a penalised "
        f"likelihood{cite(Source.PENALISED_LIKELIHOOD, lead='after')}, searched from several starts; "
        "changes too small to see are not listed.",
        f"As at most one change remained, a test for a single change{cite(*test, lead='after')} decided "
        "whether there was one." * bool(background.test),
        "The evidence for a step or a bend is its likelihood ratio at each possible place"
        f"{cite(Source.CHAPTER, lead='after')}." * (not background.test),
        "A change is tentative if a model without it does nearly as well, and gradual if it only describes "
        "the fitted drift." * any(change.tentative and not is_given(change) for change in account.changes),
        f"We used find_changes from cpcore {cpcore.__version__}, with {given or 'its defaults'}.",
    ]
    return " ".join(filter(None, sentences))


def reproduction(study: Study) -> str:
    lines = [
        call("find_changes", study.series, keywords(study.assumptions)),
        "for change in found.changes:",
        "    print(change, change.location_interval(), change.size_interval())",
        *["print(found.drivers, found.weights)"] * bool(study.series.drivers or study.series.controls),
    ]
    return script(study.series, "fit.csv", "cpdash changes with --fit", lines, study.series.has_dates)


def _evidence(study: Study) -> list[str]:
    sudden = [change for change in study.account.changes if not (is_gradual(change) or is_given(change))]
    clearest = sorted(sudden, key=lambda change: -np.nanmax(evidence_of(change).profile))[:MOST_EVIDENCE]
    shown: list[Change | None] = [change for change in sudden if change in clearest]
    parts = [
        f"<section>{html.chart(panel, height=240, columns=2)}{tag('p', text)}</section>"
        for panel, text in filter(None, (pictures.evidence(study, change) for change in shown or [None]))
        if panel
    ]
    left_out = [tag("p", "These are the clearest changes.")] * (len(clearest) < len(sudden))
    return [html.folded("Evidence", left_out + parts)] if parts else []


def _unexplained(study: Study) -> list[str]:
    if not (study.series.whole.marks_in_force and (panel := unexplained.panel(study))):
        return []
    chart = html.chart(panel, height=240, columns=2)
    return [html.folded(unexplained.TITLE, [chart, tag("p", unexplained.reading(study))])]


def _known(study: Study) -> list[str]:
    if not pictures.known_parts(study):
        return []
    chart = html.chart(pictures.overview(study, with_known=False), height=300, columns=2)
    return [
        html.folded("With what is allowed for taken out", [chart]),
        *known_tables(study.series, study.known),
    ]


def _turns(study: Study) -> list[str]:
    rows = export.turn_rows(study)
    return (
        [html.folded(export.TURNS, [html.table(rows, "Nothing sudden happened at these.")])] if rows else []
    )


def as_html(study: Study, source_name: str) -> str:
    table, facts = export.rows(study), data_facts(study.series, source_name) | assumed(study)
    return report(
        study.series,
        source_name,
        tell(study),
        pictures.overview(study),
        table,
        [
            *_unexplained(study),
            *_known(study),
            *_turns(study),
            *_evidence(study),
            html.folded("What we assumed", [facts_table("Item", facts)]),
        ],
        methods(study),
        reproduction(study),
    )
