from tempfile import SpooledTemporaryFile

import pytest
from starlette.formparsers import MultiPartParser
from streamlit.testing.v1 import AppTest

from cpdash.ui import source_state
from tests.cpdash.reading.builders import zipped

TABLE = b"year,rain,sun\n2001,5,70\n2002,,80\n2003,4,75\n2004,-999,60\n2005,6,65\n"


def page():
    import streamlit as st

    from cpdash.ui.source import explain_reading, open_picker, show_warnings, steer

    if not st.session_state.get("elsewhere"):
        steer(picker := open_picker())
        source = st.session_state["picked"] = picker.source
        if source:
            show_warnings(source.series.warnings)
            explain_reading(source)


@pytest.fixture
def app():
    return AppTest.from_function(page, default_timeout=30).run()


def picked(app):
    assert not app.exception
    return app.session_state["picked"]


def upload(app, data, name="data.csv"):
    app.button_group(key="source_kind").set_value("Upload").run()
    return picked(app.file_uploader(key="upload").set_value((name, data, "text/csv")).run())


def choose(app, label, answer):
    (box,) = (box for box in app.selectbox if box.label == label)
    return picked(box.set_value(box.options.index(answer)).run())


def test_it_opens_on_the_nile_and_offers_the_other_examples(app):
    assert picked(app).example.key == "nile"
    assert picked(app.selectbox(key="example").set_value("coal").run()).series.values.sum() == 191


def test_an_upload_and_a_change_of_column(app):
    rain = upload(app, TABLE)
    assert (rain.name, rain.example, rain.series.values.tolist()) == ("data.csv", None, [5, 4, 6])
    assert "--" not in " ".join(rain.series.notes)
    sun = choose(app, "Values", "sun")
    assert (sun.series.value_name, sun.options.column) == ("sun", "sun")
    assert choose(app, "Time", "Row numbers").series.label(0) == "1"
    assert len({rain.key, sun.key, picked(app).key}) == 3


def test_a_paste(app):
    app.button_group(key="source_kind").set_value("Paste").run()
    assert picked(app.text_area(key="paste").set_value("c(1, 2, 4)").run()).series.values.tolist() == [
        1,
        2,
        4,
    ]


def test_a_refused_file_leaves_the_previous_data(app):
    before = upload(app, TABLE)
    assert upload(app, b"only words\nand more").key == before.key
    assert "no numbers" in app.error[0].value


@pytest.mark.parametrize(
    ("data", "answer", "first"),
    [
        (b"d,v\n01/02/2020,1\n01/03/2020,5\n", "Day first: 01 February 2020", ("2020-02-01", 1)),
        (b"c,2001,2002,2003\nChad,1,2,3\nPeru,4,5,6\n", "Peru", ("2001", 4)),
        (b"c,year,v\nChad,2001,1\nChad,2002,2\nPeru,2001,4\nPeru,2002,9\n", "Peru", ("2001", 4)),
    ],
)
def test_a_question_is_asked_and_answered(app, data, answer, first):
    assert upload(app, data) is None
    series = choose(app, "Your answer", answer).series
    assert (series.label(0), series.values[0]) == first
    assert not app.warning


def test_an_upload_is_read_once_and_survives_another_page(app, monkeypatch):
    upload(app, TABLE)
    before = choose(app, "Values", "sun")
    monkeypatch.setattr(source_state, "read", None)
    for elsewhere in (False, True, False):
        app.session_state["elsewhere"] = elsewhere
        assert picked(app.run()).key == before.key
    assert not app.query_params


def test_another_visitor_sees_nothing_of_it(app):
    upload(app, TABLE)
    other = AppTest.from_function(page).run()
    assert picked(other.button_group(key="source_kind").set_value("Upload").run()).example.key == "nile"


def test_the_account_lists_skipped_lines_and_takes_overrides(app):
    upload(app, TABLE)
    assert not app.dataframe
    app.session_state["source_details"] = True
    assert app.run().dataframe[-1].value["Lines"].tolist() == ["3", "5"]
    app.session_state["source_details"] = True
    assert -999 in picked(app.text_input[0].set_value("none").run()).series.values


def test_names_in_a_refusal_are_not_markdown(app):
    upload(app, "day,a” ![x](y.png) Use --b\n2020-01-01,a\n2020-01-02,b\n".encode())
    assert app.error[0].value.startswith("No column holds numbers")
    assert '`a" ![x](y.png) Use --b`' in app.error[0].value


def test_a_file_given_beside_an_example_is_taken_up(app):
    app.file_uploader(key="upload").set_value(("data.csv", TABLE, "text/csv")).run()
    assert (picked(app).name, app.button_group(key="source_kind").value) == ("data.csv", "Upload")


def test_only_notes_that_could_change_the_answer_stay_in_sight(app):
    rows = [f"{2020 - row},{'![x](y)' if row == 3 else '' if row == 5 else row % 4}" for row in range(20)]
    series = upload(app, "\n".join(["year,v", *rows]).encode()).series
    (warning,) = app.markdown
    assert "isn't a number: `![x](y)`" in warning.value
    assert (len(series.notes), len(series.warnings)) == (3, 1)
    assert app.expander[0].label == "How we read your file: 18 values, 2 skipped, 2 notes"
    app.session_state["source_details"] = True
    assert "newest first" in app.run().text[0].value


def test_the_server_keeps_a_large_upload_off_the_disk(app):
    with SpooledTemporaryFile(MultiPartParser.spool_max_size) as spool:
        spool.write(bytes(3 << 20))
        assert spool.name is None


def test_a_log_of_events_is_counted_at_once(app):
    days = [f"2024-01-{day:02}" for day in (1, 1, 2, 4, 4, 4, 8, 14)]
    series = upload(app, "\n".join(["opened", *days]).encode()).series
    assert (series.value_name, series.values[:4].tolist()) == ("events per day", [2, 1, 0, 3])
    assert choose(app, "Period", "Per week").series.values.tolist() == [6, 2]


def test_repeated_times_are_offered_a_period(app):
    rows = [f"2024-01-0{day},{'ab'[i]},{day + i}" for day in (1, 2, 3) for i in (0, 1)]
    upload(app, "\n".join(["day,shop,sales", *rows]).encode())
    assert len(choose(app, "Your answer", "All together").series) == 6
    assert choose(app, "Period", "Per day (suggested)").series.values.tolist() == [1.5, 2.5, 3.5]
    assert choose(app, "Combine by", "Sum").series.values.tolist() == [3, 5, 7]
    assert choose(app, "`shop`", "b").series.values.tolist() == [2, 3, 4]
    assert choose(app, "Period", "Each row").options.combine is None


def test_a_file_is_chosen_from_a_zip(app):
    upload(app, zipped({"a.csv": TABLE, "b.csv": "1\n2\n"}), "both.zip")
    choose(app, "Your answer", "a.csv")
    choose(app, "Values", "sun")
    assert choose(app, "File", "b.csv").series.values.tolist() == [1, 2]
