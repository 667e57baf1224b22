"""The sub-windows of the searches: sweep, solve and sensitivity. Start reading at `windows`."""
