"""A finding's plots."""
