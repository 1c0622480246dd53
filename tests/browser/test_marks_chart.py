"""Marks on the chart, by mouse and by touch."""

from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.browser import click, settle, visit

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)

YEARS = np.arange(1801, 1901)
PLOT = ".st-key-chart .js-plotly-plot"
LABEL = "<b>Dam</b> ![x](x.png)"


def start_marking(page, server):
    visit(page, server)
    values = 100 + np.random.default_rng(0).normal(size=100) + 9 * (YEARS >= 1861)
    text = "\n".join(["year,Flow", *(f"{year},{value}" for year, value in zip(YEARS, values, strict=True))])
    page.locator("input[type=file]").set_input_files(
        {"name": "x.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )
    expect(page.locator(".st-key-verdict").first).to_contain_text("from 1861")
    click(page.get_by_text("Marks", exact=True))
    expect(page.locator(".st-key-unexplained_words")).to_contain_text("above the threshold")


def place_of(page, year):
    """Once the chart and its listener have been drawn afresh."""
    settle(page)
    page.wait_for_function("window.cpdashClicks?.drags && !window.cpdashClicks.signal.aborted")
    area = page.locator(f"{PLOT} .nsewdrag").first
    area.scroll_into_view_if_needed()
    box, (low, high) = area.bounding_box(), page.locator(PLOT).evaluate("plot => plot.layout.xaxis.range")
    return box["x"] + box["width"] * (year - low) / (high - low), box["y"] + box["height"] / 2


def drag(page, first, last):
    start, end = place_of(page, first), place_of(page, last)
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def test_a_mark_is_added_labelled_moved_saved_and_undone(page, server):
    start_marking(page, server)
    words, labels = page.locator(".st-key-unexplained_words"), page.locator(f"{PLOT} .textpoint text")
    page.mouse.click(*place_of(page, 1840))
    expect(labels).to_contain_text(["no clear step"])
    settle(page)
    page.get_by_label("Label of the selected mark").fill(LABEL)
    page.keyboard.press("Enter")
    expect(labels).to_contain_text([LABEL])

    drag(page, 1840, 1861)
    expect(words).to_contain_text("below the threshold")
    expect(page.locator(".st-key-verdict").first).to_contain_text("from 1861 (“＜b＞Dam")

    click(page.locator(".st-key-mark_tools").get_by_text("Ignore"))
    expect(page.get_by_text("Drag across the values to leave out")).to_be_visible()
    drag(page, 1820, 1810)
    expect(page.locator(".st-key-details")).to_contain_text("11 values are left out: 1810 to 1820")
    with page.expect_download() as download:
        click(page.get_by_role("button", name="Save marks"))
    rows = Path(download.value.path()).read_text().splitlines()
    assert rows[1:] == [f",1861,,change,{LABEL}", ",1810,1820,ignore,"]

    click(page.locator(".st-key-undo_mark button"))
    expect(page.locator(".st-key-details")).not_to_contain_text("left out")


def test_a_tap_accepts_a_change_and_a_swipe_marks_nothing(page, server, touch):
    start_marking(page, server)
    x, y = place_of(page, 1820)
    touch("touchStart", (x, y))
    for step in range(1, 6):
        touch("touchMove", (x + 2 * step, y - 20 * step))
    touch("touchCancel")

    touch("touchStart", place_of(page, 1863))
    touch("touchEnd")
    expect(page.locator(".st-key-verdict").first).to_contain_text("from 1861 (as marked)")
    expect(page.locator("[class*=st-key-mark_row_]")).to_have_count(1)
    assert page.evaluate("document.querySelector('[data-testid=stMain]').scrollWidth <= innerWidth")
