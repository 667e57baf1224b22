"""Workshop mode, which tries proposals on a full screen in front of a room. Start with `proposal`."""
