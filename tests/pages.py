"""Runs a page without a browser."""

from streamlit.testing.v1 import AppTest

from cpdash.launch import app_script


def open_page(name, **query):
    app = AppTest.from_file(app_script(), default_timeout=120)
    app.query_params.update(query)
    return checked(app.switch_page(f"pages/{name}.py").run() if name != "analyse" else app.run())


def checked(app):
    assert not app.exception
    assert app.get("plotly_chart")
    return app


def text_of(app):
    return " ".join(
        element.value
        for kind in ("success", "info", "warning", "error", "markdown", "text")
        for element in app.get(kind)
    )
