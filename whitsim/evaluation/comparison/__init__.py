"""Several strategies, each scored against the baseline in the same futures.

Start reading at `evaluate.PerformanceCache`. The scorecard, the trade-off plot, the Kobe plot and the gains and losses
are each a finding made from its table, and `report` gathers them for workbooks and reports.
"""
