"""The shell, the lessons and the figures in a real browser."""

import io
import re
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect

from benchmarks.browser import CHART, CHART_AREA, choose_figure, click, hold, settle, slide, track, visit
from tests.lessons import LESSONS

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)
READING = ".st-key-reading"


def settles_legibly(page):
    """Colours and sizes take a moment to follow a change of theme or of width."""
    check = Path(__file__).with_name("legibility.js").read_text(encoding="utf-8")
    with suppress(BrowserTimeout):
        page.wait_for_function(f"() => !({check})().length", polling=200)
    assert page.evaluate(check) == []


def chart_data(page):
    return page.evaluate("JSON.stringify(document.querySelector('.js-plotly-plot').data)")


@pytest.mark.parametrize("name", ["analyse", *LESSONS, "figures"])
def test_page_draws_above_the_fold_legibly_and_fits_a_phone(page, server, name):
    link = {"analyse": "", "figures": "figures?f1_replicates=200"}.get(name, name)
    visit(page, f"{server}/{link}")
    expect(page.get_by_test_id("stException")).to_have_count(0)
    box = page.locator(CHART).first.bounding_box()
    assert box["y"] + box["height"] <= 720
    expect(page.locator("[data-testid=stPlotlyChart][aria-label*=against]").first).to_be_visible()
    if name in LESSONS and LESSONS[name].formulas:
        click(page.get_by_text("The formulas", exact=True))
        expect(page.locator(".katex").first).to_be_visible()
        expect(page.locator(".katex-error")).to_have_count(0)
        assert "$" not in page.get_by_test_id("stExpander").inner_text()
        page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")
    settles_legibly(page)
    page.emulate_media(color_scheme="dark")
    expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", "dark")
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function(
        "(main => main.scrollWidth <= main.clientWidth)(document.querySelector('[data-testid=stMain]'))"
    )
    settles_legibly(page)


def test_slider_moves_the_chart_and_the_url_from_the_keyboard(page, server):
    visit(page, f"{server}/power")
    before = chart_data(page)
    page.locator(".st-key-n input").press("ArrowRight")
    expect(page.locator(READING).first).to_contain_text("150 observations")
    expect(page).to_have_url(re.compile("n=150"))
    page.wait_for_function(
        "old => JSON.stringify(document.querySelector('.js-plotly-plot')?.data) != old", arg=before
    )


def test_a_key_pressed_as_the_focus_arrives_is_not_lost(page, server):
    visit(page, f"{server}/power?size=0.25")
    page.locator(".st-key-n input").evaluate("""input => {
        input.focus();
        for (const type of ["keydown", "keyup"]) {
            input.dispatchEvent(new KeyboardEvent(type, {key: "ArrowRight", bubbles: true}));
        }
    }""")
    expect(page.locator(f"{READING} [data-testid=stMarkdown]").first).to_contain_text("150 observations")


@pytest.mark.parametrize(
    "link",
    [
        "simulate?n=1e9&location=inf&seed=-inf&size=nan&view=",
        "?seed=1e999&model=x",
        "figures?figure=10&f10_seed=inf",
    ],
)
def test_absurd_links(page, server, link):
    visit(page, f"{server}/{link}")
    expect(page.get_by_test_id("stException")).to_have_count(0)


def press(page, key):
    click(page.locator(f".st-key-{key} button").first)


def type_key(target, key):
    settle(target.page)
    target.press(key)


def assert_the_link_shows_it(page):
    settle(page)
    shown = page.locator(READING).inner_text()
    visit(page, page.url)
    expect(page.locator(READING).first).to_have_text(shown, use_inner_text=True)


def test_a_step_is_a_link_even_with_a_control_new_to_the_page(page, server):
    visit(page, f"{server}/power?step=4")
    press(page, "predict_3")
    press(page, "try")
    expect(page.locator(".st-key-answer").first).to_contain_text("About 30 times")
    expect(page).to_have_url(re.compile("change=1"))
    assert_the_link_shows_it(page)
    expect(page.locator(".legendtext", has_text="Before")).to_be_visible()


def test_a_button_moves_a_control_in_the_closed_popover_and_the_next_lesson_starts_afresh(page, server):
    visit(page, f"{server}/simulate?n=50")
    click(page.get_by_role("button", name="More"))
    page.locator(".st-key-seed input").fill("7")
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("seed=7"))
    click(page.locator("h1"))
    expect(page.locator(".st-key-seed input")).to_have_count(0)
    for seed in (8, 9):
        press(page, "draw_again")
        expect(page).to_have_url(re.compile(f"seed={seed}"))
    press(page, "next_lesson")
    expect(page.get_by_test_id("stMain")).to_contain_text("all 99 splits")
    expect(page).to_have_url(f"{server}/thresholds?step=1")


def picture(page):
    """Without the axes' titles, which Plotly places by the labels that it measured last."""
    png = page.locator(".st-key-stage").screenshot(style=".ytitle, .y2title { visibility: hidden }")
    return np.asarray(Image.open(io.BytesIO(png)).convert("L"), int)


