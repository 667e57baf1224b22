"""The stock assessment, which fits a fishery to its catches and to any logbook, indices, ages and lengths.

The likelihood is in `models`, with its parts in `indices` and `compositions`. `choices` says what is estimated,
`starts` where the search begins and `fit` how it goes on, and `report.assess` runs the whole.
"""
