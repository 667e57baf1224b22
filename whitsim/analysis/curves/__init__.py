"""Regression, and curves fitted to the pieces of a series."""
