"""`cpdash check`."""

import argparse
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from cpcore.monitor import HORIZON, Concern
from cpdash import marks
from cpdash.answers.check import export, words
from cpdash.answers.check.accept import Accepted, accept
from cpdash.answers.check.pooling import pooled
from cpdash.answers.check.run import Check, Rules, check
from cpdash.cli import shared
from cpdash.reading import Member, arguments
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
        "Exit 0 if all is well, 1 if a metric has changed and that is not yet accepted, and 2 if it could "
        "not tell. Each finding is one line on standard output."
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
    add("--season", type=shared.season_length, metavar="PERIOD", help="the season's length in steps, or none")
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
    if set(names) <= set(args.skip):
        raise ValueError("No metric is left to check.")
    return [replace(member, series=member.series and pooled(member.series)) for member in members]


def _check(members: list[Member], args: argparse.Namespace, entries: Sequence[marks.Entry]) -> Check:
    concern = replace(args.min_size, worse=args.worse)
    rules = Rules(concern, args.alpha, args.season, args.trend, args.log, args.allow_short)
    wanted = [member for member in marks.with_marks_for_all(members, entries) if member.name not in args.skip]
    return check([shared.stretch_of_member(member, args) for member in wanted], rules)


def _accept(members: list[Member], args: argparse.Namespace, write: Callable[[Path, str], None]) -> Accepted:
    is_new = not args.marks.exists()
    accepted = accept(partial(_check, members, args), [] if is_new else shared.marks_from(args))
    if accepted.entries or is_new:
        own = args.marks.read_bytes() if args.marks.exists() else b""  # it may have been edited meanwhile
        write(args.marks, marks.appended(own, accepted.entries))
    return accepted


def run(args: argparse.Namespace) -> None:
    if args.accept and args.marks is None:
        raise ValueError("--accept adds the findings to a marks file; name one with --marks.")
    if not 0 < args.alpha < 1:
        raise ValueError(f"--alpha must be between 0 and 1, not {args.alpha:g}.")
    write = claim_outputs(args.report, args.marks if args.accept else None, source=args.file)
    members = _members(args)
    if args.accept:
        _, accepted, checked = _accept(members, args, write)
    else:
        accepted, checked = [], _check(members, args, shared.marks_from(args))
    if args.report:
        from cpdash.answers.check.report import as_html  # Plotly is slow to import

        write(args.report, as_html(checked, accepted, Path(args.file).name))
    for line in [export.as_json(checked, accepted)] if args.json else words.all_lines(checked, accepted):
        print(line)
    shared.note(*words.notes(checked), *words.problems(checked), words.verdict(checked))
    if checked.status:
        raise SystemExit(checked.status.value)
