import os
import re
import sys

import pytest
from playwright.sync_api import sync_playwright

from benchmarks import browser as tools

# A page lives for a second or two: too short to repay optimising its scripts or collecting its garbage.
SHORT_LIVED = "--no-turbofan --no-maglev --min-semi-space-size=64 --initial-old-space-size=512"
FRUGAL = ("--disable-gpu", "--disable-software-rasterizer", f"--js-flags={SHORT_LIVED}")
# A slow machine would otherwise make fewer frames. tests/cpdash/test_frames.py tests those limits.
UNHURRIED = """
from cpdash.cli import main
from cpdash.lessons import frames
frames.BUDGET = frames.GRACE = float("inf")
main()
"""


@pytest.fixture(scope="session")
def context(tmp_path_factory):
    """With a profile on disk, where Chromium keeps Streamlit and Plotly compiled from visit to visit."""
    if (chromium := tools.find_chromium()) is None:
        problem = "no Chromium or Chrome found; install one, or set CHROMIUM to its path"
        pytest.fail(problem) if os.environ.get("REQUIRE_BROWSER") else pytest.skip(problem)
    with sync_playwright() as playwright:
        context = playwright.chromium.launch_persistent_context(
            tmp_path_factory.mktemp("profile"), executable_path=chromium, args=[*tools.FLAGS, *FRUGAL]
        )
        context.set_default_timeout(60_000)
        yield context
        context.close()


@pytest.fixture(scope="session")
def server(context):
    with tools.server([sys.executable, "-c", UNHURRIED]) as running:
        yield running.url


@pytest.fixture(scope="session")
def tab(context):
    """One for all tests, since a new one starts another process."""
    page, faults = context.pages[0], []
    outside = re.compile(r"^(?!http://127\.0\.0\.1:|file:|data:|blob:)")
    # A listener, since a route would turn off the browser's cache.
    context.on("request", lambda request: outside.match(request.url) and faults.append(request.url))
    page.on("pageerror", lambda error: faults.append(str(error)))
    return page, faults


@pytest.fixture
def page(tab, server):
    """Fails its test on a script error, or on a request to any other host."""
    page, faults = tab
    page.goto(f"{server}/_stcore/health")  # or the last test's charts would redraw for the size and the theme
    page.evaluate("localStorage.clear()")
    page.set_viewport_size({"width": 1280, "height": 720})
    page.emulate_media(media="screen", color_scheme="light")
    faults.clear()
    yield page
    page.mouse.up()
    page.mouse.move(0, 0)
    assert faults == []


@pytest.fixture
def touch(page):
    """Chromium's own input, since a script's touch events never scroll a page."""
    session = page.context.new_cdp_session(page)
    session.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    page.set_viewport_size({"width": 390, "height": 800})
    yield lambda kind, *points: session.send(
        "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for x, y in points]}
    )
    session.send("Emulation.setTouchEmulationEnabled", {"enabled": False})
    session.detach()
