"""The main window and the start of the program. Start with `main_window`."""
