"""Marks on the analyse page, by its table. tests/browser/test_marks_chart.py has the chart."""

import numpy as np
import pytest

from tests.pages import checked, control, open_page, text_of
from tests.test_in_force import in_force, verdict
from tests.test_workspace import ask, upload

pytestmark = pytest.mark.usefixtures("few_replicates")

HEADER = "series,start,end,kind,label\n"


def flows(years=60):
    values = 100 + np.random.default_rng(0).normal(size=(years, 2)) + 9 * (np.arange(years) >= 30)[:, None]
    return "\n".join(["year,flow,rain", *(f"{1901 + i},{a},{b}" for i, (a, b) in enumerate(values))])


def marking(app, on=True):
    (switch,) = (each for each in app.toggle if each.label == "Marks")
    return checked(switch.set_value(on).run())


def press(app, key):
    return checked(app.button(key).click().run())


def opened(app, text):
    (box,) = (each for each in app.file_uploader if each.label == "A marks file")
    return checked(box.set_value(("marks.csv", text.encode(), "text/csv")).run())


def starts(app):
    return [box.value for box in app.text_input if box.label.startswith("Start of mark")]


def unexplained(app):
    return next(each.value for each in app.caption if "no mark explains" in each.value)


@pytest.fixture
def app():
    return marking(upload(open_page("analyse"), flows()))


def test_accept_label_move_reject_and_undo(app):
    plain = verdict(app)
    assert "at 1931, is above the threshold" in unexplained(app)
    assert "below the threshold" in unexplained(press(app, "accept_level_30"))
    control(app, "Label of mark 1").set_value("The dam").run()
    assert "from 1931 (“The dam”)" in verdict(app)
    assert control(app, "Label of the selected mark").value == "The dam"

    control(app, "Start of mark 1").set_value("1915").run()
    assert "At “The dam” (1915) there is no clear step" in text_of(app)
    assert "Apart from what is marked" not in verdict(app)
    assert "from 1931" not in verdict(press(app, "reject_level_30"))
    assert starts(press(app, "delete_mark_0")) == ["1931"]
    assert "Apart from what is marked" in verdict(app)

    for _ in range(5):
        press(app, "undo_mark")
    assert (verdict(app), starts(app), app.button("undo_mark").disabled) == (plain, [], True)


def test_a_mark_is_typed_and_holds_in_every_view_until_it_is_cleared(app):
    assert "needs a start" in text_of(press(app, "add_mark"))
    control(app, "Kind of the new mark").select("ignore")
    control(app, "Start of the new mark").set_value("1931")
    control(app, "End of the new mark").set_value("1960")
    assert "no sign of a sudden change" in verdict(press(app, "add_mark"))

    assert in_force(marking(app, on=False)) == ["1 mark"]
    assert "(1928 to 1930)" in verdict(ask(app, "Latest"))
    assert "does not use your marks" in " ".join(each.value for each in ask(app, "One change").caption)
    control(app, "View").set_value("All series").run()
    assert verdict(app).startswith("1 of 2 series")  # the mark was made on one of them
    assert "from 1931" in verdict(press(ask(app, "Account"), "clear_marks"))
    assert in_force(press(app, "undo")) == ["1 mark"]


def test_a_file_of_marks_is_opened_and_nothing_in_it_is_dropped(app):
    opened(app, f"{HEADER},1931,,change,Dam\n,2050,,change,Later\nelse,1940,,ignore,\n")
    assert starts(app) == ["1931", "2050"]
    assert "`Later` (change, 2050) was not used" in text_of(app)
    assert "also keeps 1 mark for other series" in " ".join(each.value for each in app.caption)
    assert "no marks file" in text_of(opened(app, flows()))
    assert "ignore every value" in text_of(opened(app, f"{HEADER},1901,1960,ignore,"))
    assert starts(app) == ["1931", "2050", "1901"]


def test_another_file_starts_with_none_and_is_offered_the_last_ones(app):
    press(app, "accept_level_30")
    assert in_force(upload(app, flows(70))) == []
    assert in_force(press(app, "accept_marks")) == ["1 mark"]
    assert "from 1931 (as marked)" in verdict(app)
    assert in_force(upload(app, flows())) == ["1 mark"]
