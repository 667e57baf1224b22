"""Performance metrics: how a strategy does over a term, in the fishery or a region, and how sure that figure is.

Start reading at `models`, which has every metric with its formula, and is the one file to touch to add another.
`data` holds what metrics read from a run, `catalogue` lists those that suit a fishery, `evaluate` averages them over
the futures, and `report` writes their values.
"""
