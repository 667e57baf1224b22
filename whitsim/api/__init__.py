"""The public Python interface. `whitsim` exports all of it, and nothing else in the package is public.

Start reading at `results.simulate`. The functions here are thin: they check their arguments and call the packages
below, importing the heavy ones only when they are called. Their examples take `whitsim`, `np` and `pd` as imported.
"""
