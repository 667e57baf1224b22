"""Proposals in plain words, for a workshop and its handout."""
