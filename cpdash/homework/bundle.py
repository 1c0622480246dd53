"""All the files of one homework, for a folder or for one download."""

import io
import json
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cpcore import engine
from cpdash import folders
from cpdash.homework.key import key_csv, key_html, tally
from cpdash.homework.marking import answer
from cpdash.homework.series import checked_seed, draw_task
from cpdash.homework.sheet import sheet_html
from cpdash.homework.topics import chosen_topics

OWNER = "homework"
RECIPE_FILE = "key.json"
_READABLE_FILE = 0o100644 << 16  # as a zip file writes a file's permissions


@dataclass(frozen=True)
class Recipe:
    """With a student's name, this decides their series."""

    seed: str
    topics: tuple[str, ...]


@dataclass(frozen=True)
class Homework:
    files: folders.Files
    summary: str


def make_homework(students: Sequence[str], recipe: Recipe) -> Homework:
    # First, so that a run that is cut short leaves no series without its seed.
    files = {RECIPE_FILE: json.dumps(vars(recipe), indent=1).encode()}
    answers = []
    for done, student in enumerate(students):
        task = draw_task(student, recipe.seed, recipe.topics)
        files[f"students/{task.brief.data_file}"] = task.csv
        files[f"students/{task.brief.sheet_file}"] = sheet_html(task.brief).encode()
        with engine.stage(done / len(students), (done + 1) / len(students)):
            answers.append(answer(task))
    files["key.csv"] = key_csv(answers)
    files["key.html"] = key_html(answers, recipe.seed, recipe.topics).encode()
    return Homework(files, tally(answers, recipe.topics))


def earlier_recipe(folder: Path) -> Recipe | None:
    """That of the homework in `folder`, if it holds any."""
    file = folder / RECIPE_FILE
    if not file.is_file() and not any(folder.glob("students/*")):
        return None
    try:
        saved = json.loads(file.read_bytes())
        return Recipe(checked_seed(saved["seed"]), chosen_topics(saved["topics"]))
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(
            f"{file}, which holds this homework's seed, is missing or damaged. Name a new folder; to get the "
            "same series there, give the --seed and --topics that key.html lists."
        ) from None


def as_zip(homework: Homework) -> bytes:
    """It unpacks to the folder that the command writes, so the command can add a student to it."""
    stream, record = io.BytesIO(), folders.record(OWNER, homework.files)
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in {**homework.files, folders.RECORD: record}.items():
            entry = zipfile.ZipInfo(name)  # with a fixed date, so that the same homework is the same bytes
            entry.external_attr = _READABLE_FILE
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
