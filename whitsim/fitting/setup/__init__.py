"""Setting up a new fishery from a table of catches and a few answers about the fish, the rules and the stock.

Start reading at `set_up` in `report`. `data` has the catches and the answers, `models` the rules of thumb for what is
not known, and `fit` writes them as the tables of a fishery, whose histories are then made to land the catches.
"""
