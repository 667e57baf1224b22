"""The interactive map. `view` shows cells, and `panel` adds the results and their controls to it."""
