"""`cpdash homework`."""

import argparse
import re
from pathlib import Path

from cpdash import folders
from cpdash.cli import shared
from cpdash.formatting import count, listing
from cpdash.homework.roster import LARGEST_FILE, Roster, numbered, read_roster
from cpdash.homework.series import checked_seed, new_seed, seed_warnings
from cpdash.homework.topics import TOPICS, chosen_topics


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("directory", type=Path, metavar="DIR", help="a new or empty folder, or this homework's own")
    add("--students", required=True, metavar="N|ROSTER.csv", help="how many, or a file of their names")
    add("--topics", metavar="A,B", help=f"some of {','.join(TOPICS)} (default: DIR's own, or else all)")
    add(
        "--seed", metavar="S", help="a secret that decides the series (default: DIR's own, or else a new one)"
    )
    add(
        "--column",
        action="append",
        default=[],
        metavar="HEADING",
        help="the roster's column of names, if its heading is unusual; repeat it to join several",
    )


def _roster(students: str, columns: list[str]) -> Roster:
    if re.fullmatch(r"[-+]?\d{1,9}", students):
        if columns:
            raise ValueError("--column is for a roster, and --students is a number.")
        return numbered(int(students))
    try:
        with Path(students).open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise ValueError(
            f"--students takes a whole number or a roster, and can't read {students}: {error.strerror}."
        ) from None
    return read_roster(data, columns)


def run(args: argparse.Namespace) -> None:
    from cpdash.homework import bundle  # Plotly is slow to import

    folder, roster = args.directory, _roster(args.students, args.column)
    seed = None if args.seed is None else checked_seed(args.seed)
    topics = None if args.topics is None else chosen_topics(args.topics.split(","))
    folders.prepare_folder(folder, bundle.OWNER)
    earlier = bundle.earlier_recipe(folder)
    default = earlier or bundle.Recipe(new_seed(), tuple(TOPICS))
    recipe = bundle.Recipe(seed or default.seed, topics or default.topics)
    if earlier and recipe != earlier:
        raise ValueError(
            f"{folder} holds homework with another seed or other topics, which may have been handed out. "
            "Leave out --seed and --topics to update it, or name a new folder."
        )
    with shared.progress_shown():
        homework = bundle.make_homework(roster.students, recipe)
    removed = folders.write_folder(folder, bundle.OWNER, homework.files)

    shared.note(*roster.notes, *seed_warnings(recipe.seed))
    if removed:
        shared.note(f"Removed the files of students who are no longer listed: {listing(removed)}.")
    print(f"Wrote homework for {count(len(roster.students), 'student')}. {homework.summary}")
    print(
        f"Hand out the files in {folder / 'students'}, and keep the rest. Your key is {folder / 'key.html'}."
    )
    print(f"The seed is {recipe.seed}. Keep it secret, since the key can be made from it.")
