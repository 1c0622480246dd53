"""The `cpdash` command."""

import argparse
import re
import sys
import time
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

import cpcore
from cpcore.changes import Assumptions
from cpcore.engine import Progress, reporting
from cpcore.laws import METHODS
from cpcore.models import MODELS, Sigma
from cpdash.answers.account import export as account_export
from cpdash.answers.account.study import study_of
from cpdash.answers.one_change import export
from cpdash.answers.one_change.run import analyse
from cpdash.answers.one_change.settings import Adjustments, Settings
from cpdash.launch import launch
from cpdash.reading import arguments
from cpdash.series import Series
from cpdash.terminal import claim_outputs, safe_streams

LONG = 100_000  # observations, beyond which progress is shown


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"cpdash: {' '.join(message.split())}\n")


def _sigma(text: str) -> Sigma:
    try:
        return "mad" if text == "mad" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a number or mad, not {text!r}") from None


def _period(text: str) -> float | bool:
    try:
        return False if text == "none" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a number of steps or none, not {text!r}") from None


def _add_range(add: Callable[..., object]) -> None:
    add("--from", dest="first", metavar="TIME", help="start here; write times as cpdash read prints them")
    add("--to", dest="last", metavar="TIME", help="end here")


def _add_changes(changes: argparse.ArgumentParser) -> None:
    changes.set_defaults(run=_changes)
    arguments.add_arguments(changes)
    add = changes.add_argument_group("assumptions (worked out unless given)").add_argument
    add("--season", type=_period, metavar="PERIOD", help="the season's length in steps, or none")
    add("--trend", action=argparse.BooleanOptionalAction, help="whether there is a slope")
    add("--log", action=argparse.BooleanOptionalAction, help="whether changes are in proportion")
    add("--keep-outliers", action="store_true", help="set no value aside")
    add("--independent", action="store_true", help="allow no drift, and no memory in the noise")
    add("--min-size", type=float, default=0.0, metavar="SIZE", help="leave out smaller changes")
    add("--alpha", type=float, default=0.05, help="the false-alarm rate (default: 0.05)")
    add("--seed", type=int, default=0, help="for the simulations (default: 0)")
    _add_range(add)
    add = changes.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the account as JSON")
    add("--report", type=Path, metavar="OUT.html", help="write a self-contained report")
    add("--fit", type=Path, metavar="OUT.csv", help="write the values and the fit")


