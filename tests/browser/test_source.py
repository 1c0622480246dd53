"""The data picker in a real browser."""

import pytest
from playwright.sync_api import expect

from benchmarks.browser import click, settle, visit

pytestmark = pytest.mark.xdist_group("browser")
expect.set_options(timeout=60_000)

ZONE = "[data-testid=stFileUploaderDropzone]"
DRAGGED_FILE = """text => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "flow.csv", {type: "text/csv"}));
    return transfer;
}"""


def test_a_file_dropped_beside_an_example_is_read_and_the_example_comes_back(page, server, zigzag):
    visit(page, f"{server}/?example=Coal-mine+disasters")
    picker, verdict = page.locator(".st-key-source_picker"), page.locator(".st-key-verdict").first
    assert "drop a file here" in page.locator(ZONE).evaluate("z => getComputedStyle(z, '::after').content")
    assert picker.bounding_box()["height"] < 50

    expect(page.get_by_text("Upload", exact=True)).to_have_count(1)

    text = "\n".join(["year,flow,rain", *(f"{1901 + i},{value},{i % 7}" for i, value in enumerate(zigzag))])
    page.dispatch_event(ZONE, "drop", {"dataTransfer": page.evaluate_handle(DRAGGED_FILE, text)})
    expect(verdict).to_contain_text("Flow rose")
    settle(page)
    assert picker.bounding_box()["height"] < 50

    click(picker.get_by_text("Example", exact=True))
    expect(verdict).to_contain_text("Disasters")
    settle(page)
    assert "example=Coal-mine" in page.url


def upload(page, name, values):
    text = "\n".join([f"year,{name}", *(f"{1901 + i},{value}" for i, value in enumerate(values))])
    page.locator("input[type=file]").set_input_files(
        {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )
    expect(page.locator(".st-key-verdict").first).to_contain_text(f"{name.capitalize()} rose")
    settle(page)


def test_a_second_file_starts_from_the_defaults_and_back_restores_a_link(page, server, zigzag):
    link = f"{server}/?model=spread&alpha=1%25"  # the first example's, so it names none
    visit(page, link)
    verdict, level = page.locator(".st-key-verdict").first, page.locator(".st-key-alpha input")
    linked = verdict.inner_text()
    click(page.locator(".st-key-example input"))
    page.get_by_role("option", name="Coal-mine disasters").click()
    expect(page).to_have_url(f"{server}/?example=Coal-mine+disasters")
    settle(page)
    page.go_back()
    expect(page).to_have_url(link)
    expect(verdict).to_have_text(linked, use_inner_text=True)

    click(page.locator("h1"))  # the history gains an entry only after a click or a key
    upload(page, "flow", zigzag)
    expect(page).to_have_url(f"{server}/")
    page.go_back()
    expect(verdict).to_have_text(linked, use_inner_text=True)
    settle(page)
    expect(page).to_have_url(link)

    page.go_forward()
    expect(verdict).to_contain_text("Flow rose")
    click(page.get_by_role("button", name="More"))
    level.fill("1%")
    page.get_by_role("option", name="1%", exact=True).click()
    expect(page).to_have_url(f"{server}/?alpha=1%25")
    click(page.locator("h1"))
    expect(level).to_have_count(0)
    upload(page, "rain", zigzag)
    click(page.get_by_text("Latest", exact=True))  # by now the closed popover has sent its old level again
    expect(page.get_by_text("Compare the last")).to_be_visible()
    click(page.get_by_text("Change the assumptions"))
    expect(level).to_have_value("5%")
    expect(page).to_have_url(f"{server}/")
