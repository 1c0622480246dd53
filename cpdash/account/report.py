"""An account as one self-contained HTML file."""

import cpcore
from cpcore import Change
from cpdash.account import export, pictures
from cpdash.account.story import P_VALUES, assumed, tell
from cpdash.account.study import Study
from cpdash.charts import html
from cpdash.charts.html import tag
from cpdash.formatting import count, level
from cpdash.reproduce import script

MOST_EVIDENCE = 4  # charts


def methods(study: Study) -> str:
    """A paragraph for a paper."""
    account, assumptions = study.account, study.assumptions
    given = ", ".join(f"{name} = {value}" for name, value in assumptions.keywords().items())
    sentences = [
        f"We modelled {count(len(study.series), 'observation')}{', on the log scale,' * account.log} as a "
        f"piecewise-linear trend{' and a sum of seasonal harmonics' * bool(account.period)} in "
        f"{'first-order autoregressive' if assumptions.memory else 'independent'} noise.",
        f"{count(len(account.outliers), 'isolated outlier')} had been replaced by a running median."
        * bool(account.outliers),
        "The number, places and kinds of the changes were chosen by a Bayesian information criterion, "
        "through an exact search over candidate splits and a joint refit; those too small to see were "
        "dropped.",
        "Because the residuals wandered, only the changes that shape the series as a whole were kept."
        * study.background.wanders,
        "Where at most one step remained, a bootstrap test for a single change (after Fearnhead and "
        f"Fryzlewicz, “Detecting a Single Change-point”) decided, at the {level(assumptions.alpha)} level.",
        P_VALUES * bool(account.changes),
        "A change is called tentative if slow drift, fitted in its place, does about as well."
        * bool(account.changes),
        f"We used find_changes from cpcore {cpcore.__version__}, with {given or 'its defaults'}.",
    ]
    return " ".join(filter(None, sentences))


def reproduction(study: Study) -> str:
    options = "".join(f", {name}={value!r}" for name, value in study.assumptions.keywords().items())
    lines = [
        f"found = cpcore.find_changes(x, times{options})",
        "for change in found.changes:",
        "    print(change, change.pvalue, change.location_interval(), change.size_interval())",
    ]
    return script(study.series, "fit.csv", "cpdash changes with --fit", lines)


def _evidence(study: Study) -> list[str]:
    changes = sorted(study.account.changes, key=lambda change: -change._evidence.test.statistic)[
        :MOST_EVIDENCE
    ]
    shown: list[Change | None] = [*sorted(changes, key=lambda change: change.tau)] or [None]
    parts = [
        tag(
            "h2",
            "Evidence" if len(changes) == len(study.account.changes) else "Evidence for the clearest changes",
        )
    ]
    for change in shown:
        if found := change._evidence if change else study.background.evidence:
            panel, text = pictures.evidence(study, found, change)
            parts.append(f"<section>{html.chart(panel, height=240, columns=2)}{tag('p', text)}</section>")
    return parts * (len(parts) > 1)


def as_html(study: Study, source_name: str) -> str:
    verdict, series, table = tell(study), study.series, export.rows(study)
    facts = {
        "Data": source_name,
        "Column": series.value_name,
        "Observations": f"{len(series):,}, from {series.label(0)} to {series.label(len(series) - 1)}",
    }
    parts = [
        tag("p", verdict.headline, "verdict"),
        html.chart(pictures.overview(study), height=440, columns=2),
        html.table(table) if table else "",
        *(tag("p", text) for text in (*verdict.details, *series.notes)),
        tag("h2", "What we assumed"),
        html.table([{"Item": name, "Value": value} for name, value in (facts | assumed(study)).items()]),
        *_evidence(study),
        tag("h2", "Methods"),
        tag("p", methods(study)),
        html.code("Reproduce this result", reproduction(study)),
    ]
    return html.document(f"Change-point report: {series.value_name}", parts, printable=True)
