"""Reading the result of a fit."""

from pathlib import Path

import pytest

REAL = Path(__file__).parents[3] / "shared" / "cases" / "real"
"""Public data sets with known results, which are kept beside the checkout and not in it."""
needs_real_data = pytest.mark.skipif(not REAL.is_dir(), reason="the real data sets are not here")


def estimates(found):
    return {name: each["estimate"] for name, each in found.figures["parameters"].items()}


def said(found):
    return " ".join(found.cautions)
