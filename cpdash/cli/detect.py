"""`cpdash detect`."""

import argparse
from dataclasses import replace
from pathlib import Path

from cpcore.laws import METHODS
from cpcore.models import MODELS, Sigma
from cpdash.answers.one_change import export
from cpdash.answers.one_change.run import analyse
from cpdash.answers.one_change.settings import Adjustments, Settings
from cpdash.cli import shared
from cpdash.reading import arguments
from cpdash.terminal import claim_outputs


def _sigma(text: str) -> Sigma:
    try:
        return "mad" if text == "mad" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a number or mad, not {text!r}") from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_arguments(parser, rates=False)
    add = parser.add_argument_group("the test").add_argument
    add("--model", choices=tuple(MODELS), default="mean", help="what may change (default: mean)")
    add("--alpha", type=float, default=0.05, help="the false-alarm rate (default: 0.05)")
    add("--min-segment", type=int, metavar="M", help="the fewest observations on either side")
    add("--mean", type=float, help="the known mean, for the variance model")
    add("--seed", type=int, default=0, help="for the simulations (default: 0)")
    add("--textbook", action="store_true", help="lead with the textbook test; the next three imply it")
    add("--sigma", type=_sigma, help="the known standard deviation, or mad")
    add("--phi", type=float, help="the known autocorrelation, for the ar1 model")
    add("--method", choices=METHODS, default="auto", help="how the threshold is found")
    add = parser.add_argument_group("adjusting the series").add_argument
    shared.add_range(add)
    add("--season", type=int, metavar="PERIOD", help="remove a pattern that repeats every PERIOD steps")
    add("--drop-outliers", action="store_true", help="leave out the values that the outlier check names")
    add("--even-steps", action="store_true", help="average over equal spans of time")
    add("--differences", action="store_true", help="test the differences between successive values")
    add_output = shared.add_outputs(parser)
    add_output("--profile", type=Path, metavar="OUT.csv", help="write the values, the fit and the profiles")


def run(args: argparse.Namespace) -> None:
    write = claim_outputs(args.report, args.profile, source=args.file)
    series = arguments.series_from(args)
    start, stop = shared.rows_chosen(series, args)
    adjustments = Adjustments(start, stop, args.season, (), args.even_steps, args.differences)
    robust = not args.textbook and (args.sigma, args.phi, args.method) == (None, None, "auto")
    settings = Settings(
        args.model,
        args.alpha,
        args.min_segment,
        robust,
        args.sigma,
        args.mean,
        args.phi,
        args.method,
        args.seed,
        adjustments,
    )
    analysis = analyse(series, settings)
    if args.drop_outliers and (outliers := analysis.finding("outliers")):
        dropped = tuple(analysis.rows[list(outliers.positions)].tolist())
        analysis = analyse(series, replace(settings, adjustments=replace(adjustments, dropped=dropped)))

    if args.report:
        from cpdash.answers.one_change.report import as_html  # Plotly is slow to import

        write(args.report, as_html(analysis, Path(args.file).name))
    if args.profile:
        write(args.profile, export.profile_csv(analysis))
    shared.note(*series.notes)
    print(export.as_json(analysis) if args.json else export.as_text(analysis))
    shared.offer_increments(analysis.series)
