"""The course, as a student meets it in a real browser."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.browser import CHART_AREA, click, settle, slide, visit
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


def middle(page, selector):
    settle(page)
    page.locator(selector).first.scroll_into_view_if_needed()
    box = page.locator(selector).first.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_step_by_touch_scrolls_shows_its_answer_and_locks_the_prediction(page, server, touch):
    visit(page, f"{server}/estimation?step=1")
    ranges = "[...document.querySelectorAll('.js-plotly-plot')].map(chart => chart._fullLayout.xaxis.range)"
    unzoomed = page.evaluate(ranges)
    for target in (".st-key-predict_1 button", ".st-key-try button:enabled"):
        touch("touchStart", middle(page, target))
        touch("touchEnd")
    expect(page.locator(ANSWER)).to_be_focused()
    for part in (ANSWER, ".st-key-next_step"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    answer, onward = (page.locator(part).bounding_box() for part in (ANSWER, ".st-key-next_step"))
    assert onward["y"] >= answer["y"] + answer["height"]
    expect(page.locator(".st-key-predict_1 button:enabled")).to_have_count(0)

    x, y = middle(page, ".st-key-chart_2 .nsewdrag")
    scrolled = "document.querySelector('[data-testid=stMain]').scrollTop"
    start = page.evaluate(scrolled)
    touch("touchStart", (x, y))
    for step in range(1, 6):
        touch("touchMove", (x + 8 * step, y + 25 * step))
    touch("touchEnd")
    page.wait_for_function(f"{scrolled} < {start} - 50")
    assert page.evaluate(ranges) == unzoomed


def test_a_drag_does_not_zoom_and_the_focus_follows_try_and_next(page, server):
    first, second, *_ = LESSONS["power"].steps
    visit(page, f"{server}/power?step=1")
    across = "document.querySelector('.js-plotly-plot')._fullLayout.xaxis.range"
    unzoomed = page.evaluate(across)
    slide(page, CHART_AREA, 0.2)
    page.mouse.down()
    slide(page, CHART_AREA, 0.6)
    page.mouse.up()
    assert page.evaluate(across) == unzoomed

    press(page, f"predict_{first.number}")
    page.locator(".st-key-try button:enabled").press("Enter")
    expect(page.locator(ANSWER)).to_be_focused()
    settle(page)
    page.keyboard.press("Tab")
    expect(page.locator(".st-key-next_step button")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("h1", has_text=second.question)).to_be_focused()


def test_a_double_click_on_next_round_skips_nothing(page, server):
    visit(page, f"{server}/game?answers=0.0")
    page.mouse.move(*middle(page, ".st-key-next button"))
    for count in (1, 2):  # slowly, so that the second click finds the next round ready
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        expect(page.locator(".st-key-stage").first).to_contain_text("Round 2 of")
        settle(page)
    press(page, "next")
    expect(page.locator(".st-key-guess input")).to_be_focused()
    expect(page).to_have_url(re.compile("round=3"))
    expect(page.locator(".st-key-next button")).to_be_disabled()


def test_hidden_answers_stay_hidden_and_the_planner_takes_a_fall(page, server):
    visit(page, f"{server}/power?quiz=true")
    expect(page.locator(".st-key-stage")).to_contain_text("Predict first")
    expect(page.locator(".st-key-stage .point")).to_have_count(0)
    click(page.locator(".st-key-view").get_by_text("Planner"))
    page.locator(".st-key-change input").fill("-5")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("change=-5"))
    press(page, "reveal")
    expect(page.locator(".st-key-reading")).to_contain_text("To find a fall of 5")


def test_the_histogram_of_peaks_waits_to_be_revealed(page, server):
    visit(page, f"{server}/thresholds?quiz=true")
    expect(page.locator(".st-key-stage")).to_contain_text("Predict first")
    expect(bars := page.locator(".st-key-stage .bars .point")).to_have_count(0)
    press(page, "reveal")
    expect(bars).not_to_have_count(0)


def test_correcting_the_seat_belt_fall_shows_on_the_chart(page, server):
    visit(page, f"{server}/real_series?step=5&predict_5=Almost+nothing")
    expect(stage := page.locator(".st-key-stage").first).not_to_contain_text("Corrected")
    press(page, "try")
    expect(stage).to_contain_text("Corrected level")
    expect(stage.locator(".textpoint", has_text="Corrected:")).to_be_in_viewport(ratio=1)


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


def test_the_last_two_lessons_lead_to_the_analyse_page(page, server):
    page.goto(f"{server}/comparison?step=Takeaway")
    press(page, "sequel")
    expect(page.get_by_test_id("stMain")).to_contain_text("higher than expected")
    expect(page).to_have_url(re.compile("(?=.*example=Controls)(?=.*view=Known)"))
    page.goto(f"{server}/real_series?step=Takeaway")
    expect(page.locator(".st-key-next_lesson")).to_contain_text("Next: 11.")
    press(page, "sequel")
    expect(page.locator(".st-key-details")).to_contain_text("February 1983 (tentative)")
