"""After Back or Forward, a page shows what its address says."""

import re

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from benchmarks.browser import click, hold, settle, track, visit
from tests.lessons import LESSONS

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)


def shows(page, address, words):
    """Waits for both, and for the run that drew them to end."""
    expect(page.get_by_test_id("stMain")).to_contain_text(words)
    settle(page)
    expect(page).to_have_url(address)


def test_back_and_forward_between_pages_that_share_keys(page, server):
    visit(page, f"{server}/?example=Coal-mine+disasters&model=level&alpha=1%25")
    analysed, verdict = page.url, page.locator(".st-key-verdict").inner_text().strip()
    click(page.get_by_role("link", name="1. Spot the change"))
    shows(page, f"{server}/game", "Click the chart")
    click(page.locator(".st-key-none button"))
    shows(page, f"{server}/game?answers=0", "You said none")
    page.go_back()
    shows(page, f"{server}/game", "Click the chart")
    page.go_back()
    shows(page, analysed, verdict)
    page.go_forward()
    shows(page, f"{server}/game", "Click the chart")
    page.go_forward()
    shows(page, f"{server}/game?answers=0", "You said none")

    visit(page, f"{server}/power?size=0.25")
    page.locator(".st-key-n input").press("ArrowRight")
    shows(page, re.compile("n=150"), "0.25 SD in 150 observations")
    moved = page.url
    click(page.get_by_role("link", name="6. When, and how much", exact=True))
    shows(page, re.compile(r"/estimation(\?step=1)?$"), "CUSUM")
    page.go_back()
    shows(page, moved, "0.25 SD in 150 observations")


def test_back_moves_a_control_in_the_closed_popover_for_good(page, server):
    visit(page, f"{server}/simulate?seed=7")
    first = page.locator(".st-key-reading").inner_text()[:60]
    click(page.locator(".st-key-draw_again button"))
    expect(page.locator(".st-key-reading").first).not_to_contain_text(first)
    shows(page, f"{server}/simulate?seed=8", "peaks")
    click(page.get_by_role("button", name="More"))
    expect(page.locator(".st-key-seed input")).to_have_value("8")
    click(page.locator("h1"))
    expect(page.locator(".st-key-seed input")).to_have_count(0)
    page.go_back()
    shows(page, f"{server}/simulate?seed=7", first)
    page.locator(".st-key-n input").press("ArrowRight")
    shows(page, re.compile(r"\?(n=150&seed=7|seed=7&n=150)$"), "after observation 60")


def test_back_undoes_a_view_a_slider_and_each_click_on_the_step_bar(page, server):
    visit(page, link := f"{server}/power?n=1000&size=0.3")
    click(page.locator(".st-key-view").get_by_text("Planner"))
    shows(page, re.compile("view=Planner"), "How many observations do you need?")
    page.go_back()
    shows(page, link, "0.3 SD in 1,000 observations")
    page.locator(".st-key-size input").press("ArrowRight")
    shows(page, re.compile("size=0.35"), "0.35 SD in 1,000 observations")
    page.go_back()
    shows(page, link, "0.3 SD in 1,000 observations")

    click(page.get_by_role("link", name="Start the course"))
    click(page.locator(".st-key-estimation button"))
    questions = {str(stop): step.question for stop, step in enumerate(LESSONS["estimation"].steps, start=1)}
    shows(page, f"{server}/estimation?step=1", questions["1"])
    for stop in "23":
        click(page.locator(".st-key-step").get_by_text(stop))
        shows(page, re.compile(f"step={stop}"), questions[stop])
    for stop in "21":
        page.go_back()
        shows(page, re.compile(f"step={stop}"), questions[stop])
    page.go_back()
    shows(page, f"{server}/course", "Start with a game")


def test_back_hides_a_revealed_answer_again(page, server):
    visit(page, f"{server}/power?quiz=true")
    click(page.locator(".st-key-reveal button"))
    shows(page, f"{server}/power", "is detected")
    page.go_back()
    shows(page, f"{server}/power?quiz=true", "Reveal the answer")


APPROACH = """document.querySelector(".st-key-location")
    .dispatchEvent(new Event("pointerover", {bubbles: true}))"""


def test_a_click_in_the_same_instant_as_a_request_for_frames_reaches_the_address(page, server):
    visit(page, f"{server}/power?n=50&size=0.3")
    page.locator(".st-key-view").get_by_text("Planner").evaluate(
        f"button => {{ {APPROACH}; button.click(); }}"
    )
    shows(page, f"{server}/power?view=Planner", "How many observations do you need?")


def test_a_request_for_frames_does_not_undo_back(page, server):
    visit(page, link := f"{server}/power?n=20&size=0.3")
    page.locator(".st-key-n input").press("ArrowRight")
    shows(page, re.compile("n=30"), "0.3 SD in 30 observations")
    page.evaluate(f"addEventListener('popstate', () => {APPROACH})")
    page.go_back()
    shows(page, link, "0.3 SD in 20 observations")
    hold(page, track("location"))  # which waits for the frames
    expect(page.locator(".live-sentence")).to_contain_text("0.3 SD in 20 observations")


def test_no_message_is_left_to_a_cache_that_may_drop_it_while_back_is_on_its_way(page, server):
    """Streamlit would later send only its hash, and the page freezes if that is no longer known."""
    sent = []

    def listen(socket):
        socket.on("framereceived", lambda data: sent.append(ForwardMsg.FromString(data)))

    page.once("websocket", listen)
    visit(page, f"{server}/simulate")
    hold(page, track("size"))
    assert max(message.ByteSize() for message in sent) > 100_000  # the frames are among them
    assert not any(message.metadata.cacheable for message in sent)
