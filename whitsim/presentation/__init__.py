"""How any result is described: its numbers and words, tables, plots and `Finding`. Nothing here draws or writes."""
