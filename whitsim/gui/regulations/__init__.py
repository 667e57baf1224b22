"""Views of a strategy's rules as tables and maps. Start with `view`, on which each is built."""
