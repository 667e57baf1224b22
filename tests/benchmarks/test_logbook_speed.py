import time

import numpy as np
import pandas as pd

from whitsim.api.files import with_logbook


def test_half_a_million_logbook_rows(baseline, within_floors, tmp_path):
    random, count = np.random.default_rng(1), 500_000
    rows = {
        "licence": random.integers(400, size=count),
        "date": pd.Timestamp("1984-01-01") + pd.to_timedelta(random.integers(5000, size=count), "D"),
        "area": random.integers(8, 45, count),
        "gear": random.choice(["handline", "haulnet", "gillnet"], count),
        "target": random.choice(["whiting", "other_species", "any_species"], count),
        "days": random.integers(1, 4, count),
        "kg": random.gamma(2, 12, count).round(1),
    }
    pd.DataFrame(rows).to_csv(tmp_path / "logbook.csv", index=False)
    start = time.perf_counter()
    summary = with_logbook(baseline, tmp_path / "logbook.csv", untargeted="handline")[1]
    within_floors(time.perf_counter() - start, 100)
    assert summary.figures["read"]["rows"] == count
