"""What is known besides the series itself, as blocks of regressors: drivers, controls and the calendar.

`term.py` says what such a block is. `drivers.py`, `controls.py` and `calendar.py` make them, `choice.py`
decides how much each counts, and `estimates.py` reads the result.
"""
