"""A scan in words: a headline, and a row for each series."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import islice

from cpdash.answers import phrases
from cpdash.answers.account import pictures, sizes, story
from cpdash.answers.known import words as known
from cpdash.answers.scan.run import Finding, Status
from cpdash.answers.scan.together import Jump, crowds
from cpdash.answers.verdict import Verdict
from cpdash.formatting import listing
from cpdash.reading.journal import listing as quoted

ROOM = 130  # characters, for the account in a row
MOST_CROWDS = 3
STATUSES: dict[Status, str] = {
    "firm": "Firm",
    "tentative": "Tentative",
    "gradual": "Gradual",
    "none": "None",
    "failed": "Not analysed",
}


def row(finding: Finding) -> dict[str, str]:
    study, change = finding.study, finding.change
    return {
        "Series": finding.member.name,
        "Change": STATUSES[finding.status],
        "When": sizes.dated(study, change) if study and change else "",
        "Size": pictures.size_in_brief(study, change, in_proportion=True) if study and change else "",
        "Account": story.in_a_line(study, ROOM) if study else finding.problem,
    }


def once_each(texts: Mapping[str, Sequence[str]]) -> list[str]:
    """Given each series' texts: each text once, after the series that it is about unless that is all."""
    names: dict[str, list[str]] = {}
    for name, own in texts.items():
        for text in dict.fromkeys(own):
            names.setdefault(text, []).append(name)
    return [text if len(own) == len(texts) else f"{quoted(own, 3)}: {text}" for text, own in names.items()]


def warnings(findings: Sequence[Finding]) -> list[str]:
    """What the reader said that could change an answer."""
    studies = {finding.member.name: finding.study for finding in findings if finding.study}
    texts = {name: (*study.series.warnings, *known.warnings(study.known)) for name, study in studies.items()}
    return once_each(texts)


def running_totals(findings: Sequence[Finding]) -> str:
    """Names the series that look like running totals. Empty if there are none."""
    names = [
        each.member.name for each in findings if each.study and each.study.series.looks_like_running_total
    ]
    if len(names) > 1:
        return f"{quoted(names, 3)} look like running totals. Their increments may tell another story."
    return f"{quoted(names)}: {phrases.RUNNING_TOTAL}" * bool(names)


def _together(crowd: list[Jump]) -> str:
    rises = sum(each.change.size > 0 for each in crowd)
    verb = "rose" if rises == len(crowd) else "changed" if rises else "fell"
    first, last = (phrases.when(each.series, each.change.tau) for each in (crowd[0], crowd[-1]))
    dates = f"from {first}" if first == last else f"between {first} and {last}"
    return f"{len(crowd):,} {verb} together {dates}"


def _tally(analysed: int, firm: int, tentative: int) -> str:
    if not analysed:
        return "No series could be analysed."
    opening = f"{f'{firm:,}' if firm else 'None'} of {analysed:,} series {'have' if firm > 1 else 'has'}"
    rest = (
        f", {'and' if firm else 'though'} {tentative:,} {'have' if tentative > 1 else 'has'} a tentative one"
    )
    return f"{opening} a firm change{rest * bool(tentative)}."


def tell(findings: Sequence[Finding], quote: Callable[[str], str] = str) -> Verdict:
    """`quote` makes a series' name safe for wherever the text will be shown."""
    counts, together = Counter(each.status for each in findings), [*islice(crowds(findings), MOST_CROWDS)]
    analysed = len(findings) - counts["failed"]
    headline, details = _tally(analysed, counts["firm"], counts["tentative"]), []
    for crowd in together:
        names = listing([quote(name[: phrases.LONGEST_NAME]) for name in sorted(each.name for each in crowd)])
        if crowd is together[0]:
            headline += f" {_together(crowd)}."
        details.append(f"Those are {names}." if crowd is together[0] else f"{_together(crowd)}: {names}.")
    if analysed and counts["failed"]:
        details.append(f"{counts['failed']:,} more could not be analysed; the end of the table says why.")
    if counts["tentative"]:
        details.append(f"A change is tentative if {story.doubt(analysed)}.")
    elif analysed > 1:
        details.append(f"To be firm, a change must stand out from what chance gives {analysed:,} series.")
    unsure = bool(together) or not analysed
    return Verdict("change" if counts["firm"] else "doubtful" if unsure else "none", headline, tuple(details))
