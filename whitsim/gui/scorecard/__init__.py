"""The sub-windows that compare strategies, and that of the reference points. Start reading at `windows`."""
