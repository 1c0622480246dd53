"""A part of the static course, opened from a folder with the network cut off."""

import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.browser import CHART_AREA, settle, slide, visit
from cpdash import site
from cpdash.figures import FIGURES
from cpdash.folders import write_folder
from cpdash.lessons.scenes import game
from tests.lessons import LESSONS, drawn

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)
LESSON = replace(LESSONS["simulate"], steps=LESSONS["simulate"].steps[:3], figures=(10,))
ANSWER, LIVE = ".st-key-answer", ".live-sentence"
NUMBERS = """[...document.querySelectorAll(".js-plotly-plot")].flatMap(chart => chart._fullData)
    .flatMap(({x, y}) => [...x, ...y]).filter(Number.isFinite)"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("course")
    write_folder(path, "course", site.build([LESSONS["game"], LESSON], {10: FIGURES[10]}, lambda words: None))
    return path.as_uri()


@pytest.fixture
def offline(page):
    page.context.set_offline(True)
    yield page
    page.context.set_offline(False)


def plain(sentence):
    return sentence.replace("**", "")


def test_the_game_is_played_and_scored_as_in_the_app(offline, folder):
    page, rounds = offline, game.deal(0)
    page.goto(f"{folder}/index.html")
    page.get_by_role("link", name="Start the course").click()
    slide(page, CHART_AREA, 0.3)
    page.mouse.down()
    expect(page.locator(LIVE)).to_contain_text("after observation 30")
    page.mouse.up()
    expect(page.locator("#sentence")).to_have_text(plain(drawn("game", "Play", answers="30").sentence))
    page.get_by_role("button", name="Next round").dblclick()
    page.get_by_role("slider").press("ArrowRight")
    page.get_by_role("button", name="It changed here").press("Enter")
    expect(page).to_have_url(f"{folder}/game.html#round=2&answers=30.31")
    page.go_back()
    expect(page.locator("#sentence")).to_contain_text("Click the chart")

    answers = game.written([30, 31, *(each.tau for each in rounds[2:-1])])
    page.goto(f"{folder}/game.html#round=99&answers={answers}.nonsense")
    page.get_by_role("button", name="No change").click()
    page.get_by_role("button", name="Next round").click()
    results = drawn("game", "Play", round=game.RESULTS, answers=f"{answers}.{game.NONE}")
    expect(page.locator("#sentence")).to_have_text(plain(results.sentence))
    expect(page.locator("td")).to_have_text([cell for row in results.table for cell in row.values()])
    expect(page.get_by_role("link", name="Next: 2.")).to_be_focused()


def test_a_lesson_is_walked_with_the_apps_numbers(offline, folder, server):
    page, (first, second, third) = offline, LESSON.steps
    page.goto(f"{folder}/simulate-1.html")
    expect(page.locator(".st-key-stage")).to_contain_text("One mean")
    expect(page.get_by_role("button", name="Try")).to_be_disabled()
    page.get_by_role("radio").first.focus()
    for key in ("ArrowRight", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(ANSWER)).to_contain_text("Right.")
    expect(page.locator(ANSWER)).to_be_focused()
    expect(page.get_by_role("radio").first).to_be_disabled()
    page.go_back()
    expect(page.locator("h1")).to_have_text(first.question)
    expect(page.locator(ANSWER)).to_be_hidden()

    page.goto(f"{folder}/simulate-2.html#tried=1&size=nan")
    expect(page.get_by_role("slider", name="Your split")).to_be_enabled()
    slide(page, CHART_AREA, 0.3)
    page.mouse.down()
    page.mouse.up()
    expect(page).to_have_url(re.compile("split=30"))
    expect(page.locator(LIVE)).to_have_text(plain(drawn("simulate", second.view, split=30).sentence))
    page.get_by_role("slider", name="Size").press("ArrowRight")  # which puts the split back
    moved = drawn("simulate", second.view, **second.finish, size=1.05)
    expect(page.locator(LIVE)).to_have_text(plain(moved.sentence))

    page.get_by_role("link", name="Next").click()
    expect(page.locator(".st-key-stage")).to_contain_text("Alarm →")
    page.get_by_role("radio").first.check()
    page.get_by_role("button", name="Try").click()
    expect(page.locator(ANSWER)).to_be_visible()
    answered = page.locator(ANSWER).inner_text().strip(), page.evaluate(NUMBERS)
    expect(size := page.get_by_role("slider", name="Size")).to_be_enabled()
    size.press("End")
    expect(page).to_have_url(re.compile("size=3"))
    page.reload()
    expect(page.locator(LIVE)).not_to_be_empty()
    dragged = page.locator(LIVE).inner_text(), page.evaluate(NUMBERS)
    page.go_back()
    expect(page.locator(ANSWER)).to_be_visible()

    page.get_by_role("link", name="Next").click()
    page.get_by_text("The formulas").click()
    expect(page.locator("math").first).to_be_visible()
    page.get_by_role("link", name="Figure 10").click()
    expect(page.locator(".js-plotly-plot")).to_contain_text("Split")

    page.context.set_offline(False)
    link = f"{server}/simulate?step=3&tried={third.number}&typical=true"
    for size, (sentence, numbers) in ((0, answered), (3, dragged)):
        visit(page, f"{link}&size={size}")
        expect(page.locator(".st-key-reading")).to_contain_text(sentence)
        settle(page)
        np.testing.assert_allclose(numbers, page.evaluate(NUMBERS), rtol=1e-6)


def test_a_step_on_a_dark_phone(offline, folder, touch):
    page = offline
    page.emulate_media(color_scheme="dark")
    page.goto(f"{folder}/simulate-3.html#predict=About+4")
    expect(page.locator(".xtitle").first).to_have_css("fill", "rgb(232, 236, 241)")
    button = page.get_by_role("button", name="Try").bounding_box()
    touch("touchStart", (button["x"] + 10, button["y"] + 10))
    touch("touchEnd")
    for part in (ANSWER, "#next"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    start, area = page.evaluate("scrollY"), page.locator(".nsewdrag").last.bounding_box()
    x, y = area["x"] + 40, area["y"] + 20
    touch("touchStart", (x, y))
    for step in range(1, 6):
        touch("touchMove", (x + 8 * step, y + 25 * step))
    touch("touchEnd")
    page.wait_for_function(f"scrollY < {start} - 50")
