"""Every page, run without a browser."""

import pytest

from cpdash.launch import app_script
from cpdash.ui.shell import PAGES
from tests.lessons import LESSONS
from tests.pages import checked, open_page, text_of

NAMES = [name for group in PAGES.values() for name in group]


def test_the_folder_holds_exactly_the_pages():
    assert sorted(path.stem for path in (app_script().parent / "pages").glob("*.py")) == sorted(NAMES)


@pytest.mark.parametrize("name", LESSONS)
def test_every_view_opens_numbered_and_can_hide_its_answers(name):
    number = list(LESSONS).index(name) + 1
    for view, scene in LESSONS[name].scenes.items():
        app = open_page(name, view=view, quiz="true")
        sentence = scene.draw(**scene.defaults).sentence
        assert app.title[0].value == rf"{number}\. {scene.question or scene.heading}"
        assert (sentence in text_of(app)) == (not scene.question)
        assert "Takeaway" not in text_of(app)
    assert [link.label[:6] for link in app.get("page_link")[:2]] == ["**Next", "Figure"]


def test_the_answers_are_revealed_on_request():
    app = checked(open_page("power", quiz="true").button("reveal").click().run())
    assert "four times" in app.title[0].value
    assert "is detected" in text_of(app)
    assert "Takeaway" in text_of(app)


@pytest.mark.parametrize(
    ("guess", "mark"), [("About 30 times", "**Right.**"), ("About 5 times", "The answer is")]
)
def test_an_exercise_takes_a_prediction_before_it_answers(guess, mark):
    app = open_page("power")
    assert app.button("try_3").disabled
    assert "You need" not in text_of(app.pills("predict_3").set_value(guess).run())
    assert mark in text_of(checked(app.button("try_3").click().run()))
    assert mark not in text_of(app.number_input("change").set_value(2.0).run())


@pytest.mark.parametrize("value", ["nan", "-7", "1e999", "99999999999999999999", "", "<b>"])
@pytest.mark.parametrize(
    ("name", "view"), [("simulate", ""), ("thresholds", ""), ("power", "Planner"), ("multiple_changes", "")]
)
def test_absurd_links_give_the_defaults(name, view, value):
    app = open_page(name, view=view)
    keys = list(app.session_state["defaults"].keys() - {"view"})
    assert text_of(open_page(name, view=view, **dict.fromkeys(keys, value))) == text_of(app)


def test_histogram_builds_up():
    app = open_page("thresholds")
    for key in ("clear", "add_1", "add_100"):
        checked(app.button(key).click().run())
    assert "Of 101 so far" in text_of(app)


def test_figure_goes_back_to_the_chapters_settings():
    app = open_page("figures", figure="10", f10_n="50")
    assert app.select_slider("f10_n").value == 50
    checked(app.button("reset").click().run())
    assert (app.select_slider("f10_n").value, app.selectbox("picker").value) == (1000, 10)
    assert app.selectbox("picker").options[9] == "Figure 10. Slope against mean, with no change"
