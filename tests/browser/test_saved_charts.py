"""A report's chart is saved with no network, as a file that opens by itself."""

from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

from cpdash.cli import main
from tests.commands import saved

pytestmark = pytest.mark.xdist_group("browser")

NAME = '<b>cost</b> & "tax"\x01<img src=x>'
SVG = "{http://www.w3.org/2000/svg}"


@pytest.mark.parametrize("command", ["changes", "scan"])  # the other reports share the frame of the first
def test_the_chart_is_saved_as_svg_and_a_name_stays_text(command, page, tmp_path, rng):
    report, picture = tmp_path / "report.html", tmp_path / "chart.svg"
    data = saved(tmp_path / "x.csv", **{NAME: rng.normal(50, 1, 30) + 9 * (np.arange(30) >= 14)})
    main([command, data, "--report", str(report)])
    page.goto(report.as_uri())
    with page.expect_download() as download:
        page.get_by_text("Save as SVG").first.click()
    assert download.value.suggested_filename.endswith(".svg")
    download.value.save_as(picture)

    drawing = ElementTree.parse(picture)
    words = ["".join(text.itertext()) for text in drawing.iter(f"{SVG}text")]
    assert NAME.replace("\x01", " ") in words
    assert any("15 January 2024" in text for text in words)
    page.goto(picture.as_uri())
    expect(page.get_by_text("15 January 2024")).to_be_visible()
