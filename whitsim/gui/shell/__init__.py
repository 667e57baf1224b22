"""The main window, which lays out the other parts and opens them from its menus."""
