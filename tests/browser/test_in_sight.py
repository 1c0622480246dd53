"""What shapes an answer is in sight, in a browser: settings, touch, scrolling, Back and a reload."""

import re
from itertools import zip_longest

import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.browser import click, settle, visit

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)

SCROLLED = "document.querySelector('[data-testid=stMain]').scrollTop"
SETTINGS = "[class*=st-key-clear_]"


def test_a_swipe_on_the_chart_scrolls_and_a_remedy_brings_the_verdict_back(page, server, touch):
    visit(page, f"{server}/?example=Lake+Huron+level")
    before = page.locator(".st-key-verdict").inner_text()
    area = page.locator(".st-key-chart .nsewdrag").bounding_box()
    x, y = area["x"] + 40, area["y"] + 150
    touch("touchStart", (x, y))
    for step in range(1, 6):
        touch("touchMove", (x + 12 * step, y - 40 * step))
    touch("touchEnd")
    page.wait_for_function(f"{SCROLLED} > 50")

    click(page.get_by_role("button", name="with the textbook test"))
    expect(page.locator(SETTINGS)).to_contain_text(["Model", "Textbook test"])
    settle(page)
    expect(page.locator(".st-key-clear_adjusted_start")).to_have_count(0)
    expect(page.locator(".st-key-verdict")).to_be_in_viewport()

    undo = page.locator(".st-key-undo button")
    undo.scroll_into_view_if_needed()
    box = undo.bounding_box()
    touch("touchStart", (box["x"] + box["width"] / 2, box["y"] + box["height"] / 2))
    touch("touchEnd")
    expect(page.locator(SETTINGS)).to_have_count(0)
    expect(page.locator(".st-key-verdict").first).to_have_text(before, use_inner_text=True)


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


def ask(page, view):
    click(page.locator("[class*=st-key-own_view]").get_by_text(view))


def enter(page, key, text):
    settle(page)
    box = page.locator(f"[class*=st-key-{key}] input")
    box.fill(text)
    box.press("Enter")


def choose(page, key, option):
    settle(page)
    menu = page.locator(f"[class*=st-key-{key}] input")
    menu.scroll_into_view_if_needed()  # first, since a scroll closes an open menu
    click(menu)
    page.get_by_role("option", name=option, exact=True).click()


def upload_sales(page, name, blank_days):
    """They fall by 250 on 21 November 2024."""
    days = pd.date_range("2024-11-01", periods=45).strftime("%d/%m/%Y")
    values = [1000 - 250 * (row >= 20) + row * row % 11 for row in range(len(days) - blank_days)]
    rows = [f"{day},{value}" for day, value in zip_longest(days, values, fillvalue="")]
    data = "\n".join([f"date,{name}", *rows]).encode()
    page.locator("input[type=file]").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": data}
    )
    expect(page.locator(".st-key-verdict").first).to_contain_text(f"{name} fell")


def test_a_files_settings_and_gaps_are_in_sight_and_leave_with_it(page, server):
    visit(page, server)
    verdict, settings = page.locator(".st-key-verdict").first, page.locator(SETTINGS)
    upload_sales(page, "Sales", blank_days=5)
    expect(page.get_by_test_id("stSlider").first).to_contain_text("1 November 2024")
    enter(page, "min_size", "300")
    expect(verdict).to_contain_text("less than 300")
    choose(page, "assume_log", "Log")
    expect(settings).to_contain_text(["Scale: log", "Least size of interest: 300"])
    settle(page)
    page.locator("[data-testid=stSlider] input").first.press("ArrowRight")
    expect(verdict).to_contain_text("Looking only at 2 November to 10 December 2024")

    ask(page, "Known date")
    for typed, meant in [("2024-12-5", 5), ("2024/12/04", 4), ("03/12/2024", 3)]:
        enter(page, "known_start", typed)
        expect(verdict).to_contain_text(f"from {meant} December 2024")
    enter(page, "known_end", "2024-12-01")
    expect(page.get_by_test_id("stAlert").filter(has_text="comes before the start")).to_be_visible()

    ask(page, "Latest")
    enter(page, "latest_day", "3")
    expect(verdict).to_contain_text(re.compile("Looking only.*newest 5 rows.*8 to 10 December 2024"))
    settle(page)
    upload_sales(page, "Visits", blank_days=0)
    ask(page, "Latest")
    expect(verdict).to_contain_text("in the last 7 days")
    expect(settings).to_have_count(0)

    click(page.get_by_test_id("stFileChipDeleteBtn").get_by_role("button"))
    expect(page.get_by_text("Still showing Nile")).to_be_visible()
    expect(verdict).to_contain_text("1898")


def test_a_store_keeps_its_settings_to_itself_its_report_names_it_and_back_returns(page, server):
    table = f"{server}/?example=Many+series%3A+12+stores&view=All+series"
    page.goto(table)
    verdict, row = page.locator(".st-key-verdict").first, page.locator("table.scan tr", has_text="Store D")
    expect(row).to_contain_text("7 August 2023")
    expect(verdict).to_contain_text("5 of 12 series have a firm change")
    expect(page.locator("table.scan svg")).to_have_count(12)
    click(row.get_by_role("button"))
    expect(verdict).to_contain_text("(31%) from 7 August 2023")
    choose(page, "assume_season", "No season")
    expect(page.locator(SETTINGS)).to_contain_text(["No season"])
    with page.expect_download() as download:
        click(page.get_by_role("button", name="Report (HTML)"))
    assert "(store: Store D)</p><p>Settings: No season</p>" in download.value.path().read_text("utf-8")
    page.go_back()
    expect(verdict).to_contain_text("5 of 12 series")
    expect(page.locator(SETTINGS)).to_have_count(0)


def test_a_paste_is_no_file_a_store_is_one_however_spaced_and_zeros_get_no_interval(page, server):
    visit(page, server)
    shops = ["Shop A", "Shop\u00a0A"] * 15 + ["Shop B"] * 30
    rows = [f"{shop},{1901 + row % 30},0" for row, shop in enumerate(shops)]
    click(page.get_by_text("Paste", exact=True))
    page.locator(".st-key-paste textarea").fill("\n".join(["shop,year,faults", *rows]))
    page.keyboard.press("Control+Enter")
    expect(page.get_by_text("These data hold several series")).to_be_visible()
    expect(page.get_by_text("Choose above")).to_be_visible()
    expect(verdict := page.locator(".st-key-verdict").first).to_have_count(0)
    click(page.get_by_role("button", name="See which changed"))
    expect(verdict).to_contain_text("None of 2 series")
    click(page.get_by_role("button", name="Shop A"))
    expect(page.get_by_text("How we read your paste: 30 values")).to_be_visible()
    ask(page, "Latest")
    expect(verdict).to_contain_text("as it always had been")
