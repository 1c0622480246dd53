"""A real server on loopback and a real browser, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, sync_playwright

FLAGS = (
    *(f"--disable-{feature}" for feature in ("background-networking", "component-update", "sync", "quic")),
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # no other host can be reached
)
IDLE = "[data-testid=stApp][data-test-script-state=notRunning]"
CHART = ".js-plotly-plot .main-svg"
CHART_AREA = ".st-key-stage .xy .gridlayer"


@dataclass(frozen=True)
class Server:
    url: str
    pid: int


def find_chromium() -> str | None:
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "chromium-headless-shell")
    return next(filter(None, map(shutil.which, (os.environ.get("CHROMIUM", ""), *names))), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)


@contextmanager
def server(
    command: Sequence[str] = (sys.executable, "-m", "cpdash"), folder: Path | None = None
) -> Iterator[Server]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    options = ["--server.port", str(port), "--server.headless", "true"]
    process = subprocess.Popen(
        [*command, *options], cwd=folder or Path(__file__).parents[1], stdout=subprocess.DEVNULL
    )
    try:
        deadline = time.monotonic() + 60
        while not _is_listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("The server did not start.")
            time.sleep(0.1)
        yield Server(f"http://127.0.0.1:{port}", process.pid)
    finally:
        process.kill()
        process.wait()


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def visit(page: Page, url: str) -> None:
    """Open `url`, and wait until it has drawn and its script has finished."""
    page.goto(url)
    page.wait_for_selector(f"{CHART}, [data-testid=stException]")
    settle(page)


def settle(page: Page) -> None:
    """Wait until the script has finished, what it replaced has left the page, and a lesson's player is on.

    The player's script is the last to load, and misses a press on the chart that comes before it.
    """
    page.wait_for_function(
        """idle => document.querySelector(idle) && !document.querySelector("[data-stale=true]")
            && [...document.querySelectorAll(".stPlotlyChart")].every(chart => chart.querySelector(".xy"))
            && (!document.querySelector(".st-key-live") || document.querySelector(".live-sentence"))""",
        arg=IDLE,
    )


def click(target: Locator) -> None:
    """Click once the page is still. During a redraw, a locator can match both the old and the new."""
    settle(target.page)
    target.click()


def track(key: str) -> str:
    return f".st-key-{key} [role=group] > [data-orientation]"


def slide(page: Page, control: str, share: float) -> None:
    """Move the mouse to a share of the way along `control`."""
    box = page.locator(control).bounding_box()
    assert box is not None
    page.mouse.move(box["x"] + 1 + (box["width"] - 2) * share, box["y"] + box["height"] / 2, steps=2)


def hold(page: Page, control: str, share: float = 1) -> None:
    """Press on a slider's track or a chart, and keep the button down until the lesson follows."""
    slide(page, control, share)
    page.mouse.down()
    page.wait_for_selector(".live-sentence:not(:empty)")


def choose_figure(page: Page, number: int) -> None:
    page.locator(".st-key-picker input").fill(f"Figure {number}.")
    page.get_by_role("option", name=f"Figure {number}.").click()
