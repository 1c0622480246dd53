"""The shell and its widgets: the only part of cpdash that imports Streamlit."""
