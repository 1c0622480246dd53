"""A folder is written without the loss of anybody's work."""

import json

import pytest

from cpdash import folders
from cpdash.folders import RECORD, prepare_folder, write_folder

FIRST = {"key.csv": b"1", "students/a.csv": b"a", "students/b.csv": b"b"}
SECOND = {"key.csv": b"2", "students/a.csv": b"a", "students/c.csv": b"c"}


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file() and file.name != RECORD)
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def test_a_rerun_removes_its_stale_files_and_keeps_what_a_person_added(tmp_path):
    (tmp_path / ".DS_Store").write_bytes(b"")
    write_folder(tmp_path, "homework", FIRST)
    (tmp_path / "students/b-marked.pdf").write_bytes(b"7/10")
    assert write_folder(tmp_path, "homework", SECOND) == ["students/b.csv"]
    assert contents(tmp_path) == SECOND | {"students/b-marked.pdf": b"7/10", ".DS_Store": b""}


@pytest.mark.parametrize("name", ["key.csv", "students/b.csv", "students/c.csv"], ids=["own", "stale", "new"])
def test_nothing_is_written_if_a_persons_work_is_in_the_way(tmp_path, name):
    write_folder(tmp_path, "homework", FIRST)
    (tmp_path / name).write_bytes(b"marks")
    with pytest.raises(ValueError, match=f"{name.rpartition('/')[2]} is not as cpdash wrote it"):
        write_folder(tmp_path, "homework", SECOND)
    assert contents(tmp_path) == FIRST | {name: b"marks"}


def test_only_a_new_or_empty_folder_or_the_owners_is_accepted(tmp_path):
    write_folder(tmp_path / "new/course", "course", FIRST)
    prepare_folder(tmp_path / "new/course", "course")
    for taken in (tmp_path, tmp_path / "new/course"):
        with pytest.raises(ValueError, match="holds other work"):
            prepare_folder(taken, "homework")
    with pytest.raises(ValueError, match="is a file"):
        prepare_folder(tmp_path / "new/course/key.csv", "homework")
    assert contents(tmp_path / "new/course") == FIRST


def test_neither_a_link_nor_the_record_leads_outside_the_folder(tmp_path):
    folder, elsewhere = tmp_path / "homework", tmp_path / "elsewhere"
    write_folder(elsewhere, "other", {"a.csv": b"a"})
    prepare_folder(folder, "homework")
    (folder / "students").symlink_to(elsewhere)
    with pytest.raises(ValueError, match="leads outside"):
        write_folder(folder, "homework", FIRST)
    (folder / RECORD).write_bytes(folders.record("homework", {"../elsewhere/a.csv": b"a"}))
    with pytest.raises(ValueError, match="leads outside"):
        write_folder(folder, "homework", {})
    assert contents(elsewhere) == {"a.csv": b"a"}


def test_a_run_that_was_cut_short_can_be_repeated(tmp_path):
    write_folder(tmp_path, "homework", FIRST)
    (tmp_path / "key.csv").write_bytes(SECOND["key.csv"])
    write_folder(tmp_path, "homework", SECOND)
    assert contents(tmp_path) == SECOND
    assert json.loads((tmp_path / RECORD).read_bytes())["files"].keys() == SECOND.keys()
