"""What several commands have in common: flags, the stretch to analyse, and progress."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from cpcore.changes import Assumptions
from cpcore.engine import reporting
from cpdash import marks
from cpdash.answers.known.hints import hint
from cpdash.answers.phrases import EVENTS, RUNNING_TOTAL
from cpdash.answers.typed_times import rows_between
from cpdash.reading import Member, ReadError, arguments
from cpdash.reading.journal import for_shell
from cpdash.series import Series
from cpdash.terminal import show_status

Add = Callable[..., object]
FLAGS = {"drivers": "--driver", "controls": "--control", "holidays": "--holidays"}
STATUS_SECONDS = 1  # between updates, and before the first: quick work needs none


def season_length(text: str) -> float | bool:
    try:
        return False if text == "none" else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a number of steps or none, not {text!r}") from None


def add_range(add: Add) -> None:
    add("--from", dest="first", metavar="TIME", help="start here; write times as cpdash read prints them")
    add("--to", metavar="TIME", help="end here")


def add_assumptions(parser: argparse.ArgumentParser, *, searches: bool = True) -> None:
    """The reader's flags, and the model's. `searches` is for a command that looks for changes."""
    arguments.add_arguments(parser)
    arguments.add_knowledge(parser)
    parser.add_argument(
        "--marks", type=Path, metavar="FILE", help="a CSV of known changes, holidays and stretches to ignore"
    )
    add = parser.add_argument_group("assumptions (worked out unless given)").add_argument
    add("--daily-totals", action="store_true", help="short for --per day --combine sum")
    add("--season", type=season_length, metavar="PERIOD", help="the season's length in steps, or none")
    add("--trend", action=argparse.BooleanOptionalAction, help="whether there is a slope")
    add("--log", action=argparse.BooleanOptionalAction, help="whether changes are in proportion")
    add("--keep-outliers", action="store_true", help="set no value aside")
    add("--independent", action="store_true", help="allow no drift, and no memory in the noise")
    add("--alpha", type=float, default=0.05, help="the false-alarm rate (default: 0.05)")
    parser.set_defaults(min_size=0.0, seed=0)
    if searches:
        add("--min-size", type=float, default=0.0, metavar="SIZE", help="leave out smaller changes")
        add("--seed", type=int, default=0, help="for the simulations (default: 0)")
    add_range(add)


def add_outputs(parser: argparse.ArgumentParser) -> Add:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result as JSON")
    add("--report", type=Path, metavar="OUT.html", help="write a self-contained report")
    return add


def assumptions_from(args: argparse.Namespace) -> Assumptions:
    return Assumptions(
        alpha=args.alpha,
        season=args.season,
        trend=args.trend,
        log=args.log,
        outliers=not args.keep_outliers,
        memory=not args.independent,
        min_size=args.min_size,
        rng=args.seed,
    )


def with_totals(args: argparse.Namespace) -> argparse.Namespace:
    """The flags, with --daily-totals spelled out."""
    if not getattr(args, "daily_totals", False):
        return args
    if args.per or args.combine:
        raise ValueError("--daily-totals is short for --per day --combine sum; give one or the other.")
    return argparse.Namespace(**vars(args) | {"per": "day", "combine": "sum"})


def rows_chosen(series: Series, args: argparse.Namespace) -> tuple[int, int | None]:
    """By --from and --to."""
    start, stop = rows_between(series, args.first, args.to, (f"--from {args.first}", f"--to {args.to}"))
    if start >= stop:
        span = f"{series.label(0)} to {series.label(len(series) - 1)}"
        raise ValueError(f"--from and --to leave no observations; the series runs from {span}.")
    return start, None if args.to is None else stop


def stretch(series: Series, args: argparse.Namespace) -> Series:
    start, stop = rows_chosen(series, args)
    return series.window(start, stop or len(series))


def stretch_of_member(member: Member, args: argparse.Namespace) -> Member:
    """One series of several, which fails by itself if the stretch leaves nothing of it."""
    try:
        return replace(member, series=member.series and stretch(member.series, args))
    except ValueError as error:
        return replace(member, series=None, error=ReadError(str(error)))


def marks_from(args: argparse.Namespace) -> list[marks.Entry]:
    if args.marks is None:
        return []
    entries = marks.load(args.marks)
    for output in (getattr(args, name, None) for name in ("report", "fit", "forecast")):
        if output and output.exists() and output.samefile(args.marks):
            raise ValueError(f"{output} is the marks file itself; choose another name for the output.")
    return entries


def marked_stretch(args: argparse.Namespace) -> Series:
    """The series that the flags ask for, with its marks."""
    entries = marks_from(args)
    return stretch(marks.with_marks(arguments.series_from(args), entries), args)


def note(*texts: str) -> None:
    for text in texts:
        print(text, file=sys.stderr)


def offer_increments(series: Series) -> None:
    if series.looks_like_running_total:
        note(f"{RUNNING_TOTAL} Use --increments to analyse those.")


def offer_known(series: Series, args: argparse.Namespace) -> None:
    """Looking up every country's holidays takes a second, which a program that asks for JSON is spared."""
    if found := hint(series, with_country=not args.json):
        note(f"{found.text} Use {FLAGS[found.option]} {for_shell(found.value)} to allow for that.")


def offer_readings(series: Series) -> None:
    offer_increments(series)
    if series.looks_like_events and not series.looks_like_running_total:  # totals don't add up
        note(f"{EVENTS} Use --daily-totals to analyse those.")


@contextmanager
def progress_shown() -> Iterator[None]:
    """On a terminal, one line says how far the work inside has got."""
    due = time.monotonic() + STATUS_SECONDS

    def show(fraction: float) -> None:
        nonlocal due
        if time.monotonic() > due:
            show_status(f"Working: {fraction:.0%}")
            due = time.monotonic() + STATUS_SECONDS

    try:
        with reporting(show):
            yield
    finally:
        show_status("")
