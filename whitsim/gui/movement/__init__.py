"""The sub-window that estimates movement from tags. Start with `window`."""
