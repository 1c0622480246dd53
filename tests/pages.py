"""Runs a page without a browser."""

from streamlit.testing.v1 import AppTest

from cpdash.launch import app_script


def open_page(name, **query):
    app = AppTest.from_file(app_script(), default_timeout=120)
    app.query_params.update(query)
    app = app if name == "analyse" else app.switch_page(f"pages/{name}.py")
    return checked(app.run(), charts=name not in ("course", "homework") and query.get("view") != "All series")


def checked(app, charts=True):
    assert not app.exception
    assert bool(app.get("plotly_chart")) == charts
    return app


def control(app, label):
    """By its label, since a control that belongs to the data gets a new key with each file."""
    kinds = ("selectbox", "number_input", "text_input", "radio", "select_slider", "button_group")
    (found,) = (each for kind in kinds for each in app.get(kind) if each.label == label)
    return found


def text_of(app):
    return " ".join(
        element.value
        for kind in ("success", "info", "warning", "error", "markdown", "text")
        for element in app.get(kind)
    )
