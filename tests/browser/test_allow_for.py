"""Saying what you know on the analyse page: by an offer, by the control, and by a second look at a date."""

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from benchmarks.browser import click, settle
from tests.browser.test_questions import ask, upload

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)

T = np.arange(80)


def as_csv(**columns):
    return pd.DataFrame(columns, pd.date_range("2024-01-01", periods=80, name="date")).to_csv().encode()


def test_a_driver_is_offered_then_cleared_then_chosen(page, server, rng):
    sale = (rng.random(80) < 0.3).astype(int)
    verdict = upload(
        page, server, as_csv(sales=100 + 40 * sale - 10 * (T >= 50) + rng.normal(size=80), sale=sale)
    )
    click(page.get_by_role("button", name="Allow for it"))
    expect(verdict).to_contain_text("from 20 February 2024")
    expect(page.locator(".st-key-details").first).to_contain_text("The flag “sale” adds 4")
    click(page.locator(".st-key-clear_drivers button"))
    expect(verdict).not_to_contain_text("sale”")
    expect(page.locator(".st-key-clear_drivers")).to_have_count(0)

    click(page.get_by_role("button", name="Allow for…"))
    click(page.locator("[class*=st-key-read_drivers] input"))
    page.get_by_role("option", name="sale", exact=True).click()
    expect(verdict).to_contain_text("allowing for sale")


def test_a_late_start_is_moved_and_checked_against_placebos(page, server, rng):
    verdict = upload(page, server, as_csv(sales=100 + 20 * (T >= 50) + rng.normal(size=80)))
    ask(page, "Known date")
    start = page.locator("[class*=st-key-known_start] input")
    expect(start).to_be_visible()
    settle(page)
    start.fill("2024-02-22")
    start.press("Enter")
    click(page.get_by_role("button", name="Compare from 20 February 2024"))
    expect(verdict).to_contain_text("higher than expected from 20 February 2024")
    click(page.get_by_text("The same test where nothing happened"))
    expect(page.locator(".st-key-placebo_words").first).to_contain_text("none was as far from 0 as this one")
