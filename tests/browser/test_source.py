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
    expect(verdict).to_contain_text("flow rose")
    settle(page)
    assert picker.bounding_box()["height"] < 50

    click(picker.get_by_text("Example", exact=True))
    expect(verdict).to_contain_text("Disasters")
    settle(page)
    assert "example=Coal-mine" in page.url
