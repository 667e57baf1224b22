"""A range of histories that all land a fishery's known catches, for a stock with little data.

Start reading at `models.py`, which turns random draws into a history. `fit.py` gathers the histories, from catches
alone or with an index, and `report.fit_histories` is what the commands, Python and the window call.
"""
