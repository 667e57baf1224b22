"""Biological reference points: unfished levels, MSY, the target and the limit. Start at `evaluate.reference_points`."""
