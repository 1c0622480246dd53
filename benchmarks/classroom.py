"""A class on one server, over real WebSocket connections on loopback: `python -m benchmarks.classroom`.

Each visitor sends a random slider on their page to a random position. One of them does so on the heaviest
figure, and all arrive within ten seconds at a server that has shown one page.
"""

import asyncio
import random
import sys
import time

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

from benchmarks import browser
from benchmarks.report import table
from cpdash.ui.shell import PAGES

VISITORS = 30
PAUSE = 10.0
PLACES = ["", *PAGES["Learn"]]


async def _rerun(
    socket: ClientConnection, page: str, moved: dict[str, WidgetState]
) -> tuple[list[Slider], int]:
    """Run the page; return its sliders and its number of errors."""
    request = BackMsg()
    request.rerun_script.page_name = page
    request.rerun_script.widget_states.widgets.extend(moved.values())
    await socket.send(request.SerializeToString())
    sliders, errors, charts = [], 0, 0
    while True:
        message = ForwardMsg.FromString(await socket.recv(decode=False))
        element = message.delta.new_element
        errors += element.HasField("exception")
        charts += element.HasField("plotly_chart")
        if element.HasField("slider"):
            sliders.append(element.slider)
        if (
            message.HasField("script_finished")
            and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
        ):
            return sliders, errors + (charts == 0)


def _move(slider: Slider, rng: random.Random) -> WidgetState:
    state = WidgetState(id=slider.id)
    notches = sorted(rng.sample(range(int(slider.min), int(slider.max) + 1), len(slider.default)))
    if slider.options:
        state.string_array_value.data.extend(slider.options[notch] for notch in notches)
    else:
        state.double_array_value.data.extend(notches)
    return state


async def _visitor(url: str, page: str, seed: int, moves: int) -> list[tuple[float, int]]:
    rng, results = random.Random(seed), []
    moved: dict[str, WidgetState] = {}
    await asyncio.sleep(rng.uniform(0, PAUSE) * (moves > 0))
    async with connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
        for _ in range(moves + 1):
            start = time.perf_counter()
            sliders, errors = await asyncio.wait_for(_rerun(socket, page, moved), 120)
            results.append((time.perf_counter() - start, errors))
            state = _move(rng.choice(sliders), rng)
            moved[state.id] = state
            await asyncio.sleep((PAUSE - results[-1][0]) * (moves > 0))
    return results


async def _lesson(server: browser.Server, minutes: int) -> None:
    await _visitor(server.url, "", 0, moves=0)
    pages = ["figures", *(PLACES[i % len(PLACES)] for i in range(VISITORS - 1))]
    visits = asyncio.gather(
        *(_visitor(server.url, page, i, int(minutes * 60 / PAUSE)) for i, page in enumerate(pages))
    )
    memory = []
    for _ in range(minutes):
        await asyncio.sleep(60)
        memory.append(f"{psutil.Process(server.pid).memory_info().rss / 1e6:.0f}")
    seconds, errors = np.concatenate(await visits).T
    quantiles = (f"{value:.2f}" for value in np.quantile(seconds, [0.5, 0.95, 1]))
    table(
        f"{VISITORS} visitors, each moving a control every {PAUSE:g} s for {minutes} minutes",
        ["Reruns", "Errors", "Median, s", "95%, s", "Slowest, s", "Memory after each minute, MB"],
        [[len(seconds), int(errors.sum()), *quantiles, ", ".join(memory)]],
    )


if __name__ == "__main__":
    with browser.server() as running:
        asyncio.run(_lesson(running, int(sys.argv[1]) if sys.argv[1:] else 5))
