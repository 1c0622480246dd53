"""What the analyse page remembers about one file, and when it forgets it."""

import pytest
from streamlit.testing.v1 import AppTest

from tests.pages import checked, control, open_page, text_of

pytestmark = pytest.mark.usefixtures("few_replicates")

# By view, a choice other than the default for each of its controls.
SETTINGS = {
    "One change": {
        "What may change": "variance",
        "Minimum segment": 4,
        "Test for the verdict": "Textbook",
        "Seed": 7,
    },
    "Known date": {"From": "1915", "to": "1920"},
    "Latest": {"Observations": 9},
    "Account": {
        "Significance level": 0.01,
        "Scale": "Log",
        "Least size of interest": 2.0,
        "Range (or drag a mouse across the chart)": (2, 20),
    },
}


def table(level):
    rows = [f"{1901 + i},{level + i % 3 + 9 * (i >= 12)},{50 + i % 4}" for i in range(24)]
    return "\n".join(["year,flow,rain", *rows])


def upload(app, text):
    return checked(app.file_uploader("upload").set_value(("a.csv", text.encode(), "text/csv")).run())


def ask(app, view):
    return checked(control(app, "View").set_value(view).run())


def values(app, labels):
    return {label: control(app, label).value for label in labels}


def choose(app, settings):
    for label, value in settings.items():
        control(app, label).set_value(value)
    return checked(app.run())


def test_a_second_file_starts_from_the_defaults_in_every_view():
    app, defaults = upload(open_page("analyse"), table(10)), {}
    for view, settings in SETTINGS.items():
        defaults[view] = values(ask(app, view), settings)
        assert values(choose(app, settings), settings) == settings
    ask(app, "Latest")
    assert control(upload(app, table(20)), "View").value == "Account"
    assert {view: values(ask(app, view), settings) for view, settings in SETTINGS.items()} == defaults


def test_another_column_keeps_the_question_and_the_level_but_not_the_assumptions():
    app = ask(upload(open_page("analyse"), table(10)), "Latest")
    choose(app, {"Observations": 9, "Significance level": 0.01, "Scale": "Log"})
    choose(app, {"Values": control(app, "Values").options.index("rain")})
    expected = {"View": "Latest", "Observations": 9, "Significance level": 0.01, "Scale": "Automatic"}
    assert values(app, expected) == expected


def test_a_link_sets_its_own_example_and_not_the_next():
    app = open_page("analyse", example="Coal-mine disasters", model="level", alpha="1%")
    labels = ("What may change", "Significance level")
    assert list(values(app, labels).values()) == ["mean", 0.01]
    assert list(values(choose(app, {"Example": "air_miles"}), labels).values()) == ["slope", 0.05]


def test_a_setting_that_was_out_of_sight_does_not_come_back_from_another_page():
    app = upload(choose(open_page("analyse"), {"What may change": "variance"}), table(10))
    app.switch_page("pages/course.py").run().switch_page("pages/analyse.py").run()
    assert control(ask(app, "One change"), "What may change").value == "mean"


def test_a_refused_file_changes_nothing_and_a_removed_one_takes_its_answer_with_it():
    app = choose(upload(open_page("analyse"), table(10)), {"Significance level": 0.01})
    assert control(upload(app, "only words\nand more"), "Significance level").value == 0.01
    checked(app.file_uploader("upload").set_value(None).run())
    assert "between 1898 and 1899" in text_of(app)
    assert control(app, "Significance level").value == 0.05


def page_with_new_slots():
    import streamlit as st

    from cpdash.ui.source import open_picker
    from cpdash.ui.workspace import Lifetime, Slot

    open_picker()
    for lifetime in Lifetime:
        st.text_input(lifetime.name, **Slot("note", "", lifetime).control())


def test_a_new_slot_is_forgotten_with_no_word_to_the_reset_and_leaves_nothing_in_the_session():
    app = AppTest.from_function(page_with_new_slots, default_timeout=30).run()
    control(app, "Data").set_value("Paste").run()
    control(app, "VISIT").set_value("stays")
    control(app, "FILE").set_value("goes")
    control(app, "SERIES").set_value("goes").run()
    app.text_area("paste").set_value("1 2 4").run()
    assert [box.value for box in app.text_input] == ["stays", "", ""]
    assert "goes" not in app.session_state.values()
