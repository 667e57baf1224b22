"""Trends in yearly catch, effort and catch rate (CPUE), from a run or a logbook. Start reading at `report`."""
