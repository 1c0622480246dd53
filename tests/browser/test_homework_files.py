"""A sheet and a key, as a browser shows and prints them."""

import re

import pytest

from cpdash.folders import write_folder
from cpdash.homework.bundle import OWNER, Recipe, make_homework

pytestmark = pytest.mark.xdist_group("browser")


def test_a_sheet_prints_on_one_page_and_the_key_draws_its_chart(page, tmp_path):
    name = "A student whose long name takes a second line <img src=x>"
    write_folder(tmp_path, OWNER, make_homework([name], Recipe("a seed for the tests", ("end",))).files)
    page.goto(next(tmp_path.glob("students/*.html")).as_uri())
    page.emulate_media(media="print")
    assert name in page.locator("h1").inner_text()
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 1  # which is shorter than A4
    page.goto((tmp_path / "key.html").as_uri())
    assert "True mean" in page.get_by_role("figure").text_content()
    assert page.locator("script").count() == 0  # so a key for any number of students opens at once
    assert page.locator("h2").inner_text() == name
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 2  # the class, and the student
