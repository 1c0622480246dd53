"""What shapes an answer on the analyse page is in sight, and can be cleared."""

import pytest

from tests.pages import checked, control, open_page, text_of
from tests.test_workspace import ask, choose, table, upload

pytestmark = pytest.mark.usefixtures("few_replicates")

RANGE = "Range (or drag a mouse across the chart)"


def in_force(app):
    return [button.label for button in app.button if button.key.startswith("clear_")]


def clear_all(app):
    for key in [button.key for button in reversed(app.button) if button.key.startswith("clear_")]:
        checked(app.button(key).click().run())
    return app


def verdict(app):
    return next(box.value for kind in ("success", "warning", "info") for box in app.get(kind))


def test_the_accounts_settings_are_listed_and_a_range_holds_in_latest():
    app = upload(open_page("analyse"), table(10))
    plain = verdict(app)
    assert in_force(app) == []
    choose(app, {RANGE: (2, 20), "Scale": "Log", "Season": "No season", "Significance level": 0.01})
    listed = ["Only 1903 to 1921", "No season", "Scale: log", "Significance level: 1%"]
    assert in_force(app) == listed
    assert verdict(app).startswith("Looking only at 1903 to 1921. ")
    assert "in the last 3 years (1919 to 1921)" in verdict(ask(app, "Latest"))
    assert in_force(app) == listed
    assert (in_force(clear_all(app)), verdict(ask(app, "Account"))) == ([], plain)


def test_the_single_tests_settings_are_listed_even_if_they_fail():
    app = choose(open_page("analyse"), {"Test for the verdict": "Textbook", "Minimum segment": 90})
    choose(app, {"Noise SD (σ)": "MAD of differences"})
    assert app.error
    assert in_force(app) == ["Textbook test", "Minimum segment: 90", "Noise SD: MAD of differences"]
    assert "between 1898 and 1899" in verdict(clear_all(app))


def test_a_remedy_names_its_test_and_takes_it_away_again():
    app = open_page("analyse", example="Lake Huron level")
    before, model = verdict(app), control(app, "What may change").value
    for go_back in (
        lambda: app.button("undo").click(),
        lambda: control(app, "What may change").select(model),
    ):
        (remedy,) = (each for each in app.button if each.label.endswith("noise”, with the textbook test"))
        assert in_force(remedy.click().run()) == ["Model: level, in correlated noise", "Textbook test"]
        assert (verdict(go_back().run()), in_force(app)) == (before, [])


def test_a_series_starts_from_the_scans_assumptions_and_keeps_its_own_to_itself():
    app = choose(upload(open_page("analyse"), table(10)), {"Season": "No season"})
    assert in_force(control(app, "View").set_value("All series").run()) == []
    assert in_force(control(app, "Scale").select("Log").run()) == ["Scale: log"]
    choose(ask(app, "Account"), {"Values": control(app, "Values").options.index("rain")})
    assert in_force(app) == ["Scale: log"]
    assert in_force(clear_all(app)) == []
    assert in_force(control(app, "View").set_value("All series").run()) == ["Scale: log"]


def test_the_single_test_owns_up_to_a_driver_that_it_cannot_use():
    app = open_page("analyse", example="A driver: promotions", view="Account")
    assert (in_force(app), "does not allow" in text_of(app)) == (["Allowing for promotion"], False)
    assert "does not allow for the other columns" in text_of(ask(app, "One change"))


def test_latest_says_that_the_newest_values_are_missing():
    rows = [f"2024-01-{day:02},{'' if day > 25 else 50 + day % 3}" for day in range(1, 31)]
    app = ask(upload(open_page("analyse"), "\n".join(["date,sales", *rows])), "Latest")
    assert app.warning[0].value.startswith("The newest 5 rows have no value.")
    assert "(19 to 25 January 2024)" in app.warning[0].value
    assert control(ask(app, "Account"), RANGE).options[0] == "1 January 2024"


def test_data_that_the_picker_does_not_name_are_named_and_a_paste_is_no_file():
    app = control(open_page("analyse"), "Data").set_value("Paste").run()
    assert app.caption[0].value.startswith("Still showing `Nile")
    app.text_area("paste").set_value("1 2 4").run()
    assert app.expander[-1].label.startswith("How we read your paste")


def test_a_scan_offers_the_increments_of_running_totals_and_a_way_back():
    rows = [f"{shop},{1901 + i},{i * 10 + i % 3}" for shop in "AB" for i in range(24)]
    file = ("a.csv", "\n".join(["shop,year,sold", *rows]).encode(), "text/csv")
    app = (
        open_page("analyse").file_uploader("upload").set_value(file).run().button("accept_scan").click().run()
    )
    assert in_force(app.button("accept_increments").click().run()) == ["Increments of every series"]
    assert "accept_increments" not in [button.key for button in app.button]
    assert app.button("clear_increments").click().run().button("accept_increments")
