"""Charts: `panel` describes them, `draw` hands them to Plotly."""
