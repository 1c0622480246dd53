"""Starts the dashboard: `streamlit run app.py`."""

from cpdash.ui.shell import main

main()
