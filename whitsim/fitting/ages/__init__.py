"""Ages from ring counts, how well readers agree, and the composition of a sample by age, length and sex.

Start reading at `report`. The age–length key has its own `data_keys` and `report_keys`; its formulas are in `models`.
"""