@pytest.mark.parametrize(
    ("link", "control"),
    [
        ("simulate?view=Drag+the+split", CHART_AREA),
        ("simulate", track("size")),
        ("thresholds", track("alpha")),
        ("power?view=Two+distributions", track("size")),
    ],
    ids=["the split", "lines and axes", "labels and spans", "bars"],
)
def test_during_a_drag_the_page_shows_what_it_will_on_release(page, server, link, control):
    warnings = []
    page.on("console", lambda message: message.text.startswith("cpdash") and warnings.append(message.text))
    visit(page, f"{server}/{link}")
    first = picture(page)
    hold(page, control)
    for share in (0.5, 0.15):
        said = page.locator(".live-sentence").inner_text()
        slide(page, control, share + 0.03)
        expect(page.locator(".live-sentence")).not_to_have_text(said)
    held, said = picture(page), page.locator(".live-sentence").inner_text()
    page.mouse.up()
    expect(page.locator(f"{READING} [data-testid=stMarkdown]").first).to_have_text(said)
    settle(page)
    visit(page, page.url)
    # Plotly smooths its own lines a little, so a few pixels may differ; a misplaced trace moves far more.
    assert np.sum(np.abs(picture(page) - held) > 100) < np.sum(np.abs(first - held) > 100) / 20
    assert warnings == []


WAITING = ".st-key-stage[data-waiting]"


def test_a_slider_that_the_charts_do_not_follow_says_so(page, server):
    visit(page, f"{server}/thresholds")
    slide(page, track("n"), 0)
    page.mouse.down()
    expect(page.locator(WAITING)).to_be_visible()
    page.mouse.up()
    expect(page.locator(".st-key-stage").first).to_contain_text("20 observations")
    expect(page.locator(WAITING)).to_have_count(0)


@pytest.mark.parametrize(
    "missing", ["window.Plotly", "chart._fullLayout._plots", "chart._fullData", "chart.calcdata"]
)
def test_without_plotlys_private_parts_the_page_repaints_on_release(page, server, missing):
    visit(page, f"{server}/simulate?view=Drag+the+split")
    hold(page, CHART_AREA, 0.3)
    settle(page)
    expect(page.locator(".st-key-split input")).to_have_value("30")  # the handle keeps up with the chart
    page.locator(".js-plotly-plot").evaluate(f"chart => {{ window.kept = {missing}; delete {missing} }}")
    slide(page, CHART_AREA, 0.7)
    expect(page.locator(WAITING)).to_be_visible()
    expect(page.locator(".live-sentence")).to_contain_text("after observation 30")
    # Streamlit's own repaint needs them back.
    page.locator(".js-plotly-plot").evaluate(f"chart => {{ {missing} = window.kept }}")
    page.mouse.up()
    expect(page.locator(f"{READING} [data-testid=stMarkdown]").first).to_contain_text("after observation 71")
    expect(page.locator(WAITING)).to_have_count(0)


def test_leaving_a_lesson_before_it_has_loaded(page, server):
    visit(page, server)
    page.evaluate("""() => {  // a slow network: what the browser sends waits here
        const {send} = WebSocket.prototype, waiting = [];
        WebSocket.prototype.send = function (message) { waiting.push(send.bind(this, message.slice())) };
        window.deliverOne = () => waiting.shift()();
        window.deliverAll = () => { WebSocket.prototype.send = send; waiting.forEach(each => each()) };
    }""")
    page.get_by_role("link", name="1. Spot the change").click()  # the page cannot settle until delivery
    page.get_by_role("link", name="Analyse a series").click()
    page.evaluate("deliverOne()")
    page.wait_for_selector(".live-sentence", state="attached")
    settle(page)
    page.evaluate("deliverAll()")
    expect(page.locator(".live-sentence")).to_have_count(0)
    with page.expect_download():
        click(page.get_by_role("button", name="Result (JSON)"))
    expect(page.locator(".st-key-verdict").first).to_be_visible()


def test_the_game_by_mouse_and_by_keyboard(page, server):
    visit(page, f"{server}/game?seed=5")
    slide(page, CHART_AREA, 0.3)
    page.mouse.down()
    page.mouse.up()
    expect(page.locator(READING).first).to_contain_text("You said 30")
    type_key(page.locator(".st-key-next button"), "Enter")
    expect(page.locator(READING).first).to_contain_text("Click the chart")
    type_key(page.locator(".st-key-guess input"), "ArrowRight")
    expect(page.locator(f"{READING} [data-testid=stMarkdown]").first).to_contain_text("after observation 31")
    expect(page).to_have_url(re.compile("guess=31"))
    type_key(page.locator(".st-key-here button"), "Enter")
    expect(page.locator(READING).first).to_contain_text("You said 31")
    assert_the_link_shows_it(page)


def test_one_click_saves_a_whole_figure_on_white(page, server):
    page.emulate_media(color_scheme="dark")
    visit(page, f"{server}/figures?figure=11")
    saved = {}
    for kind in ("SVG", "PNG"):
        with page.expect_download() as download:
            click(page.get_by_role("button", name=f"Save as {kind}"))
        saved[kind] = download.value.path()
    words = "".join(ElementTree.parse(saved["SVG"]).getroot().itertext())
    assert (words.count("True change"), words.count("test statistic")) == (4, 2)
    pixels = np.asarray(Image.open(saved["PNG"]).convert("RGBA"))
    assert (pixels[[0, -1]] == 255).all()  # opaque white, with nothing running off any edge
    assert (pixels[:, [0, -1]] == 255).all()
    assert (pixels == (17, 17, 17, 255)).all(axis=-1).any()


def test_long_work_shows_progress_and_gives_way(page, server):
    page.goto(f"{server}/figures?f1_seed=77")
    # It looks at each repaint, where `expect` may look only once a second, and miss a fast machine's bar.
    page.wait_for_function("document.querySelector('[data-testid=stProgress]')?.checkVisibility()")
    choose_figure(page, 10)
    expect(page.get_by_text("Local peaks in this slope profile")).to_be_visible()
    expect(page.get_by_test_id("stProgress")).to_have_count(0)
