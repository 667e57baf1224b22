"""Trends in catch and effort, from a run or a logbook."""
