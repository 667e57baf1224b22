"""Management strategy evaluation: how a strategy's run compares with that of the unchanged fishery, the baseline.

The larger subjects are packages, in which `evaluate` computes, `diagnostics` gives cautions and `report` words results:

- `summary` compares one run with the baseline in a few figures.
- `reference_points` finds unfished levels, MSY, and the target and limit.
- `metrics` defines the performance metrics. Start reading at `metrics/models.py`.
- `comparison` scores several strategies in the same futures.
- `search` sweeps a rule's numbers, solves for a goal, and tests sensitivity to the fishery's parameters.

The modules beside them hold what the maps, the graph, the tables of results and the workshop show.
"""
