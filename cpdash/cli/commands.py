"""The commands. Each question has a module, with `add_arguments` and `run`."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

import cpcore
from cpdash.cli import changes, check, course, detect, effect, homework, scan
from cpdash.cli.shared import note, with_totals
from cpdash.reading import arguments
from cpdash.terminal import claim_outputs, safe_streams

_QUESTIONS = {
    "changes": (changes, "say what happened in a series"),
    "effect": (effect, "compare the values from a known date, or the latest, with what was expected"),
    "scan": (scan, "say which of a file's series changed"),
    "check": (check, "exit 1 if a metric has changed, and that is not yet accepted: for CI and cron"),
    "detect": (detect, "test a series for one change"),
    "course": (course, "write the course as plain files, which need no server"),
    "homework": (homework, "write a series and a sheet for each student, and a key"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"cpdash: {' '.join(message.split())}\n")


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

    for name, (module, summary) in _QUESTIONS.items():
        question = commands.add_parser(name, help=summary, allow_abbrev=False)
        question.set_defaults(run=module.run)
        module.add_arguments(question)

    figures = commands.add_parser("figures", help="write the chapter's twelve figures and their numbers")
    figures.set_defaults(run=_figures)
    figures.add_argument("directory", type=Path, metavar="DIR")
    return parser


def _read(args: argparse.Namespace) -> None:
    claim_outputs(source=args.file)
    series = arguments.series_from(args)
    note(*series.notes)
    arguments.write_csv(series, sys.stdout)


def _figures(args: argparse.Namespace) -> None:
    from cpdash.figures.export import write_all

    write_all(args.directory, note)


def run(words: Sequence[str]) -> None:
    with safe_streams():
        parser = _parser()
        args = parser.parse_args(words)
        try:
            args.run(with_totals(args))
        except OSError as error:
            parser.error(f"Can't write {error.filename}: {error.strerror}.")
        except ValueError as error:
            parser.error(str(error))
