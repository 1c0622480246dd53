"""`cpdash course`."""

import argparse
from pathlib import Path

from cpdash.cli.shared import note
from cpdash.folders import prepare_folder, write_folder

OWNER = "course"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("directory", type=Path, metavar="DIR", help="a new or empty folder")


def run(args: argparse.Namespace) -> None:
    prepare_folder(args.directory, OWNER)  # before the work, which takes minutes
    from cpdash import site  # these are slow to import
    from cpdash.figures import FIGURES
    from cpdash.lessons.course import LESSONS

    write_folder(args.directory, OWNER, site.build(list(LESSONS.values()), FIGURES, note))
    note(f"Open {args.directory / 'index.html'}, or publish the whole folder.")
