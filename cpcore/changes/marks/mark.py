"""A mark, as a caller gives it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, get_args

MarkKind = Literal["change", "ignore", "holiday", "no change"]
MARK_KINDS: tuple[MarkKind, ...] = get_args(MarkKind)


@dataclass(frozen=True)
class Mark:
    """What a person knows of one time, or of the times from `start` to `end`.

    Parameters
    ----------
    kind : "change" if the level is known to have changed, "ignore" for values to leave out, "holiday" for
        one of your own recurring days, and "no change" if none is to be reported there.
    start, end : the first and the last time affected. With no times, they are labels of a pandas index, or
        0-based positions. A change that has an `end` lasted only until then.
    label : what to call it.
    """

    kind: MarkKind
    start: Any
    end: Any = None
    label: str = ""

    def __post_init__(self) -> None:
        if self.kind not in MARK_KINDS:
            kinds = ", ".join(f'"{kind}"' for kind in MARK_KINDS)
            raise ValueError(f"A mark's kind must be one of {kinds}, not {self.kind!r}.")
        if self.start is None:
            raise ValueError("A mark needs a start; give the first time that it affects.")
        if not isinstance(self.label, str):
            raise ValueError(f"A mark's label must be text, not {self.label!r}.")


def described(mark: Mark) -> str:
    """Such as: “Outage” (ignore, 2024-05-02 to 2024-05-04)."""
    until = "" if mark.end is None else f" to {mark.end}"
    return f"{f'“{mark.label}” ' * bool(mark.label)}({mark.kind}, {mark.start}{until})"


def as_marks(given: object) -> tuple[Mark, ...]:
    if given is None:
        return ()
    marks = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not all(isinstance(mark, Mark) for mark in marks):
        raise ValueError("marks must be a sequence of cpcore.Mark; cpdash.read_marks reads them from a file.")
    return marks
