"""The status of the stock against its reference points. Start at `evaluate.stock_status`."""
