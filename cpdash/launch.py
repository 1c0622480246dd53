"""Starts the dashboard."""

from collections.abc import Sequence
from pathlib import Path


def app_script() -> Path:
    """The copy inside an installed package, or else the checkout's own."""
    package = Path(__file__).resolve().parent
    installed = package / "_app" / "app.py"
    return installed if installed.exists() else package.parent / "app.py"


def launch(options: Sequence[str]) -> None:
    from streamlit.web import cli  # slow to import; unlike st.App it finds the theme beside the script

    cli.main(["run", str(app_script()), *options], prog_name="cpdash")
