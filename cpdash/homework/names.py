"""What a student's name decides: who is the same student, and what their files are called."""

import hashlib
import re
import unicodedata

LONGEST_STEM = 50  # characters, which at four bytes each fit any disk's limit
_DIGEST_LENGTH = 8
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d")


def identity(name: str) -> str:
    """The same for spellings that differ only in case, spacing, or how accents and apostrophes are typed."""
    folded = unicodedata.normalize("NFKC", name).casefold().replace("’", "'")
    return " ".join(unicodedata.normalize("NFKC", folded).split())


def file_stem(name: str) -> str:
    """Letters, digits and hyphens. Where that loses something, a digest keeps two names' files apart.

    It depends on no other name, so a student added later renames nobody's files.
    """
    whole = identity(name)
    words = "".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in whole).split()
    stem = "-".join(words)[:LONGEST_STEM]
    if stem and stem.replace("-", " ") == whole and not _WINDOWS_DEVICE.fullmatch(stem):
        return stem
    return f"{stem or 'student'}_{hashlib.sha256(whole.encode()).hexdigest()[:_DIGEST_LENGTH]}"
