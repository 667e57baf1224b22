"""A project's selections, indicators and recipes, turned into data and findings."""
