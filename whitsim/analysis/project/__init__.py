"""Analyses of a project: `data.py` turns its selections into columns, and `report.py` its recipes into findings."""
