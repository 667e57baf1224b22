"""The Map and Graph window. Start at `explorer`, which is the window; `plot` draws its graph."""
