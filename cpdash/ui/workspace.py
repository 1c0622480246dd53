"""The one owner of what the analyse page remembers about a visitor's data.

To remember something, declare a `Slot` beside the code that uses it. `follow` forgets it when its lifetime
ends, and needs to be told nothing about it.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import count
from typing import Any, Generic, TypeVar

import streamlit as st

from cpdash.ui import controls

T = TypeVar("T")

_SESSION_KEY = "workspace"
# The link's keys that say what is shown. All its others are settings, made for one file.
CHOICES = frozenset({"example", "view"})


class Lifetime(Enum):
    VISIT = auto()
    """For the picker's own stock: a file is still under Upload after a look at an example."""
    FILE = auto()
    """Until another upload, paste or example is in view."""
    SERIES = auto()
    """Until then, or until the same file is read another way, as for another column."""


@dataclass
class _Workspace:
    subjects: dict[Lifetime, object] = field(default_factory=dict)
    """The file and the series that the slots now belong to."""
    keys: dict[Lifetime, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))
    """The session key of each slot in use, by the slot's name."""
    serials: Iterator[int] = field(default_factory=count)


def _workspace() -> _Workspace:
    workspace: _Workspace = st.session_state.setdefault(_SESSION_KEY, _Workspace())
    return workspace


@dataclass(frozen=True)
class Slot(Generic[T]):
    """A value, or the state of a control. Slots with the same name and lifetime are the same slot."""

    name: str
    default: T
    lifetime: Lifetime

    @property
    def key(self) -> str:
        """The key for its widget, which is a new one after each `set` or `clear`.

        The browser then takes the widget for a new one too. Under its old key a chart would keep its drag,
        and a control in a closed popover would go on sending its old value.
        """
        keys = _workspace().keys[self.lifetime]
        if self.name not in keys:
            keys[self.name] = _unused_key(self.name)
        return keys[self.name]

    def get(self) -> T:
        value: T = st.session_state.get(self.key, self.default)
        return value

    def set(self, value: T) -> None:
        # The old value goes last, since Streamlit may stop a run at any touch of the session.
        old_key, new_key = self.key, _unused_key(self.name)
        st.session_state[new_key] = value
        _workspace().keys[self.lifetime][self.name] = new_key
        st.session_state.pop(old_key, None)

    def clear(self) -> None:
        _forget(self.lifetime, self.name)

    def control(self) -> dict[str, Any]:
        """The arguments that make a widget show this slot, and keep its value while it is out of sight."""
        st.session_state.setdefault(self.key, self.default)
        return {"key": self.key, "persist_state": "session"}


def follow(file: object, series: object) -> None:
    """Forget all that belonged to another file or series. Call it before any setting is drawn."""
    workspace = _workspace()
    subjects = {Lifetime.FILE: file, Lifetime.SERIES: (file, series)}
    # A visit's first file replaces none, so its link's settings stand.
    previous = workspace.subjects or subjects
    ended = [lifetime for lifetime, subject in subjects.items() if subject != previous[lifetime]]
    for lifetime in ended:
        end(lifetime)
    if Lifetime.FILE in ended:
        controls.expire(keep=CHOICES)
    workspace.subjects = subjects


def end(lifetime: Lifetime) -> None:
    """Forget every slot that has this lifetime."""
    for name in list(_workspace().keys[lifetime]):
        _forget(lifetime, name)


def _unused_key(name: str) -> str:
    return f"{name}_{next(_workspace().serials)}"


def _forget(lifetime: Lifetime, name: str) -> None:
    if key := _workspace().keys[lifetime].pop(name, None):
        st.session_state.pop(key, None)
