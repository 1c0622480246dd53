"""The telling: what a person would mention of a fit. Every rule of taste is here, and none is in the fit.

`steps`, `bends`, `swings` and `least_size` pick the account's changes from the fit's events, and `periods`
its seasons. `items`, `legs`, `course` and `story` group and rank them, for a caller to put in words. `taste`
holds the measures that they share.
"""
