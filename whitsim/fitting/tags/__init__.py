"""Growth from the increments of tagged fish, by the seven models of Hampton (1991).

Start reading at `models`, which has the likelihood. `data` checks and screens the returns, `fit` estimates the
parameters, and `diagnostics` finds outliers and reasons not to trust a curve. `report` words the fit of one model,
`report_groups` joins the findings of several groups, and `report_comparison` compares the models and their bias.
"""
