"""The shell, the lessons and the figures in a real browser."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from benchmarks import browser as tools
from benchmarks.browser import CHART, IDLE, visit
from cpdash.ui.shell import PAGES

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)


def settles_legibly(page):
    """Colours and sizes take a moment to follow a change of theme or of width."""
    check = Path(__file__).with_name("legibility.js").read_text(encoding="utf-8")
    with suppress(BrowserTimeout):
        page.wait_for_function(f"() => !({check})().length", polling=200, timeout=20_000)
    assert page.evaluate(check) == []


def chart_data(page):
    return page.evaluate("JSON.stringify(document.querySelector('.js-plotly-plot').data)")


def test_deep_link_to_a_cold_server(page):
    with tools.server() as cold:
        visit(page, f"{cold.url}/power?n=400&size=0.25")
        expect(page.locator(".st-key-reading")).to_contain_text("0.25 SD in 400 observations")
        expect(page.get_by_role("link", name="The twelve figures")).to_be_visible()
        expect(page.get_by_test_id("stSidebar")).to_have_css("width", "220px")
        expect(page).to_have_title(re.compile("Power · cpdash"))
        expect(page.get_by_test_id("stSidebarLogo")).to_be_visible()


@pytest.mark.parametrize("name", [name for group in PAGES.values() for name in group])
def test_page_draws_above_the_fold_legibly_and_fits_a_phone(page, server, name):
    visit(page, server if name == "analyse" else f"{server}/{name}")
    expect(page.get_by_test_id("stException")).to_have_count(0)
    box = page.locator(CHART).first.bounding_box()
    assert box["y"] + box["height"] <= 720
    expect(page.locator("[data-testid=stPlotlyChart][aria-label*=against]").first).to_be_visible()
    settles_legibly(page)
    page.emulate_media(color_scheme="dark")
    expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", "dark")
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function(
        "(main => main.scrollWidth <= main.clientWidth)(document.querySelector('[data-testid=stMain]'))"
    )
    settles_legibly(page)


@pytest.mark.parametrize("name", PAGES["Learn"])
def test_formulas_render(page, server, name):
    visit(page, f"{server}/{name}")
    page.get_by_text("The formulas").click()
    expect(page.locator(".katex").first).to_be_visible()
    expect(page.locator(".katex-error")).to_have_count(0)
    assert "$" not in page.get_by_test_id("stExpander").inner_text()


def test_slider_moves_the_chart_and_the_url_from_the_keyboard(page, server):
    visit(page, f"{server}/power")
    before = chart_data(page)
    page.locator(".st-key-n input").press("ArrowRight")
    expect(page.locator(".st-key-reading")).to_contain_text("150 observations")
    expect(page).to_have_url(re.compile("n=150"))
    page.wait_for_function(
        "old => JSON.stringify(document.querySelector('.js-plotly-plot')?.data) != old", arg=before
    )


@pytest.mark.parametrize(
    "link",
    [
        "simulate?n=1e9&location=inf&seed=-inf&size=nan&view=",
        "?seed=1e999&model=x",
        "figures?figure=10&f10_seed=inf",
    ],
)
def test_absurd_links(page, server, link):
    visit(page, f"{server}/{link}")
    expect(page.get_by_test_id("stException")).to_have_count(0)


def test_an_exercise_is_a_link(page, server):
    visit(page, f"{server}/power?alpha=1%25")
    page.get_by_role("button", name="Try 2").click()
    reading = page.locator(".st-key-reading")
    expect(reading).to_contain_text("5% of the way through")
    page.wait_for_selector(IDLE)
    shown = reading.inner_text()
    visit(page, page.url)
    expect(reading).to_have_text(shown)


def test_the_fit_follows_during_a_drag(page, server):
    visit(page, f"{server}/simulate?view=Drag+the+split")
    grip = page.locator(".slider-grip-rect").bounding_box()
    page.mouse.move(grip["x"] + 10, grip["y"] + 10)
    page.mouse.down()
    page.mouse.move(grip["x"] + 400, grip["y"] + 10, steps=8)
    # Still held down: the split in the fit and the point on the curve have both moved.
    page.wait_for_function(
        "(data => data[1].x[1] > 40 && data.at(-1).x[0] == "
        "data[1].x[1])(document.querySelector('.js-plotly-plot').data)"
    )
    page.mouse.up()


def test_long_work_shows_progress_and_gives_way(page, server):
    page.goto(f"{server}/figures?f1_seed=77")
    expect(page.get_by_test_id("stProgress")).to_be_visible()
    page.locator(".st-key-figure").get_by_text("10", exact=True).click()
    expect(page.get_by_text("Local peaks in this slope profile")).to_be_visible()
    expect(page.get_by_test_id("stProgress")).to_have_count(0)
