"""The editors of the Parameters menu and of the futures' settings. Start with `editor`, on which each is built."""
