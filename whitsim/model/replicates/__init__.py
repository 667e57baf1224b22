"""Running many replicates of the future on from the recorded years, and keeping their results."""
