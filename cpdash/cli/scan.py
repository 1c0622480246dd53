"""`cpdash scan`."""

import argparse
from pathlib import Path

from cpdash.answers.scan import export
from cpdash.answers.scan.run import scan
from cpdash.answers.scan.words import running_totals, warnings
from cpdash.cli import shared
from cpdash.marks import with_marks_for_all
from cpdash.reading import arguments
from cpdash.terminal import claim_outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--by", metavar="COLUMN", help="the column that names each row's series")
    shared.add_assumptions(parser)
    shared.add_outputs(parser)


def run(args: argparse.Namespace) -> None:
    write = claim_outputs(args.report, source=args.file)
    entries, assumptions = shared.marks_from(args), shared.assumptions_from(args)
    marked = with_marks_for_all(arguments.members_from(args), entries)
    members = [shared.stretch_of_member(member, args) for member in marked]
    with shared.progress_shown():
        findings = scan(members, assumptions)
    if not any(finding.study for finding in findings):
        raise ValueError(findings[0].problem)
    if args.report:
        from cpdash.answers.scan.report import as_html  # Plotly is slow to import

        write(args.report, as_html(findings, assumptions, Path(args.file).name))
    shared.note(*warnings(findings))
    print(export.as_json(findings) if args.json else export.as_text(findings))
    if totals := running_totals(findings):
        shared.note(f"{totals} Use --increments to analyse those.")
