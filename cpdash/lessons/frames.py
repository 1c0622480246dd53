"""Makes a reel's frames, once for all visitors. A frame is what the page would show on release at its stop.

Frames are made coarsely at first, spread along the slider, and then between those. So work that is cut short
still lets the charts follow a drag, and the next visitor to ask for the same reel carries it on.
"""

import json
import math
import threading
import time
from contextlib import suppress

from cachetools import LRUCache

from cpcore.engine import reporting
from cpdash.lessons import traffic
from cpdash.lessons.packing import Pack, Pool
from cpdash.lessons.reels import Reel
from cpdash.lessons.stage import charts, staged

BUDGET = 2.5  # seconds for one request, away from the defaults
GRACE = 0.5  # seconds after which detail gives way to other visitors
REACH = 1 / 16  # of a slider's length: how far from its own stop a frame may stand in for a missing one
MOST_CHARACTERS = 3_000_000  # of one reel, away from the defaults
KEPT_CHARACTERS = 100_000_000  # of all such reels


class Film:
    """The frames that a reel has so far. Any number of threads may add to it."""

    def __init__(self, reel: Reel) -> None:
        self._reel, self._pool, self._turn = reel, Pool(), threading.Lock()
        self._frames: dict[int, str] = {}  # as JSON, which takes a tenth of the memory
        self._stops = range(len(reel.slider.options))
        # By the largest power of two that divides each stop.
        self._order = sorted(self._stops, key=lambda stop: stop & -stop or math.inf, reverse=True)
        self.characters = 0

    @property
    def is_whole(self) -> bool:
        return len(self._frames) == len(self._stops)

    def add_frame(self) -> None:
        with self._turn:
            if not self.is_whole:
                reel, stop = self._reel, self._order[len(self._frames)]
                view = staged(reel.scene, reel.at(reel.slider.options[stop]), reel.step, veiled=reel.veiled)
                self._frames[stop] = json.dumps(self._pool.frame(charts(view), view.sentence))
                self.characters = self._pool.characters + sum(map(len, self._frames.values()))

    def _stand_ins(self) -> list[int | None]:
        """For each stop, the nearest that has a frame, if one is within reach."""
        reach = int(REACH * self._stops[-1])
        offsets = sorted(range(-reach, reach + 1), key=abs)
        return [
            next((stop + offset for offset in offsets if stop + offset in self._frames), None)
            for stop in self._stops
        ]

    @property
    def is_playable(self) -> bool:
        return None not in self._stand_ins()

    def pack(self) -> Pack:
        with self._turn:
            stops = self._stand_ins()
            frames = [None if stop is None else json.loads(self._frames[stop]) for stop in stops]
            return self._pool.pack(frames) | {"whole": self.is_whole}


# The course has only so many shared reels, and keeps them all. The rest make way for newer ones.
_shared: dict[Reel, Film] = {}
_recent: LRUCache[Reel, Film] = LRUCache(KEPT_CHARACTERS, lambda film: film.characters)
_shelving = threading.Lock()


def film_of(reel: Reel) -> Film:
    with _shelving:
        return (_shared if reel.shared else _recent).setdefault(reel, Film(reel))


class _OutOfTimeError(Exception):
    pass


def _add_what_time_allows(film: Film) -> None:
    start = time.monotonic()

    def check_time(fraction: float = 0) -> None:
        spent = time.monotonic() - start
        if spent > BUDGET or (spent > GRACE and traffic.others_are_served() and film.is_playable):
            raise _OutOfTimeError

    with suppress(_OutOfTimeError), reporting(check_time):
        while not film.is_whole and film.characters < MOST_CHARACTERS:
            check_time()
            film.add_frame()


def pack(reel: Reel) -> Pack:
    """A frame for each stop: its own, a near neighbour's, or None if there was no time for either."""
    film = film_of(reel)
    with traffic.serving():
        if reel.shared:
            while not film.is_whole:
                film.add_frame()
        else:
            _add_what_time_allows(film)
            with _shelving:
                _recent[reel] = film  # to be weighed again
    return film.pack()
