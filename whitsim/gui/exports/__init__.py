"""The File menu's exports, reports and printing. Start with `commands`; `whitsim.files` writes the files."""
