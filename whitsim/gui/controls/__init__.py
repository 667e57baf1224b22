"""The inputs, lists, tables and progress bars that several parts of the window share."""
