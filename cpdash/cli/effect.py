"""`cpdash effect`."""

import argparse
from pathlib import Path

from cpcore.effects import placebos_of
from cpdash.answers.effect import export
from cpdash.answers.effect.comparison import compare
from cpdash.answers.typed_times import rows_between
from cpdash.cli import shared
from cpdash.reading.journal import for_shell
from cpdash.terminal import claim_outputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what to compare with its past")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("--start", metavar="TIME", help="the first time affected")
    add("--last", type=int, metavar="N", help="the last N observations")
    group.add_argument("--end", metavar="TIME", help="the last time affected (default: the last of all)")
    group.add_argument("--placebos", action="store_true", help="also run the test where nothing happened")
    shared.add_assumptions(parser, searches=False)
    add_output = shared.add_outputs(parser)
    add_output("--forecast", type=Path, metavar="OUT.csv", help="write the values and the forecast")


def run(args: argparse.Namespace) -> None:
    write = claim_outputs(args.report, args.forecast, source=args.file)
    latest = args.last is not None
    if latest and args.end is not None:
        raise ValueError("--end goes with --start; to end the series early, use --to.")
    if latest and args.last < 1:
        raise ValueError(f"--last must be 1 or more, not {args.last}.")
    series = shared.marked_stretch(args)
    if latest:
        start, stop = len(series) - args.last, len(series)
    else:
        start, stop = rows_between(
            series, args.start, args.end, (f"--start {args.start}", f"--end {args.end}")
        )
    found = compare(series, start, stop, shared.assumptions_from(args), latest)
    if args.placebos or args.report:
        with shared.progress_shown():
            placebos_of(found.effect)  # they are kept for whatever asks next
    if args.report:
        from cpdash.answers.effect.report import as_html  # Plotly is slow to import

        write(args.report, as_html(found, Path(args.file).name))
    if args.forecast:
        write(args.forecast, export.forecast_csv(found))
    shared.note(*series.notes)
    print((export.as_json if args.json else export.as_text)(found, args.placebos))
    if (row := found.basis.jump_row) is not None:
        shared.note(f"Use --start {for_shell(series.label(row))} to compare from the jump.")
    shared.offer_known(series.window(0, found.start), args)
    shared.offer_readings(series)
