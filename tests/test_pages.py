"""Every page, run without a browser."""

import pytest

from cpdash.launch import app_script
from cpdash.ui.shell import PAGES
from tests.pages import checked, open_page, text_of

NAMES = [name for group in PAGES.values() for name in group]
LESSONS = list(PAGES["Learn"])


def test_the_folder_holds_exactly_the_pages():
    assert sorted(path.stem for path in (app_script().parent / "pages").glob("*.py")) == sorted(NAMES)


@pytest.mark.parametrize("name", LESSONS)
def test_each_exercise_changes_the_lesson(name):
    app = open_page(name)
    seen = {text_of(app)}
    for key in ("try_1", "try_2", "try_3"):
        seen.add(text_of(checked(app.button(key).click().run())))
    assert len(seen) == 4


@pytest.mark.parametrize("name", LESSONS)
@pytest.mark.parametrize("ends", [(0, 0), (0, -1), (-1, 0), (-1, -1)])
def test_every_view_with_its_controls_at_the_ends(name, ends):
    """The length at one end, and all other controls at one end."""
    for view in open_page(name).segmented_control("view").options:
        app = open_page(name, view=view)
        query = {
            each.key: each.options[ends[each.key != "n"]] for each in (*app.select_slider, *app.selectbox)
        }
        for each in app.slider:
            end = f"{(each.min, each.max)[ends[1]]:.0f}"
            query[each.key] = [end, end] if isinstance(each.value, tuple) else end
        pushed = text_of(open_page(name, view=view, **query))
        assert pushed != text_of(app)
        assert "nan" not in pushed.split()


@pytest.mark.parametrize("value", ["nan", "-7", "1e999", "99999999999999999999", "", "<b>"])
@pytest.mark.parametrize(
    ("name", "view"), [("simulate", ""), ("thresholds", ""), ("power", "Planner"), ("multiple_changes", "")]
)
def test_absurd_links_give_the_defaults(name, view, value):
    app = open_page(name, view=view)
    keys = [each.key for each in (*app.select_slider, *app.slider, *app.selectbox, *app.number_input)]
    assert text_of(open_page(name, view=view, **dict.fromkeys(keys, value))) == text_of(app)


def test_histogram_builds_up():
    app = open_page("thresholds")
    for key in ("clear", "add_1", "add_100"):
        checked(app.button(key).click().run())
    assert "Of your 101 series" in text_of(app)


def test_figure_goes_back_to_the_chapters_settings():
    app = open_page("figures", figure="10", f10_n="50")
    assert app.select_slider("f10_n").value == 50
    checked(app.button("reset").click().run())
    assert (app.select_slider("f10_n").value, app.subheader[0].value[:9]) == (1000, "Figure 10")
