import os
import re

import pytest

from benchmarks import browser as tools


@pytest.fixture(scope="session")
def chromium():
    if tools.find_chromium() is None:
        problem = "no Chromium or Chrome found; install one, or set CHROMIUM to its path"
        pytest.fail(problem) if os.environ.get("REQUIRE_BROWSER") else pytest.skip(problem)
    with tools.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(chromium):
    with tools.server() as running:
        yield running.url


@pytest.fixture(scope="session")
def tab(chromium):
    """One for all tests: a new one compiles Streamlit and Plotly afresh, at thrice the cost of a visit."""
    context = chromium.new_context()
    context.set_default_timeout(60_000)
    page, faults = context.new_page(), []
    outside = re.compile(r"^(?!http://127\.0\.0\.1:|file:|data:|blob:)")
    # A listener, since a route would turn off the browser's cache.
    context.on("request", lambda request: outside.match(request.url) and faults.append(request.url))
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page, faults
    context.close()


@pytest.fixture
def page(tab):
    """Fails its test on a script error, or on a request to any other host."""
    page, faults = tab
    page.evaluate("() => { try { localStorage.clear() } catch {} }")
    page.set_viewport_size({"width": 1280, "height": 720})
    page.emulate_media(media="screen", color_scheme="light")
    faults.clear()
    yield page
    page.mouse.up()
    page.mouse.move(0, 0)
    assert faults == []
