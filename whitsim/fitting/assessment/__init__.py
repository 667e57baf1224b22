"""The stock assessment, which fits a fishery's recruitment, catchability and selectivity to its catches and ages.

The likelihood is in `models`, the search for its maximum in `fit`, and `report.assess` runs the whole.
"""
