"""The frames that follow a drag: what they hold, how they are shared, and what gives way under load."""

import base64
import html
import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from cachetools import LRUCache

from cpdash.lessons import frames, traffic, warming
from cpdash.lessons.reels import reels
from cpdash.lessons.stage import charts, staged
from tests.lessons import LESSONS, ONE_PROCESS

pytestmark = ONE_PROCESS


def unpacked(pack, index):
    text = pack["pool"][index]
    return json.loads(text) if text[:1] in ("[", "{") else np.frombuffer(base64.b64decode(text), "<f4")


@pytest.mark.parametrize(("name", "key"), [("thresholds", "alpha"), ("multiple_changes", "places")])
def test_a_frame_is_what_the_page_would_show(name, key):
    scene = next(iter(LESSONS[name].scenes.values()))
    reel = next(each for each in reels(scene, scene.defaults) if each.slider.name == key)
    pack, option = frames.pack(reel), reel.slider.options[-2]
    view = staged(scene, scene.defaults | {key: (60, option) if key == "places" else option})
    frame = pack["frames"][-2]
    assert re.sub("</?strong>", "**", html.unescape(frame["sentence"])) == view.sentence
    for chart, (spec, _) in zip(frame["charts"], charts(view), strict=True):
        assert (
            unpacked(pack, chart["ranges"])["yaxis"] == np.float32(spec["layout"]["yaxis"]["range"]).tolist()
        )
        for moving, expected in zip(chart["moving"], spec["data"], strict=True):
            np.testing.assert_array_equal(unpacked(pack, moving["y"]), expected["y"].astype("f4"))


def counted(scene, calls):
    """A copy that no cache knows, and that lists the settings at which it is drawn."""
    return replace(scene, draw=lambda **values: calls.append(values) or scene.draw(**values))


def size_reel(calls, n):
    scene = counted(LESSONS["power"].scenes["By size"], calls)
    return next(each for each in reels(scene, scene.defaults | {"n": n}) if each.slider.name == "size")


@pytest.mark.parametrize("n", [100, 30], ids=["at the defaults", "away from them"])
def test_visitors_who_ask_at_once_share_the_work(monkeypatch, n):
    for limit in ("BUDGET", "GRACE"):
        monkeypatch.setattr(frames, limit, np.inf)
    reel = size_reel(calls := [], n)
    with ThreadPoolExecutor(4) as visitors:
        first, *others = visitors.map(frames.pack, [reel] * 4)
    assert others == [first] * 3
    assert sorted(each["size"] for each in calls) == list(reel.slider.options)


def test_with_no_time_only_the_defaults_have_frames(monkeypatch):
    monkeypatch.setattr(frames, "BUDGET", -1)
    assert all(frames.pack(size_reel([], 100))["frames"])
    assert not any(frames.pack(size_reel([], 30))["frames"])


def test_a_busy_server_makes_fewer_frames_and_a_later_request_adds_the_rest(monkeypatch):
    monkeypatch.setattr(frames, "BUDGET", np.inf)
    monkeypatch.setattr(frames, "GRACE", -1)
    reel = size_reel(calls := [], 30)
    with traffic.serving(), ThreadPoolExecutor(1) as visitor:
        coarse = visitor.submit(frames.pack, reel).result()
    assert sorted(each["size"] for each in calls) == list(reel.slider.options[::4])
    whole = frames.pack(reel)
    assert len(calls) == len(reel.slider.options)
    assert (coarse["whole"], whole["whole"]) == (False, True)
    sentences = [frame["sentence"] for frame in whole["frames"]]
    assert max(abs(sentences.index(each["sentence"]) - at) for at, each in enumerate(coarse["frames"])) == 2


def test_frames_away_from_the_defaults_are_forgotten_to_bound_the_memory(monkeypatch):
    monkeypatch.setattr(frames, "BUDGET", np.inf)
    usual, old, new = (size_reel([], n) for n in (100, 30, 50))
    frames.pack(usual)
    room = 1.5 * frames.film_of(usual).characters
    monkeypatch.setattr(frames, "_recent", LRUCache(room, frames._recent.getsizeof))
    for reel in (old, new):
        frames.pack(reel)
    assert [frames.film_of(reel).is_whole for reel in (usual, new, old)] == [True, True, False]


def test_warming_waits_for_visitors_and_leaves_a_step_nothing_to_compute(monkeypatch):
    lesson, calls = LESSONS["power"], []
    step = next(step for step in lesson.steps if step.view == "By size")
    scene = counted(lesson.scenes[step.view], calls)
    lesson = replace(lesson, scenes={step.view: scene}, steps=(step,))
    waiting, give_way = threading.Event(), traffic.give_way
    monkeypatch.setattr(traffic, "give_way", lambda: waiting.set() or give_way())
    with ThreadPoolExecutor(1) as background, traffic.serving():
        warmed = background.submit(warming.warm, [lesson])
        assert waiting.wait(60)
        assert calls == []
    warmed.result()
    calls.clear()
    for settings in (step.start, step.finish):
        staged(scene, scene.defaults | settings, step)
    assert all(frames.pack(reel)["whole"] for reel in reels(scene, scene.defaults | step.finish, step))
    assert calls == []
