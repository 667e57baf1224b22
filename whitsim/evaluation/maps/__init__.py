"""What a map shows of a run: each cell's value, one scale for them all, and what is closed."""
