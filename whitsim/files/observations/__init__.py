"""The user's own data: columns to analyse, logbooks, aged fish and tags."""
