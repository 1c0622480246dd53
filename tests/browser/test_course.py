"""The course, as a student meets it in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.browser import click, settle, visit
from tests.lessons import LESSONS

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)
ANSWER = ".st-key-answer"


def press(page, key):
    click(page.locator(f".st-key-{key} button").first)


def test_a_newcomer_on_a_phone_finds_the_course(page, server):
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, server)
    click(page.get_by_role("link", name="Take the course"))
    expect(page.get_by_test_id("stMain")).to_contain_text("minutes")
    press(page, "start")
    expect(page.locator("h1").first).to_have_text(LESSONS["game"].question)


def test_the_wordiest_step_has_its_picture_and_its_answer_in_sight(page, server):
    names = {step: name for name, lesson in LESSONS.items() for step in lesson.steps}
    step = max(names, key=lambda each: len(each.setup + each.reason))
    name = names[step]
    visit(page, f"{server}/{name}?step={LESSONS[name].steps.index(step) + 1}")
    press(page, f"predict_{step.number}")
    press(page, "try")
    expect(page.locator(ANSWER).first).to_be_visible()
    settle(page)
    for part in (ANSWER, ".st-key-stage", ".st-key-next_step", "[data-testid=stMainMenu]"):
        expect(page.locator(part).first).to_be_in_viewport(ratio=1)


def test_the_games_ending_is_in_sight_with_its_charts(page, server):
    visit(page, f"{server}/game?round=results")
    for part in ("[data-testid=stAlert]", ".st-key-next_lesson", ".st-key-stage"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)


def test_back_forward_and_a_reload_keep_the_place_in_a_lesson(page, server):
    first, second, *_ = LESSONS["power"].steps
    visit(page, f"{server}/power?step=1")
    press(page, f"predict_{first.number}")
    press(page, "try")
    expect(page.locator(ANSWER).first).to_contain_text("About half")
    press(page, "next_step")
    expect(page.locator("h1").first).to_have_text(second.question)
    expect(page).to_have_url(re.compile("step=2"))
    settle(page)
    page.go_back()
    expect(page.locator(ANSWER).first).to_contain_text("About half")
    settle(page)
    page.reload()
    expect(page.locator(ANSWER).first).to_contain_text("About half")
    settle(page)
    page.go_forward()
    expect(page.locator("h1").first).to_have_text(second.question)
    expect(page.locator(ANSWER)).to_have_count(0)


def test_the_course_ends_with_its_series_on_the_analyse_page(page, server):
    page.goto(f"{server}/real_series?step=Takeaway")
    click(page.get_by_role("link", name="Open this series"))
    expect(page.locator(".st-key-details")).to_contain_text("February 1983 (tentative)")
