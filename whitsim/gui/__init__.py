"""The desktop window.

Start with `document`, which holds the project and its undo stack, and `simulator`, which keeps the results in step
with it by giving work to `runner`. Every part of the window is handed these three as an `AppContext`, and
`shell.main_window` puts the parts together.
"""
