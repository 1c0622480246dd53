"""`cpdash check`."""

import argparse
import math
from dataclasses import replace
from pathlib import Path

from cpcore.monitor import HORIZON, Concern
from cpdash.answers.check import export, words
from cpdash.answers.check.run import Metric, Rules, check, metric_of
from cpdash.cli import shared
from cpdash.reading import Member, ReadError, arguments
from cpdash.reading.journal import listing, quote
from cpdash.terminal import claim_outputs


def _least_size(text: str) -> Concern:
    try:
        size = float(text.removesuffix("%"))
    except ValueError:
        size = math.nan
    if not 0 <= size < math.inf:
        raise argparse.ArgumentTypeError(f"give a size such as 5% or 0.2, not {text!r}")
    return Concern(min_share=size / 100) if text.endswith("%") else Concern(min_size=size)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Exit 0 if all is well, 1 if a metric has changed and that is not yet accepted, and 2 if it could not "
        "tell. Each finding is one line on standard output."
    )
    add = parser.add_argument_group("what matters").add_argument
    add("--worse", choices=("up", "down"), help="report only changes in this direction")
    add("--min-size", type=_least_size, default=Concern(), metavar="SIZE", help="such as 5%%, or 0.2 units")
    add("--marks", type=Path, metavar="FILE", help="the changes that are accepted, and the values to ignore")
    add("--accept", action="store_true", help="add the findings to the marks file")
    add("--by", metavar="COLUMN", help="the column that names each row's metric")
    add("--skip", action="append", default=[], metavar="METRIC", help="leave this one out (repeatable)")
    add("--allow-short", action="store_true", help="let a metric pass that has too few values so far")
    arguments.add_arguments(parser)
    arguments.add_knowledge(parser)

    add = parser.add_argument_group("assumptions (worked out unless given)").add_argument
    add("--season", type=shared._period, metavar="PERIOD", help="the season's length in steps, or none")
    add("--trend", action=argparse.BooleanOptionalAction, help="whether gradual movement is usual")
    add("--log", action=argparse.BooleanOptionalAction, help="whether changes are in proportion")
    alpha = f"the chance of any false alarm in {HORIZON} looks (default: {Rules.alpha})"
    add("--alpha", type=float, default=Rules.alpha, help=alpha)
    shared.add_range(add)
    shared.add_outputs(parser)


def _members(args: argparse.Namespace) -> list[Member]:
    members = arguments.members_from(args)
    names = [member.name for member in members]
    if unknown := [name for name in args.skip if name not in names]:
        raise ValueError(f"--skip {quote(unknown[0])} names no metric; the file has {listing(names, 12)}.")
    if not (kept := [member for member in members if member.name not in args.skip]):
        raise ValueError("No metric is left to check.")
    return kept


def _metric(member: Member, args: argparse.Namespace) -> Metric:
    try:
        return metric_of(replace(member, series=member.series and shared.stretch(member.series, args)))
    except ValueError as error:
        return metric_of(replace(member, series=None, error=ReadError(str(error))))


def run(args: argparse.Namespace) -> None:
    write = claim_outputs(args.report, source=args.file)
    concern = replace(args.min_size, worse=args.worse)
    rules = Rules(concern, args.alpha, args.season, args.trend, args.log, args.allow_short)
    metrics = [_metric(member, args) for member in _members(args)]
    checked, accepted = check(metrics, rules), []
    if args.report:
        from cpdash.answers.check.report import as_html  # Plotly is slow to import

        write(args.report, as_html(checked, accepted, Path(args.file).name))
    if args.json:
        print(export.as_json(checked, accepted))
    else:
        for metric in checked.changed:
            print(*words.lines(metric), sep="\n")
    shared.note(*words.notes(checked), *words.problems(checked), words.verdict(checked))
    if checked.status:
        raise SystemExit(checked.status.value)
