"""Basic statistics: descriptions, frequencies, correlations, t-tests and the analysis of variance.

Start reading at `report`, or for the tests of means at `report_means`.
"""
