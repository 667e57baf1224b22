"""Searches: sweeping a strategy's numbers, solving for a goal, and the sensitivity of a result to parameters.

Start reading at `evaluate`. `data` checks what is asked, with `fields`, `parameters`, `goals` and `values` for the
things that can be asked about. `workers` and `executors` share the runs among processes or a cluster.
"""
