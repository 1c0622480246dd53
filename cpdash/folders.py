"""Writes a folder of files without overwriting anybody's work.

A folder is ours if it holds a record that names its owner, such as "homework". A file in it is ours only
while it is as the record says, since people add to a folder and edit what is in it.
"""

import hashlib
import json
import secrets
from collections.abc import Mapping
from pathlib import Path

RECORD = ".cpdash.json"
_LEFT_BY_FILE_MANAGERS = {".DS_Store", "Thumbs.db", "desktop.ini"}

Files = Mapping[str, bytes]
"""Contents, by their paths inside the folder, with / between the parts."""


def prepare_folder(path: Path, owner: str) -> None:
    """Claim a new or empty folder for `owner`, or accept one that it has claimed. It deletes nothing."""
    if path.exists() and not path.is_dir():
        raise ValueError(f"{path} is a file. Name a new or empty folder.")
    if _recorded(path, owner) is not None:
        return
    path.mkdir(parents=True, exist_ok=True)
    if others := sorted({entry.name for entry in path.iterdir()} - _LEFT_BY_FILE_MANAGERS):
        raise ValueError(
            f"{path} holds other work, such as {others[-1]}, that cpdash {owner} did not write. "
            "Name a new or empty folder."
        )
    _replace(path / RECORD, record(owner, {}))


def write_folder(path: Path, owner: str, files: Files) -> list[str]:
    """Write `files`, and remove those of the last run that are not among them. Returns the removed ones.

    Other files are left alone. If an edited or foreign file is in the way, nothing at all is written.
    """
    prepare_folder(path, owner)
    recorded = _recorded(path, owner) or {}
    stale = [name for name in recorded if name not in files and (path / name).exists()]
    for name in (*files, *stale):
        _refuse_loss(path, name, {recorded.get(name), _digest(files[name]) if name in files else None})
    for name in stale:
        (path / name).unlink()
    # The record goes last: until then it vouches for the old files, and a rerun vouches for the new.
    for name, content in {**files, RECORD: record(owner, files)}.items():
        _replace(path / name, content)
    return stale


def record(owner: str, files: Files) -> bytes:
    """The contents of `RECORD` for a folder of these files."""
    digests = {name: _digest(content) for name, content in files.items()}
    return json.dumps({"owner": owner, "files": digests}, indent=1).encode()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _recorded(path: Path, owner: str) -> dict[str, str] | None:
    """Each file's digest, or None if the folder is not `owner`'s."""
    try:
        found = json.loads((path / RECORD).read_bytes())
        return dict(found["files"]) if found["owner"] == owner else None
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None


def _refuse_loss(folder: Path, name: str, own_digests: set[str | None]) -> None:
    file = folder / name
    if not file.resolve().is_relative_to(folder.resolve()):
        raise ValueError(f"{file} leads outside {folder}, so nothing was written. Name a new folder.")
    in_the_way = next((each for each in file.parents if each.is_file()), None)
    if file.exists() and not (file.is_file() and _digest(file.read_bytes()) in own_digests):
        in_the_way = file
    if in_the_way:
        raise ValueError(
            f"{in_the_way} is not as cpdash wrote it, and may hold your work, so nothing was written. "
            "Rename it or move it, and run this again."
        )


def _replace(file: Path, content: bytes) -> None:
    """By way of a draft, since a file that was cut short would pass for an edited one."""
    draft = file.with_name(f".cpdash-{secrets.token_hex(8)}.tmp")
    file.parent.mkdir(parents=True, exist_ok=True)
    try:
        draft.write_bytes(content)
        draft.replace(file)
    except OSError as error:
        error.filename = str(file)
        raise
    finally:
        draft.unlink(missing_ok=True)
