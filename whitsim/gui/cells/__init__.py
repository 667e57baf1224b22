"""Choosing cells."""
