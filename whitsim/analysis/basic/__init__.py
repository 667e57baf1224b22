"""Descriptions, frequencies, correlations and comparisons of means."""
