"""The standard results in the main window. Start with `dashboard`."""
