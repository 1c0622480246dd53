"""A class on one server, over real WebSocket connections on loopback: `python -m benchmarks.classroom`.

Each visitor sends a random slider on their page to a random position, first asking for its frames as the
browser would. One of them does so on the heaviest figure, and all arrive within ten seconds at a server that
has shown one page. Meanwhile another opens each step of the course in turn, and presses Try.
"""

import asyncio
import json
import random
import sys
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

from benchmarks import browser
from benchmarks.report import table
from cpdash.lessons.course import LESSONS
from cpdash.lessons.packing import Pack
from cpdash.ui.shell import PAGES

VISITORS = 30
PAUSE = 10.0
PLACES = ["", *PAGES["Learn"]]
FINISHED = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)


@dataclass
class Shown:
    sliders: list[Slider] = field(default_factory=list)
    errors: int = 0
    charts: int = 0
    script: str = ""
    player: str = ""
    fragment: str = ""
    live: dict[str, Any] = field(default_factory=dict)
    """What a lesson tells the browser's player of frames."""


async def _rerun(
    socket: ClientConnection, link: str, states: Iterable[WidgetState], within: Shown | None = None
) -> Shown:
    """Run the page, or only the player `within` one that is shown."""
    request, shown = BackMsg(), Shown()
    request.rerun_script.page_name, _, request.rerun_script.query_string = link.partition("?")
    if within:
        request.rerun_script.page_script_hash = within.script
        request.rerun_script.fragment_id = within.fragment
    request.rerun_script.widget_states.widgets.extend(states)
    await socket.send(request.SerializeToString())
    while True:
        message = ForwardMsg.FromString(await asyncio.wait_for(socket.recv(decode=False), 120))
        element = message.delta.new_element
        shown.errors += element.HasField("exception")
        shown.charts += element.HasField("plotly_chart")
        shown.script = message.navigation.page_script_hash or shown.script
        if element.HasField("slider"):
            shown.sliders.append(element.slider)
        if element.bidi_component.component_name == "live":
            shown.player, shown.fragment = element.bidi_component.id, message.delta.fragment_id
            shown.live = json.loads(element.bidi_component.json)
        if message.HasField("script_finished") and message.script_finished in FINISHED:
            return shown


def _asking(shown: Shown, tag: str) -> WidgetState:
    """What the player sends when it wants a slider's frames."""
    asked = json.dumps([{"event": "wanted", "value": tag}])
    return WidgetState(id=f"$$STREAMLIT_INTERNAL_KEY_{shown.player}__events", json_trigger_value=asked)


def _move(slider: Slider, rng: random.Random) -> WidgetState:
    state = WidgetState(id=slider.id)
    notches = sorted(rng.sample(range(int(slider.min), int(slider.max) + 1), len(slider.default)))
    if slider.options:
        state.string_array_value.data.extend(slider.options[notch] for notch in notches)
    else:
        state.double_array_value.data.extend(notches)
    return state


def _connect(url: str) -> connect:
    return connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None)


def _got(pack: Pack) -> str:
    return "none" if not all(pack["frames"]) else "all" if pack["whole"] else "some"


async def _student(url: str, seconds: float) -> list[float]:
    """The time that each step takes to open, before Try and after it."""
    links, times = [], []
    for name, lesson in LESSONS.items():
        for stop, step in enumerate(lesson.steps, start=1):
            settings = {each.name: each for each in lesson.scenes[step.view].settings}
            shown = {
                key: [settings[key].show(end) for end in (value if isinstance(value, tuple) else [value])]
                for key, value in step.finish.items()
            }
            tried = urlencode(shown | {"view": step.view, "tried": step.number}, doseq=True)
            links += [f"{name}?step={stop}", f"{name}?step={stop}&{tried}"]
    for link in links:
        start = time.perf_counter()
        async with _connect(url) as socket:
            page = await _rerun(socket, link, ())
        assert page.charts and not page.errors, link
        times.append(time.perf_counter() - start)
        await asyncio.sleep(seconds / len(links) - times[-1])
    return times


async def _visitor(url: str, page: str, seed: int, moves: int, served: list[str]) -> list[tuple[float, int]]:
    """Each rerun's time and errors. Adds to `served` what each request for frames got."""
    rng, results, asked = random.Random(seed), [], set()
    moved: dict[str, WidgetState] = {}
    await asyncio.sleep(rng.uniform(0, PAUSE) * (moves > 0))
    async with _connect(url) as socket:
        for _ in range(moves + 1):
            start = time.perf_counter()
            shown = await _rerun(socket, page, moved.values())
            results.append((time.perf_counter() - start, shown.errors + (shown.charts == 0)))
            slider = rng.choice(shown.sliders) if shown.sliders else Slider()
            tags = [
                each["tag"] for each in shown.live.get("handles", ()) if slider.id.endswith(f"-{each['key']}")
            ]
            for tag in (shown.live.get("first"), *tags[:1]):
                if tag and tag not in asked:
                    asked.add(tag)
                    reply = await _rerun(socket, page, [*moved.values(), _asking(shown, tag)], shown)
                    served.append(_got(reply.live["packs"][tag]))
            if slider.id:
                moved[slider.id] = _move(slider, rng)
            await asyncio.sleep((start + PAUSE - time.perf_counter()) * (moves > 0))
    return results


async def _lesson(server: browser.Server, minutes: int) -> None:
    served: list[str] = []
    await _visitor(server.url, "", 0, 0, served)
    pages = ["figures", *(PLACES[i % len(PLACES)] for i in range(VISITORS - 1))]
    visits = asyncio.gather(
        *(_visitor(server.url, page, i, int(minutes * 60 / PAUSE), served) for i, page in enumerate(pages))
    )
    student = asyncio.create_task(_student(server.url, minutes * 60))
    memory = []
    for _ in range(minutes):
        await asyncio.sleep(60)
        memory.append(f"{psutil.Process(server.pid).memory_info().rss / 1e6:.0f}")
    seconds, errors = np.concatenate(await visits).T
    quantiles = (f"{value:.2f}" for value in np.quantile(seconds, [0.5, 0.95, 1]))
    drags = (f"{each} of {len(served)}" for each in (len(served) - served.count("none"), served.count("all")))
    opening = np.median(await student)
    table(
        f"{VISITORS} visitors, each moving a control every {PAUSE:g} s for {minutes} minutes",
        [
            "Reruns",
            "Errors",
            "Median, s",
            "95%, s",
            "Slowest, s",
            "Drags with frames",
            "With every frame",
            "A step opens: median, s",
            "Memory after each minute, MB",
        ],
        [[len(seconds), int(errors.sum()), *quantiles, *drags, f"{opening:.2f}", ", ".join(memory)]],
    )


if __name__ == "__main__":
    with browser.server() as running:
        asyncio.run(_lesson(running, int(sys.argv[1]) if sys.argv[1:] else 5))
