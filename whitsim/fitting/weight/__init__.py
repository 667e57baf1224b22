"""Weight and batch fecundity at length.

Start reading at `models`, which has the two curves and their likelihood. `fit` estimates and tests them, and `report`
reads the columns and words the result.
"""
