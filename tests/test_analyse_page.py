"""The analyse page, run without a browser."""

import numpy as np
import pandas as pd

from tests.pages import checked, control, open_page, text_of
from tests.test_in_force import in_force


def test_opens_on_the_nile_analysed():
    assert "between 1898 and 1899" in open_page("analyse").success[0].value


def test_an_example_brings_its_model():
    app = checked(open_page("analyse").selectbox("example").select("coal").run())
    assert app.selectbox("model").value == "poisson"
    assert "between 1891 and 1892" in text_of(app)


def test_remedies_are_a_click_each_and_can_be_undone():
    app = open_page("analyse", example="UK driver casualties")
    for key in ("remedy_seasonal_0", "remedy_several_1"):
        checked(app.button(key).click().run())
    assert "between January 1983 and February 1983" in text_of(app)
    checked(app.button("undo").click().run())
    assert in_force(app) == ["A season of 12 steps removed"]
    assert "Seasonality" in text_of(checked(app.button("undo").click().run()))


def test_unsuitable_settings_are_explained_and_the_data_stay():
    assert (
        "negative" in open_page("analyse", example="Dow Jones returns", model="rate of counts").error[0].value
    )


def test_an_upload_survives_a_visit_elsewhere_and_its_name_stays_text(zigzag):
    name = "![x](x.png)"
    data = "\n".join([f"year,{name}", *(f"{1901 + i},{value}" for i, value in enumerate(zigzag))]).encode()
    app = open_page("analyse").segmented_control("source_kind").set_value("Upload").run()
    app.file_uploader("upload").set_value(("b.csv", data, "text/csv")).run()
    app.switch_page("pages/power.py").run().switch_page("pages/analyse.py").run()
    assert f"`{name}` rose by 3.00 from 1941" in checked(app).success[0].value


def test_each_assumption_can_be_overruled_and_a_bad_one_is_explained():
    app = open_page("analyse", example="UK driver casualties", view="Account")
    assert "allowing for a yearly season" in text_of(app)
    assert "yearly season" not in text_of(checked(control(app, "Season").select("No season").run()))
    control(app, "Season").select("Give its length").run()
    assert (
        "come round twice" in checked(control(app, "Steps in a season").set_value(150).run()).error[0].value
    )
    control(app, "Steps in a season").set_value(12).run()
    assert "smaller than 5,000 left out" in text_of(
        checked(control(app, "Least size of interest").set_value(5000).run())
    )


def test_the_wrong_story_is_one_click_from_the_account():
    assert "Several changes, not one" in open_page("analyse", example="UK driver casualties").warning[0].value
    app = checked(open_page("analyse", example="UK driver casualties").button("to_account").click().run())
    assert "from February 1983" in text_of(app)


def uploaded(text):
    app = open_page("analyse").segmented_control("source_kind").set_value("Upload").run()
    return app.file_uploader("upload").set_value(("b.csv", text.encode(), "text/csv")).run()


def test_a_known_date_stays_with_its_file_and_a_bad_one_is_explained():
    app = open_page("analyse", example="A known date: seat belts", view="Known date")
    assert "lower than expected from February 1983" in app.success[0].value
    assert "write it as in 1969-01" in checked(control(app, "to").set_value("soon").run()).error[0].value
    checked(app.selectbox("example").select("nile").run())
    assert (control(app, "From").value, "Type the date" in app.info[0].value) == ("", True)


def test_daily_totals_are_one_click_from_an_event_log(rng):
    days = np.repeat(np.arange(60), np.where(np.arange(60) < 40, 40, 5))
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(np.sort(days + rng.uniform(size=len(days))), "D")
    app = uploaded(pd.Series(rng.poisson(200, len(days)), times.floor("s"), name="steps").to_csv())
    assert "from 10 February 2024" in checked(app.button("accept_totals").click().run()).success[0].value
