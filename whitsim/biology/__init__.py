"""Growth, slices, curves by length or age, and bag limits, as pure functions."""
