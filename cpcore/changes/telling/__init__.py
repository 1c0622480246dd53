"""The telling: what a person would mention of a fit. Every rule of taste is here, and none is in the fit.

`steps`, `bends` and `swings` pick the changes. `taste` holds the measures that they share.
"""
