"""The spawning potential ratio (SPR) from lengths alone, by the LBSPR method of Hordyk et al. (2016).

Start reading at `models`, for the stock at equilibrium, and then `fit`.
"""
