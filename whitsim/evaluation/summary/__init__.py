"""One run against the baseline. Start at `evaluate.summarise`; `diagnostics.notes` gives what is said beside it."""
