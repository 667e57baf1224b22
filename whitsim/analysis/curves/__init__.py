"""Regression, and curves fitted to the pieces of a series. Start reading at `models`, and then at `fit.fit_curve`."""
