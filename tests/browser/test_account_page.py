"""The account on the analyse page: drop in a file, touch nothing."""

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.browser import click, settle, visit

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)

INDEX = np.arange(200)
PLOT = ".st-key-chart .js-plotly-plot"


def upload(page, signal, name="x.csv"):
    values = 100 + signal + 0.2 * np.random.default_rng(0).normal(size=200)
    rows = [f"{1801 + i},{value}" for i, value in enumerate(values)]
    file = {"name": name, "mimeType": "text/csv", "buffer": "\n".join(["year,Flow", *rows]).encode()}
    page.locator("input[type=file]").set_input_files(file)
    return page.locator(".st-key-verdict").first


def labels(page):
    return page.locator(f"{PLOT} .textpoint text")


def test_two_steps_a_kink_and_a_fresh_change(page, server):
    visit(page, server)
    for name, signal, words, marks in [
        (
            "steps.csv",
            10.0 * (INDEX >= 60) - 25 * (INDEX >= 140),
            "Flow fell by 25.0 (23%) from 1941.",
            ["1861", "1941"],
        ),
        ("kink.csv", 2.0 * np.maximum(INDEX - 99, 0), "began to rise after 1900", ["1900"]),
        ("fresh.csv", 30.0 * (INDEX >= 196), "(30%) from 1997", ["1997"]),
    ]:
        verdict = upload(page, signal, name)
        expect(verdict).to_contain_text(words)
        expect(labels(page)).to_contain_text(marks)
        settle(page)
        assert verdict.locator("p").bounding_box()["height"] < 60  # two lines
        area = page.locator(f"{PLOT} .nsewdrag").bounding_box()
        assert area["height"] >= 280
        assert area["y"] + area["height"] <= 720
    expect(page.locator(".st-key-evidence_words")).to_contain_text("above the threshold")


def test_a_click_shows_the_evidence_and_a_drag_chooses_the_range(page, server):
    visit(page, server)
    verdict = upload(page, 10.0 * (INDEX >= 60) - 25 * (INDEX >= 140))
    expect(page.get_by_text("To see the evidence")).to_be_visible()
    expect(labels(page)).to_contain_text(["1861", "1941"])
    settle(page)
    page.wait_for_function("window.cpdashClicks")
    dot = page.locator(f"{PLOT} .point").last.bounding_box()
    page.mouse.click(dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2)
    expect(page.locator(".st-key-evidence_words")).to_contain_text("evidence for a step")
    expect(page.get_by_role("heading", name="The evidence for 1941")).to_be_visible()

    settle(page)
    area = page.locator(f"{PLOT} .nsewdrag").bounding_box()
    page.mouse.move(area["x"] + 0.1 * area["width"], area["y"] + 200)
    page.mouse.down()
    page.mouse.move(area["x"] + 0.55 * area["width"], area["y"] + 200, steps=5)
    page.mouse.up()
    expect(verdict).to_contain_text("Looking only at 18")
    expect(labels(page)).to_contain_text(["1861"])
    expect(verdict).not_to_contain_text("1941")
    click(page.get_by_role("button", name="Only 18"))
    expect(verdict).to_contain_text("from 1941")

    settle(page)
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function(
        """plot => {
            const top = selector => document.querySelector(selector).getBoundingClientRect().top;
            return top(plot) < top(".st-key-controls");
        }""",
        arg=PLOT,
    )
