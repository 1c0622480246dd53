"""The telling: what a person would mention of a fit. Every rule of taste is here, and none is in the fit.

`steps`, `bends` and `swings` pick the account's changes from the fit's events. `items`, `legs` and `story`
group and rank them, for a caller to put in words. `taste` holds the measures that they share.
"""
