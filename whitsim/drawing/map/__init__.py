"""The map and its key."""
