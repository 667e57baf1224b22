"""The slower fits of simulated stocks: a depleted start, and a logbook beside other data."""

import numpy as np
import pytest

from tests.fitting.assessment.test_stocks import assessed
from tests.support.assessed import observed, truth
from tests.support.cases import run
from tests.support.stocks import FLEET_CURVE, simulated


def test_a_depleted_start_is_estimated_and_the_fishery_runs_as_fitted():
    case, true = simulated(years=24, rates=(0.2, 0.2, 0.2))
    # After 16 years of steady fishing the stock is near its equilibrium.
    case["settings"]["start"], case["length_samples"] = "1997-01", []
    case["curves"][1] |= dict(zip(("rise50", "rise95"), FLEET_CURVE, strict=True))
    case["provenance"] = [{"input": "curves", "status": "published"}]
    case |= {name: [row for row in case[name] if row["year"] >= 1997] for name in ("removals", "index", "age_samples")}
    found = assessed(case)
    assert found.fit.options.estimate == ("unfished_recruits", "start_depletion")
    assert found.fishery.settings.start_depletion == pytest.approx(true[16], rel=0.05)
    assert run(found.fishery).biomass_t == pytest.approx(found.fit.history.biomass_t[..., 0], rel=1e-6)


def test_a_logbook_is_fitted_together_with_an_index_yearly_ages_and_known_catches():
    case, (_, arrays) = observed(), truth()
    spawning = arrays["fleet_catch_t"][:, 0, 0] / [
        row["effort"] for row in case["effort"] if (row["cell"], row["fleet"]) == (1, "line")
    ]
    seasons = np.tile(truth()[0]["settings"]["month_selectivity"], 8)
    rates, ages = (
        (spawning / seasons).reshape(8, 12).mean(axis=1),
        arrays["ages"].reshape(8, 12, 2, 2, -1).sum(axis=(1, 2, 3)),
    )
    case["index"] = [{"year": 2000 + year, "cell": 1, "value": value} for year, value in enumerate(rates)]
    case["age_samples"] += [
        {"year": 2000 + int(year), "age": int(age), "count": 200 * ages[year, age] / ages[year].sum()}
        for year, age in np.argwhere(ages)
    ]
    landed = arrays["fleet_catch_t"][:, :, 2]
    case["catch"] = [row for row in case["catch"] if row["fleet"] == "line"]
    case["removals"] = [
        {
            "month": f"{2000 + step // 12}-{step % 12 + 1}",
            "cell": int(cell) + 1,
            "fleet": "angler",
            "catch_t": landed[step, cell],
        }
        for step, cell in np.argwhere(landed)
    ]
    found = assessed(case)
    assert run(found.fishery).biomass_t == pytest.approx(arrays["biomass_t"], rel=0.02)
    assert found.summary.figures["indices"]["Index in cell 1"]["fitted"] == pytest.approx(rates, rel=0.01)
    fitted = found.summary.figures["age_samples"]["Ages"]
    assert fitted["fitted_mean"] == pytest.approx(fitted["mean"], rel=0.005)
    assert {"catches", "ages", "indices", "age_samples"} < set(found.in_full())
