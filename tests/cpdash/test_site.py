"""The course as plain files. tests/browser/test_site_pages.py plays them."""

import html
import json
import re
from dataclasses import replace

import pytest

from cpdash import site
from cpdash.figures import FIGURES
from cpdash.lessons.titles import TITLES
from cpdash.site.templating import stop_page
from cpdash.ui.shell import PAGES
from tests.commands import printed, refusal
from tests.lessons import LESSONS, ONE_PROCESS, drawn

pytestmark = ONE_PROCESS
QUICK_FIGURE = {10: FIGURES[10]}


@pytest.fixture(scope="module")
def pages():
    """Of every lesson, but without the frames, which take a minute or two."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cpdash.lessons.frames.pack", lambda reel: {})
        patch.setattr("cpdash.site.game._pack", lambda scene, settings: {})
        built = site.build(list(LESSONS.values()), QUICK_FIGURE, lambda words: None)
    return {name: content.decode() for name, content in built.items()}


def words(markup):
    return html.unescape(re.sub(r"<[^>]*>|\*\*", "", markup)).strip()


def test_every_lesson_has_a_title_in_its_place():
    assert list(TITLES) == list(LESSONS)


def test_the_site_says_which_of_the_apps_pages_homework_needs(pages):
    needs = words(pages["index.html"].partition('id="app"')[2])
    assert all(title in needs for group in ("Your data", "For teachers") for title in PAGES[group].values())


def test_every_link_stays_in_the_folder_and_every_page_can_be_reached(pages):
    linked = {
        target
        for name, text in pages.items()
        if name.endswith(".html")
        for target in re.findall(r'(?:href=|src=|"frames": )"([^"#]*)', text)
    }
    assert linked == {*pages, "data:,"}


@pytest.mark.parametrize("name", [name for name, lesson in LESSONS.items() if lesson.steps])
def test_each_step_has_its_question_its_answers_and_a_slider(pages, name):
    lesson = LESSONS[name]
    for stop, step in enumerate(lesson.steps, start=1):
        page = pages[stop_page(lesson, stop)]
        data = json.loads(re.search(r'id="page">(.*?)</script>', page)[1])
        for text in data["pictures"]["pool"]:
            if text.startswith(("[", "{")):
                json.loads(text, parse_constant=pytest.fail)  # a browser would refuse NaN
        before, after = (drawn(name, step.view, **each) for each in (step.start, step.finish))
        right, reason = step.marked(before, after)
        assert all(words(text) in words(page) for text in (step.question, step.posed(before), *step.choices))
        assert [guess for guess, (is_right, _) in data["answers"].items() if is_right] == [right]
        assert all(words(answer).endswith(words(reason)) for _, answer in data["answers"].values())
        assert data["handles"]
    formulas = pages[stop_page(lesson, "takeaway")].partition("<details>")[2]
    assert formulas.count("<math") == len(re.findall(r"\$\$?[^$]+\$\$?", lesson.formulas))
    assert not {"$", "\\"} & set(formulas)


def test_the_command_writes_its_own_folder_again_and_no_other(tmp_path, capsys, monkeypatch):
    lesson = replace(LESSONS["simulate"], steps=LESSONS["simulate"].steps[:1])
    monkeypatch.setattr("cpdash.lessons.course.LESSONS", {lesson.name: lesson})
    monkeypatch.setattr("cpdash.figures.FIGURES", QUICK_FIGURE)
    (notes := tmp_path / "index.html").write_text("my own page")
    assert "holds other work" in refusal(capsys, "course", tmp_path)
    assert "is a file" in refusal(capsys, "course", notes)
    assert "Can't write" in refusal(capsys, "course", notes / "below")
    assert (list(tmp_path.iterdir()), notes.read_text()) == ([notes], "my own page")

    folder, written = tmp_path / "new" / "course", []
    for _ in range(2):
        assert "index.html" in printed(capsys, "course", folder).err
        written.append({path: path.read_bytes() for path in folder.rglob("*") if path.is_file()})
    assert written[0] == written[1]
    assert lesson.question in (folder / "index.html").read_text(encoding="utf-8")