def _parser() -> _Parser:
    parser = _Parser(
        prog="cpdash",
        description="Find what changed in a series. With no command, start the dashboard; "
        "options such as --server.port 8600 go to Streamlit.",
    )
    parser.add_argument("--version", action="version", version=f"cpdash {cpcore.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    read = commands.add_parser("read", help="print the series as understood, as CSV", allow_abbrev=False)
    read.set_defaults(run=_read)
    arguments.add_arguments(read)

    _add_changes(commands.add_parser("changes", help="say what happened in a series", allow_abbrev=False))

    detect = commands.add_parser("detect", help="test a series for one change", allow_abbrev=False)
    detect.set_defaults(run=_detect)
    arguments.add_arguments(detect, rates=False)
    add = detect.add_argument_group("the test").add_argument
    add("--model", choices=tuple(MODELS), default="mean", help="what may change (default: mean)")
    add("--alpha", type=float, default=0.05, help="the false-alarm rate (default: 0.05)")
    add("--min-segment", type=int, metavar="M", help="the fewest observations on either side")
    add("--mean", type=float, help="the known mean, for the variance model")
    add("--seed", type=int, default=0, help="for the simulations (default: 0)")
    add("--textbook", action="store_true", help="lead with the textbook test; the next three imply it")
    add("--sigma", type=_sigma, help="the known standard deviation, or mad")
    add("--phi", type=float, help="the known autocorrelation, for the ar1 model")
    add("--method", choices=METHODS, default="auto", help="how the threshold is found")
    add = detect.add_argument_group("adjusting the series").add_argument
    _add_range(add)
    add("--season", type=int, metavar="PERIOD", help="remove a pattern that repeats every PERIOD steps")
    add("--drop-outliers", action="store_true", help="leave out the values that the outlier check names")
    add("--even-steps", action="store_true", help="average over equal spans of time")
    add("--differences", action="store_true", help="test the differences between successive values")
    add = detect.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result as JSON")
    add("--report", type=Path, metavar="OUT.html", help="write a self-contained report")
    add("--profile", type=Path, metavar="OUT.csv", help="write the values, the fit and the profiles")

    figures = commands.add_parser("figures", help="write the chapter's twelve figures and their numbers")
    figures.set_defaults(run=_figures)
    figures.add_argument("directory", type=Path, metavar="DIR")
    return parser


def _note(text: str) -> None:
    print(text, file=sys.stderr)


def _read(args: argparse.Namespace) -> None:
    claim_outputs(source=args.file)
    series = arguments.series_from(args)
    for note in series.notes:
        _note(note)
    arguments.write_csv(series, sys.stdout)


def _position(series: Series, flag: str, text: str) -> int:
    """The first row from a time, or the row after the last up to it. 1983 covers all of 1983."""
    find, text = bisect_left if flag == "--from" else bisect_right, text.replace("T", " ")
    dated = series.times.dtype.kind == "M"
    shape = re.sub(r"\d", "0", text)
    if (
        dated
        and len(text) > 1
        and re.sub(r"\d", "0", series.label(0)).startswith(shape)
        and (len(text) > 3 or not series.dated)
    ):
        return find(range(len(series)), text, key=lambda row: series.label(row)[: len(text)])
    if not dated and re.fullmatch(r"-?\d*\.?\d+(e[+-]?\d+)?", text):
        return find(series.times, float(text))
    raise ValueError(f"{flag} {text} is not a time like this series' own; write it as in {series.label(0)}.")


def _stretch(args: argparse.Namespace) -> tuple[Series, int, int | None]:
    """The series, and the rows that --from and --to choose."""
    series = arguments.series_from(args)
    start = 0 if args.first is None else _position(series, "--from", args.first)
    stop = None if args.last is None else _position(series, "--to", args.last)
    if start >= (len(series) if stop is None else stop):
        span = f"{series.label(0)} to {series.label(len(series) - 1)}"
        raise ValueError(f"--from and --to leave no observations; the series runs from {span}.")
    return series, start, stop


def _progress() -> Progress:
    """A note each second, once the work has taken that long."""
    due = time.monotonic() + 1

    def show(fraction: float) -> None:
        nonlocal due
        if time.monotonic() > due:
            _note(f"Working: {fraction:.0%}")
            due = time.monotonic() + 1

    return show


def _changes(args: argparse.Namespace) -> None:
    write = claim_outputs(args.report, args.fit, source=args.file)
    series, start, stop = _stretch(args)
    assumptions = Assumptions(
        alpha=args.alpha,
        season=args.season,
        trend=args.trend,
        log=args.log,
        outliers=not args.keep_outliers,
        memory=not args.independent,
        min_size=args.min_size,
        rng=args.seed,
    )
    with reporting(_progress() if len(series) > LONG else None):
        study = study_of(series.window(start, stop or len(series)), assumptions)
    if args.report:
        from cpdash.answers.account.report import as_html  # Plotly is slow to import

        write(args.report, as_html(study, Path(args.file).name))
    if args.fit:
        write(args.fit, account_export.fit_csv(study))
    for note in series.notes:
        _note(note)
    print(account_export.as_json(study) if args.json else account_export.as_text(study))


def _detect(args: argparse.Namespace) -> None:
    write = claim_outputs(args.report, args.profile, source=args.file)
    series, start, stop = _stretch(args)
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
    for note in series.notes:
        _note(note)
    print(export.as_json(analysis) if args.json else export.as_text(analysis))


def _figures(args: argparse.Namespace) -> None:
    from cpdash.figures.export import write_all

    write_all(args.directory, _note)


def main(argv: Sequence[str] | None = None) -> None:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        launch(words)
        return
    with safe_streams():
        parser = _parser()
        args = parser.parse_args(words)
        try:
            args.run(args)
        except BrokenPipeError:  # the reader, such as `head`, has had enough
            pass
        except OSError as error:
            parser.error(f"Can't write {error.filename}: {error.strerror}.")
        except ValueError as error:
            parser.error(str(error))
