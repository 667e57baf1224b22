"""Applying a fit's estimates to a fishery. `fishery.apply_estimates` does it, and `report.preview` shows the effect."""
