"""What a person says of particular times: a change, a stretch to ignore, a holiday, or no change.

`mark.py` is what a caller writes, and `placing.py` finds its rows. `rows.py` is what the model keeps of it.
`steps.py` measures the marked changes, and `denials.py` heeds the marks of no change.
"""
