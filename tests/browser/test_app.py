"""The real app in a real browser."""

import json
import os
import re
from importlib.resources import files

import pytest
from playwright.sync_api import expect

from benchmarks import browser as tools
from benchmarks.browser import click, settle, visit
from cpdash.cli import main

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)


def go_to(page, title):
    click(page.get_by_role("link", name=re.compile(rf"^(\d+\. )?{title}$")))


def test_a_cold_server_takes_a_deep_link_and_is_themed(page, tmp_path):
    """If INSTALLED_CPDASH names a wheel's command, that is the server, started in another folder."""
    installed = os.environ.get("INSTALLED_CPDASH")
    with tools.server([installed], tmp_path) if installed else tools.server() as cold:
        visit(page, f"{cold.url}/power?n=400&size=0.25")
        expect(page.locator(".st-key-reading").first).to_contain_text("0.25 SD in 400 observations")
        expect(page.get_by_role("link", name="The twelve figures")).to_be_visible()
        expect(page.get_by_test_id("stSidebar")).to_have_css("width", "220px")
        expect(page).to_have_title(re.compile("Power · cpdash"))
        expect(page.get_by_test_id("stSidebarLogo")).to_be_visible()
        expect(page.get_by_test_id("stApp")).to_have_css("color", "rgb(28, 37, 48)")
        go_to(page, "Analyse a series")
        expect(page.locator(".st-key-verdict").first).to_contain_text("between 1898 and 1899")


def test_upload_to_verdict_and_back_from_another_page(page, server, zigzag):
    name = "![flow](/missing.png) <b>"
    rows = [f"{1901 + i},{'' if i in (4, 9, 14) else value}" for i, value in enumerate(zigzag)]
    visit(page, server)
    click(page.get_by_text("Upload", exact=True))
    data = "\n".join([f"year,{name}", *rows]).encode()
    settle(page)
    page.locator("input[type=file]").set_input_files(
        {"name": "b.csv", "mimeType": "text/csv", "buffer": data}
    )
    verdict = page.locator(".st-key-verdict").first
    expect(verdict).to_contain_text(f"{name} rose by")
    expect(page.get_by_text(re.compile("3 skipped"))).to_be_visible()
    click(page.get_by_text("One change", exact=True))
    expect(verdict).to_contain_text(f"{name} rose between 1940 and 1941")
    click(page.locator(".st-key-more").get_by_role("button").filter(visible=True))
    page.locator("[class*=st-key-min_segment] input").fill("12")
    page.keyboard.press("Enter")
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Minimum segment: 12")).to_be_visible()
    settle(page)
    page.locator(".st-key-controls [data-testid=stSlider] input").first.press("ArrowRight")
    expect(page.get_by_text("Looking only at 1902 to 2000")).to_be_visible()

    go_to(page, "Power")
    expect(page.locator("h1")).to_contain_text("How often is a real change found?")
    go_to(page, "Analyse a series")
    expect(verdict).to_contain_text("between 1940 and 1941")
    with page.expect_download() as download:
        click(page.get_by_role("button", name="Result (JSON)"))
    result = json.loads(download.value.path().read_text(encoding="utf-8"))
    assert (result["time_before"], result["n"], result["min_segment"]) == ("1940", 96, 12)
    assert page.url.rstrip("/") == server


def test_a_remedy_outlasts_the_control_that_it_moved(page, server):
    visit(page, f"{server}/?example=Lake+Huron+level")
    click(page.locator(".st-key-more").get_by_role("button").filter(visible=True))
    click(page.get_by_role("radiogroup", name="Test for the verdict").get_by_text("Textbook"))
    verdict = page.locator(".st-key-verdict").first
    expect(verdict).to_contain_text("fell between")
    page.keyboard.press("Escape")
    click(page.get_by_role("button", name="Use the robust test").first)
    expect(verdict).to_contain_text("No change detected")
    click(page.get_by_text("Residual plots"))
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    expect(verdict).to_contain_text("No change detected")


def test_settings_on_analyse_outlast_a_visit_to_a_lesson(page, server):
    visit(page, f"{server}/?example=Coal-mine+disasters&alpha=1%25&model=level")
    before = page.locator(".st-key-verdict").first.inner_text()
    go_to(page, "Simulate a change")
    click(page.get_by_text("Explore", exact=True))
    click(page.get_by_text("Truth and estimate"))
    expect(page.locator(".st-key-reading")).to_contain_text("threshold of 9.4")
    go_to(page, "Analyse a series")
    expect(page.locator(".st-key-verdict").first).to_have_text(before, use_inner_text=True)


def test_report_opens_offline(page, tmp_path):
    main(["detect", str(files("cpdash.examples") / "nile.csv"), "--report", str(tmp_path / "report.html")])
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    expect(page.locator(".modebar-btn[data-title*=Share]")).to_have_count(0)
