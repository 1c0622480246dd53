"""A known date, the latest week and a rate, from upload to answer. test_in_sight.py has the scans."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.browser import click, settle, visit
from cpdash.examples import EXAMPLES

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)


def upload(page, server, data):
    visit(page, server)
    page.locator("input[type=file]").set_input_files(
        {"name": "x.csv", "mimeType": "text/csv", "buffer": data}
    )
    expect(page.locator("[class*=st-key-own_view]")).to_be_visible()
    settle(page)
    return page.locator(".st-key-verdict").first


def ask(page, view):
    click(page.locator("[class*=st-key-own_view]").get_by_text(view))


def test_a_known_date_is_typed_or_clicked(page, server, rng):
    days = pd.date_range("2024-01-01", periods=101, name="date")
    values = (200 + rng.normal(size=101)) * np.where(days < "2024-03-11", 1, 1.05)
    verdict = upload(page, server, pd.Series(values, days, name="Sales").to_csv().encode())
    ask(page, "Known date")
    expect(page.get_by_text("Type the date, or click the chart")).to_be_visible()
    settle(page)
    expect(verdict).to_have_count(0)
    page.wait_for_function("window.cpdashClicks")
    area = page.locator(".st-key-chart .nsewdrag").bounding_box()
    page.mouse.click(area["x"] + area["width"] / 2, area["y"] + 100)
    expect(verdict).to_contain_text("from 20 February 2024")
    settle(page)
    start = page.locator("[class*=st-key-known_start] input")
    expect(start).to_have_value("2024-02-20")
    start.fill("11 March 2024")
    start.press("Enter")
    expect(verdict).to_contain_text("higher than expected from 11 March 2024")
    settle(page)
    area = page.locator(".st-key-chart .nsewdrag").bounding_box()
    assert area["y"] + area["height"] <= 720
    expect(page.locator(".st-key-chart .legend")).to_contain_text("Expected range (95%)")


def test_the_latest_week_is_one_click(page, server):
    verdict = upload(page, server, EXAMPLES["sign_ups"].data)
    ask(page, "Latest")
    expect(verdict).to_contain_text("20% lower than expected in the last 7 days")


def test_a_rate_is_one_choice(page, server):
    verdict = upload(page, server, EXAMPLES["conversion"].data)
    expect(verdict).to_contain_text("Visits stayed around")
    click(page.get_by_role("combobox", name="Per", exact=False).first)
    click(page.get_by_role("option", name="per visits"))
    expect(verdict).to_contain_text("going from 3.01% to 2.16%")
    expect(page.locator(".st-key-chart .ytick").first).to_contain_text("%")
