"""Every page, run without a browser."""

import pytest

from cpdash.launch import app_script
from cpdash.ui.shell import PAGES
from tests.lessons import LESSONS, ONE_PROCESS, drawn
from tests.pages import checked, open_page, text_of

pytestmark = ONE_PROCESS
NAMES = [name for group in PAGES.values() for name in group]


def test_the_folder_holds_exactly_the_pages():
    assert sorted(path.stem for path in (app_script().parent / "pages").glob("*.py")) == sorted(NAMES)


@pytest.mark.parametrize("name", LESSONS)
def test_every_view_opens_and_can_hide_its_answers(name):
    for view, scene in LESSONS[name].scenes.items():
        app = open_page(name, view=view, quiz="true")
        sentence = scene.draw(**scene.defaults).sentence
        assert app.title[0].value == scene.question
        assert (sentence in text_of(app)) == (name == "game")
        assert "Takeaway" not in text_of(app)


def test_the_answers_are_revealed_on_request():
    app = checked(open_page("power", quiz="true").button("reveal").click().run())
    assert "is detected" in text_of(app)
    assert "Takeaway" in text_of(app)


@pytest.mark.parametrize(
    ("guess", "mark"), [("About 30 times", "**Right.**"), ("About 5 times", "The answer is")]
)
def test_a_step_takes_a_prediction_before_it_answers(guess, mark):
    app = open_page("power", step="4")
    assert app.button("try").disabled
    assert "You need" not in text_of(app.pills("predict_3").set_value(guess).run())
    assert "Before Try" not in text_of(app)
    assert mark in text_of(checked(app.button("try").click().run()))
    assert "**Before Try:** You can plan" in text_of(app)
    assert app.pills("predict_3").disabled
    assert mark not in text_of(app.number_input("change").set_value(2.0).run())


@pytest.mark.parametrize("name", [name for name, lesson in LESSONS.items() if lesson.steps])
def test_next_visits_every_step_and_then_the_takeaway(name):
    app = open_page(name, step="1")
    for step in LESSONS[name].steps:
        assert app.title[0].value == step.question
        assert not (app.success or app.warning or app.info)
        app.pills(f"predict_{step.number}").set_value(next(iter(step.choices))).run()
        checked(app.button("try").click().run())
        assert len([*app.success, *app.warning]) == 1
        app.button("next_step").click().run()
    assert LESSONS[name].takeaway in text_of(app)


def test_a_step_is_posed_for_the_series_on_show():
    app = open_page("multiple_changes", step="4", tried="5", second="-1", seed="2")
    cuts = drawn("multiple_changes", "Window by window", second=-1.0, seed=2).facts["cuts"]
    assert f"has cut the series {cuts}." in text_of(app)


def test_a_takeaway_under_another_heading_says_what_it_answers():
    assert LESSONS["other_models"].question in open_page("other_models", view="Contrasts").info[0].value


def test_a_released_link_to_an_exercise_opens_its_step():
    app = open_page("power", view="Planner", change="1", tried="3", predict_3="About 30 times")
    assert app.title[0].value == "How much data will you need?"
    assert "**Right.**" in text_of(app)


def test_the_game_ends_with_what_it_showed_and_the_next_lesson():
    app = open_page("game", round="12", answers=".".join("0" * 12))
    assert "Takeaway" not in text_of(app)
    checked(app.button("next").click().run())
    assert "Takeaway" in text_of(app)
    assert app.button("next_lesson").label.startswith("Next: 2.")


@pytest.mark.parametrize(
    ("name", "view"), [("simulate", ""), ("thresholds", ""), ("power", "Planner"), ("multiple_changes", "")]
)
def test_absurd_links_give_the_defaults(name, view):
    app = open_page(name, view=view)
    keys = list(app.session_state["defaults"].keys() - {"view"})
    for value in ("nan", "-7", "1e999", "99999999999999999999", "", "<b>"):
        link = {key: value for key in keys if (key, value) != ("change", "-7")}  # which is a fall
        assert text_of(open_page(name, view=view, **link)) == text_of(app), value


def test_the_planner_takes_a_fall_as_it_does_a_rise():
    rise, fall = (text_of(open_page("power", view="Planner", change=each)) for each in ("5", "-5"))
    assert fall == rise.replace("To find a change of 5", "To find a fall of 5") != rise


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
