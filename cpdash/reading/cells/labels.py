"""Labels that look the same on a screen are the same label."""

import pyarrow as pa
import pyarrow.compute as pc

from cpdash.reading.cells.shapes import Cells
from cpdash.reading.journal import plain

_UNUSUAL = "[^ -~]|  "
"""A quick sieve: printable ASCII with single spaces can be written in only one way."""
_SPACES = r"[\s\p{Z}]+"
_INVISIBLE = r"[\x{ad}\x{200b}\x{200e}\x{200f}\x{202a}-\x{202e}\x{2060}\x{feff}]"
"""The soft hyphen, spaces of no width, and marks of direction."""


def one_spelling(cells: Cells) -> Cells:
    """Labels that differ only in their spaces, or in how an accent is encoded, all written alike."""
    spellings = pc.unique(cells)
    if not pc.any(pc.match_substring_regex(spellings, _UNUSUAL)).as_py():
        return cells
    looks = _looks(spellings)
    if len(pc.unique(looks)) == len(spellings):
        return cells
    first_alike = _evenly_spaced(spellings).take(pc.index_in(looks, looks))
    return first_alike.take(pc.index_in(cells, spellings))


def spellings_of(label: str, cells: Cells) -> Cells:
    """The cells that a person could mean by `label`: in any case and spacing, or as a message shows it."""
    spellings = pc.unique(cells)
    wanted = _looks(pa.array([label.encode(errors="replace").decode()]))[0].as_py()
    pairs = zip(spellings.to_pylist(), _looks(spellings).to_pylist(), strict=True)
    shown = plain(label).lower()
    alike = [text for text, look in pairs if look.lower() == wanted.lower() or plain(text).lower() == shown]
    return pa.array(alike, pa.string())


def _evenly_spaced(cells: Cells) -> Cells:
    visible = pc.replace_substring_regex(cells, _INVISIBLE, "")
    return pc.utf8_trim_whitespace(pc.replace_substring_regex(visible, _SPACES, " "))


def _looks(cells: Cells) -> Cells:
    return pc.utf8_normalize(_evenly_spaced(cells), "NFD")
