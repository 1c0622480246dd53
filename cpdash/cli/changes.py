"""`cpdash changes`."""

import argparse
from pathlib import Path

from cpdash.answers.account import export
from cpdash.answers.account.study import study_of
from cpdash.cli import shared
from cpdash.terminal import claim_outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_assumptions(parser)
    shared.add_outputs(parser)("--fit", type=Path, metavar="OUT.csv", help="write the values and the fit")


def run(args: argparse.Namespace) -> None:
    write = claim_outputs(args.report, args.fit, source=args.file)
    series = shared.marked_stretch(args)
    with shared.progress_shown():
        study = study_of(series, shared.assumptions_from(args))
    if args.report:
        from cpdash.answers.account.report import as_html  # Plotly is slow to import

        write(args.report, as_html(study, Path(args.file).name))
    if args.fit:
        write(args.fit, export.fit_csv(study))
    shared.note(*series.notes)
    print(export.as_json(study) if args.json else export.as_text(study))
    shared.offer_known(series, args)
    shared.offer_readings(series)
