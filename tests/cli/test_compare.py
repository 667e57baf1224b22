import json
import re
import zipfile

import pandas as pd
import pytest

import whitsim
from tests.support.cases import FOUR_BAYS
from tests.test_docs import example
from whitsim.cli import options

FISHERY, STRATEGIES = FOUR_BAYS / "fishery", [FOUR_BAYS / f"strategies/{name}.toml" for name in ("quota", "closure")]
BOTH = [FISHERY, *(f"--strategy={path}" for path in STRATEGIES)]


@pytest.fixture
def compare(command, four_bays, monkeypatch):
    """The fishery is read once for all, since its reference points are slow to work out."""
    read = options.read_source
    monkeypatch.setattr(options, "read_source", lambda at: whitsim.Project(four_bays) if at == FISHERY else read(at))
    return lambda *arguments: command("compare", *arguments)


def test_a_folder_has_the_scorecard_that_python_gives(compare, four_bays):
    status, output, errors = compare(*BOTH, "--years=3", "--replicates=20", "--seed=4", "--term=long", "--out=out")
    assert (status, errors) == (0, "")
    assert "Stock by region" in output
    card, scores = pd.read_csv("out/scorecard.csv"), pd.read_csv("out/scores.csv")
    assert card.strategy.tolist() == ["Baseline", "quota", "closure"]
    assert set(scores.term) == {"all", "short", "medium", "long"}
    assert set(scores.region.dropna()) == {"East", "West"}
    assert pd.read_csv("out/metrics.csv").metric.tolist() == [name for name in card.columns[1:] if name[:3] != "se:"]
    assert "biomass_t" in pd.read_csv("out/monthly.csv")
    strategies = list(map(whitsim.load_strategy, STRATEGIES))
    found = whitsim.compare(four_bays, strategies, years=3, replicates=20, seed=4).scores
    catch = found.query("term == 'long' and metric == 'catch' and region.isna()")
    assert catch[["value", "se"]].to_numpy() == pytest.approx(card[["catch", "se:catch"]].to_numpy())
    quota = whitsim.simulate(four_bays, strategies[0], years=3, replicates=20, seed=4).replicates("catch_t")
    assert card.catch[1] == pytest.approx(quota.iloc[-1].mean())


def test_a_project_compares_all_its_strategies_into_a_workbook(compare):
    assert compare(*BOTH, "--save=plan.whitsim")[0] == 0
    status, output, _ = compare("plan.whitsim", "--json", "--out=out.xlsx", "--trade-off", "eggs:East", "catch")
    found = json.loads(output)
    assert (status, list(found["strategies"])) == (0, ["Baseline", "quota", "closure"])
    assert found["trade_off"]["x"] == "eggs:East"
    assert found["strategies"]["quota"]["catch"]["se"] is None
    with zipfile.ZipFile("out.xlsx") as book:
        sheets = book.read("xl/workbook.xml").decode()
    for title in ("Scorecard", "Trade-off", "Kobe plot", "Gains and losses", "Reference points", "All scores"):
        assert f'name="{title}"' in sheets


def test_a_report_opens_with_the_scorecard_and_says_each_caution_once(compare, tmp_path):
    assert compare(*BOTH, "--out=out.txt")[0] == 0
    text = (tmp_path / "out.txt").read_text(encoding="utf-8")
    headings = [
        "Scorecard",
        "Trade-off",
        "Kobe plot",
        "Gains and losses",
        "Reference points",
        "Assumptions and sources",
    ]
    assert re.findall(r"(.+)\n-+\n", text) == headings
    assert text.count("A replay of the recorded years gives no chances") == 1
    assert "Σ C(y) / n" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([FISHERY], "--strategy: there is nothing to compare"),
        ([*BOTH, "--term=lung"], "--term: unknown term 'lung'; did you mean 'long'?"),
        ([*BOTH, "--region=Eastt"], "--region: unknown region 'Eastt'; did you mean 'East'?"),
        ([*BOTH, "--trade-off", "catch", "kobe_green"], "--trade-off: 'kobe_green' is a chance"),
        ([*BOTH, "--out=out.gpkg"], "out.gpkg: a comparison cannot be saved as .gpkg"),
    ],
)
def test_a_slip_is_named_and_nothing_is_written(compare, tmp_path, arguments, message):
    status, output, errors = compare(*arguments, *([] if "--out=out.gpkg" in arguments else ["--out=out"]))
    assert (status, output) == (2, "")
    assert errors.startswith(message)
    assert not list(tmp_path.iterdir())


def test_the_command_and_python_give_the_same_reference_points(command, four_bays):
    status, output, _ = command("reference-points", FISHERY, "--json")
    assert status == 0
    assert json.loads(output)["regions"]["East"] == whitsim.reference_points(four_bays).figures["regions"]["East"]


def test_the_example_of_the_help_runs(capsys, monkeypatch, four_bays):
    monkeypatch.setattr(whitsim, "load", lambda: four_bays)
    exec(example("metrics.md", "python").replace("1998-07", "2006-07"), {})
    assert "Effort cut" in capsys.readouterr().out


def test_rules_that_hold_tables_can_be_compared(four_bays):
    shares = {"kind": "gear_shares", "shares": {four_bays.fleets.gears.names[0]: 1}}
    strategies = [
        whitsim.Strategy("Shares", [shares]),
        whitsim.Strategy("Years", [{"kind": "quota", "tonnes": {2004: 9}}]),
    ]
    assert "Years" in str(whitsim.compare(four_bays, strategies))
