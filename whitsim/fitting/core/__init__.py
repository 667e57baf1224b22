"""Maximum likelihood, as the fits of growth, tags and weight share it.

The files can be read in this order.

1. `data` chooses the rows to fit and accounts for those left out; `units` reads their units.
2. `models` declares parameters, the normal likelihood and its error models.
3. `problem` joins a model to its data, as a function of one vector of free parameters.
4. `fit` maximises that function from several starts, with the `optimiser`, and finds the covariance of the estimates.
5. `inference` gives confidence intervals and likelihood-ratio tests.
6. `diagnostics` checks a fit, and words the cautions that every fit may give.
7. `report` makes the tables, plots and figures that every fit has.
"""
