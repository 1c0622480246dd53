"""What only a browser can show of the analyse page: touch, scrolling, Back and a reload."""

import pytest
from playwright.sync_api import expect

from benchmarks.browser import click, settle, visit

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)

SCROLLED = "document.querySelector('[data-testid=stMain]').scrollTop"


def test_a_swipe_on_the_chart_scrolls_and_a_remedy_brings_the_verdict_back(page, server, touch):
    visit(page, f"{server}/?example=Lake+Huron+level")
    area = page.locator(".st-key-chart .nsewdrag").bounding_box()
    x, y = area["x"] + 40, area["y"] + 150
    touch("touchStart", (x, y))
    for step in range(1, 6):
        touch("touchMove", (x + 12 * step, y - 40 * step))
    touch("touchEnd")
    page.wait_for_function(f"{SCROLLED} > 50")

    click(page.get_by_role("button", name="with the textbook test"))
    expect(page.locator("[class*=st-key-clear_]")).to_contain_text(["Model", "Textbook test"])
    settle(page)
    expect(page.locator(".st-key-clear_adjusted_start")).to_have_count(0)
    expect(page.locator(".st-key-verdict")).to_be_in_viewport()


def test_a_row_opens_in_sight_back_returns_to_the_table_and_a_reload_is_explained(page, server, zigzag):
    page.set_viewport_size({"width": 1280, "height": 400})
    visit(page, server)
    verdict, note = page.locator(".st-key-verdict").first, page.get_by_text("Reloading the page cleared")
    expect(note).to_be_hidden()
    rows = [f"{1901 + i},{value},{value * 2},{i % 2}" for i, value in enumerate(zigzag)]
    data = "\n".join(["year,flow,rain,wind", *rows]).encode()
    page.locator("input[type=file]").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": data}
    )
    click(page.get_by_role("button", name="See which changed"))
    expect(verdict).to_contain_text("of 3 series")
    click(page.get_by_role("button", name="wind"))
    expect(verdict).to_contain_text("Wind")
    settle(page)
    assert page.evaluate(SCROLLED) == 0
    page.go_back()
    expect(verdict).to_contain_text("of 3 series")
    settle(page)
    page.go_forward()
    expect(verdict).to_contain_text("Wind")
    settle(page)
    page.reload()
    expect(note).to_be_visible()
    expect(page).to_have_url(f"{server}/")
