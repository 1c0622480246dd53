import os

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


@pytest.fixture
def page(chromium):
    """Fails its test on a script error, or on a request to any other host."""
    context = chromium.new_context(viewport={"width": 1280, "height": 720})
    context.set_default_timeout(60_000)
    page, faults = context.new_page(), []

    def outside(url):
        return not url.startswith(("http://127.0.0.1:", "file:", "data:", "blob:"))

    context.route(outside, lambda route: (faults.append(route.request.url), route.abort()))
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    context.close()
    assert faults == []
