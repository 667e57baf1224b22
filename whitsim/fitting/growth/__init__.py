"""Growth curves from the lengths of aged fish.

Start reading at `models`, which has the likelihood and every curve. `data` checks the fish, `fit` estimates the
parameters from the starting values of `fit_starts`, `diagnostics` checks the result, and `report` words it.
"""

CURVES = {
    "von-bertalanffy": "von Bertalanffy",
    "seasonal": "Seasonal von Bertalanffy",
    "generalised": "Generalised seasonal",
    "richards": "Richards",
    "gompertz": "Gompertz",
    "logistic": "Logistic",
    "schnute": "Schnute, case 1",
    **{f"schnute-{case}": f"Schnute, case {case}" for case in range(2, 6)},
    "two-phase": "Two-phase",
}
"""The title of each curve, by its name. They are here so that they can be listed without loading scipy."""
