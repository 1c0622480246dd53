"""Whether a series stops short of its file. Only the journal knows where the rows without a value were."""

import re

from cpdash.reading import Journal


def newest_missing(journal: Journal) -> int:
    """How many rows after the last observation have no usable value. 0 if the rows are in no order."""
    used = re.search(r"(\d+) to (\d+)$", journal.facts.get("Rows used", ""))
    if not used or any(note.startswith("The rows were out of time order") for note in journal.notes):
        return 0
    backwards = any(note.startswith("The file is newest first") for note in journal.notes)
    return sum(
        int((lines < int(used[1]) if backwards else lines > int(used[2])).sum())
        for reason, lines in journal.skipped
        if re.match(r"(with no|with the missing-|where the) ?value", reason)
    )
