"""What is shown of a stock that is known only by its catches, and of a fishery in which only some fleets are."""

import re

import numpy as np
import pandas as pd
import pytest

import whitsim
from tests.support.cases import build, catch_only, plain, run, run_on, spawning
from whitsim.analysis.trends.report import fishery_trends
from whitsim.errors import InputError
from whitsim.evaluation.assumptions import model_assumptions, settings_in_words
from whitsim.evaluation.comparison.report import futures_findings
from whitsim.evaluation.metrics.evaluate import score
from whitsim.evaluation.periods import terms
from whitsim.evaluation.search.parameters import with_parameter
from whitsim.evaluation.summary.diagnostics import notes
from whitsim.files.export.findings import finding_text
from whitsim.files.export.handout import handout
from whitsim.files.export.results import export
from whitsim.files.report.text import report_text
from whitsim.model.project import Project
from whitsim.model.rules_from_grid.factors import EffortTable, GridLayout
from whitsim.model.runs import run_in
from whitsim.model.strategy import Strategy

OUT_OF_PLACE = re.compile(r"(?<![\w:])eggs?\b|billion|\bdays?\b", re.IGNORECASE)
CATCHES = [20, 40, 60, 80, 90, 90, 70, 60, 50, 50, 40, 40]
RULES = [
    {"kind": "quota", "tonnes": 45, "from": "2012-01"},
    {"kind": "closure", "months": [1], "from": "2012-01"},
    {"kind": "size_limit", "mm": 330, "from": "2012-01"},
    {"kind": "harvest_rule", "indicator": "eggs", "trigger": 1, "limit": 0.5, "maximum": 1},
]


@pytest.fixture(scope="module")
def stock():
    return build(catch_only())


def mixed():
    """The trawl is known by its catches; a net of the same sector, and anglers, by their days."""
    case = catch_only()
    case["fleets"] += [
        {"fleet": "net", "sector": "commercial", "gear": "net", "catchability": 1e-5},
        {"fleet": "rod", "sector": "recreational", "gear": "rod", "catchability": 1e-6},
    ]
    case["removals"] = [row | {"fleet": "trawl"} for row in case["removals"]]
    case["effort"] = [
        {"year": year, "cell": 1, "fleet": fleet, "effort": 1200}
        for year in range(2000, 2012)
        for fleet in ("net", "rod")
    ]
    return case


def test_no_export_speaks_of_eggs_or_days(stock, tmp_path):
    project = Project(stock, strategies=[Strategy("All at once", RULES)], years=6, replicates=20)
    futures, findings = run_in(project, project.strategies[0], None), futures_findings(project)
    for name in ("report.txt", "book.xlsx", "folder"):
        export(futures, tmp_path / name, findings=findings)
    sheets = pd.read_excel(tmp_path / "book.xlsx", None, header=None, engine="calamine")
    del sheets["Strategy"]  # It holds the strategy's file, whose keys stay as they are.
    texts = [
        *(path.read_text(encoding="utf-8") for path in (tmp_path / "report.txt", tmp_path / "folder" / "summary.txt")),
        *(sheet.to_csv() for sheet in sheets.values()),
        *map(finding_text, [*findings, fishery_trends(futures.single)]),
        report_text(handout(project, lambda _: None)),
    ]
    assert [found.string[max(found.start() - 40, 0) :][:90] for found in map(OUT_OF_PLACE.search, texts) if found] == []
    assert all("spawning biomass" in text for text in texts[:2])
    assert sheets["Known catches"][1].tolist()[1:] == CATCHES
    assert pd.read_csv(tmp_path / "folder" / "catch.csv").effort.isna().all()
    assert (tmp_path / "folder" / "removals.csv").exists()


def test_the_tables_of_such_a_stock_end_with_its_biomass_and_depletion_and_others_keep_their_columns(stock):
    results = whitsim.simulate(stock)
    assert list(results.monthly)[-3:] == ["exploitation_rate", "spawning_biomass_t", "total_biomass_t"]
    assert list(results.yearly)[-3:] == ["spawning_biomass_t", "total_biomass_t", "depletion"]
    # It starts unfished, and spawns before any is caught.
    spawners = results.monthly.spawning_biomass_t[::12].to_numpy()
    assert results.yearly.depletion.to_numpy() == pytest.approx(spawners / spawners[0])
    assert f"in 2011, spawning biomass was {spawners[-1] / spawners[0]:.1%} of unfished" in str(results)
    assert list(whitsim.simulate(build(spawning())).yearly)[-1] == "exploitation_rate"


def test_the_removals_table_has_what_could_not_be_landed():
    results = whitsim.simulate(build(catch_only(catches=(20, 50_000, 0))))
    table = results.removals
    assert table.year.tolist() == [2000, 2001, 2002]
    assert table.landed_t.to_numpy() == pytest.approx(results.yearly.catch_t.to_numpy())
    assert table.shortfall_t.tolist() == pytest.approx([0, 50_000 - results.yearly.catch_t[1], 0])


@pytest.mark.parametrize("settings", [{}, {"natural_mortality_sd": 0.2}])
@pytest.mark.parametrize("rules", [[], RULES[:1]])
def test_the_stocks_variables_agree_in_every_future(settings, rules):
    fishery = build(catch_only(**settings))
    results = whitsim.simulate(fishery, Strategy("Test", rules), years=8, replicates=60)
    eggs, depletion = (results.replicates(name).to_numpy()[-8:] for name in ("eggs", "depletion"))
    spawners, total, fishable = (
        results.replicates(name, by="month").to_numpy()[-96:]
        for name in ("spawning_biomass_t", "total_biomass_t", "biomass_t")
    )
    assert spawners[::12] == pytest.approx(eggs, rel=1e-5)
    assert total == pytest.approx(fishable, rel=1e-5)
    unfished = eggs / depletion
    assert unfished == pytest.approx(np.tile(unfished[0], (8, 1)))
    if settings:
        assert unfished[0].std() > 0.1 * unfished[0].mean()
    else:
        assert unfished == pytest.approx(results.series("eggs").iloc[0])
    bands = results.table("yearly_bands").query("variable == 'depletion' and cell == 1")
    assert bands["median"].to_numpy() == pytest.approx(np.median(depletion, axis=1))
    in_summary = results.summary().set_index("variable").strategy
    assert in_summary["depletion"] == pytest.approx(np.median(depletion.mean(axis=0)))
    assert in_summary["total_biomass_t"] == pytest.approx(np.median(total.mean(axis=0)), rel=1e-5)


def test_a_first_size_limit_does_not_pass_for_harder_fishing(stock):
    assert "Exploitation rate of all ages" in str(whitsim.simulate(stock, Strategy("Cut", RULES[:1]), years=3))
    assert "Exploitation rate" not in str(whitsim.simulate(stock, Strategy("Limit", RULES[2:3]), years=3))


@pytest.mark.parametrize(
    "rule",
    [
        {"kind": "bag_limit", "fish": 5, "sectors": ["commercial"]},
        {"kind": "gear_shares", "shares": {"trawl": 0.5, "net": 0.5}},
    ],
)
def test_a_rule_that_needs_real_effort_is_refused_for_a_fleet_that_has_none(rule):
    with pytest.raises(InputError, match="trawl is known only by its catches"):
        run(mixed(), rule)


def test_the_same_rules_work_for_the_fleets_that_have_effort():
    shares = {"kind": "gear_shares", "gears": ["net", "rod"], "shares": {"net": 0.25, "rod": 0.75}}
    assert run(mixed(), shares, {"kind": "bag_limit", "fish": 5}).effort[0, 0, 1:] == pytest.approx([50, 150])


def test_a_harvest_rule_can_follow_the_catch_rate_of_a_fleet_with_no_effort(stock):
    rule = {"kind": "harvest_rule", "indicator": "cpue", "fleet": "trawl", "trigger": 2, "limit": 0, "maximum": 1}
    outcome = run_on(stock, 1, rule)
    rates = np.array(CATCHES) / stock.effort.reshape(12, 12).sum(axis=1)
    assert outcome.history.settings[-1].item() == pytest.approx(rates[-1] / rates[-5:].mean() / 2)


def test_a_catch_rate_leaves_out_the_catch_that_has_no_effort_behind_it():
    fishery = build(mixed())
    outcome, results = run(fishery), whitsim.simulate(fishery, years=2, replicates=5)
    by_net = 1000 * outcome.fleet_catch_t[:, 0, 1].sum() / (12 * 1200)
    assert score(outcome, outcome, terms(fishery)[0])["catch_rate:commercial"].value == pytest.approx(by_net)
    assert "commercial (net only)" in str(results)
    efforts = results.catch.groupby("fleet").effort.mean()
    assert efforts.to_dict() == pytest.approx({"net": 100, "rod": 100, "trawl": np.nan}, nan_ok=True)
    trends = {each["gear"]: each for each in fishery_trends(outcome).figures["trends"]}
    assert (trends["trawl"]["source"], trends["trawl"]["effort"]["n"]) == ("observed", 0)


def test_the_resulting_effort_counts_a_fleet_that_has_no_days():
    fishery = build(mixed())
    layout = GridLayout([fishery.cells.chosen()], [np.arange(144) < 12], fishery.fleets.chosen())
    rules = Strategy("No trawl", [{"kind": "effort", "factor": 0, "gears": ["trawl"]}]).rules
    # The fleets select the same fish, so their shares of the fishing are about those of the catch.
    catch = run(fishery).fleet_catch_t[:12, 0].sum(axis=0)
    assert EffortTable(fishery, rules, layout).resulting().item() == pytest.approx(catch[1:].sum() / catch.sum(), 0.02)


def test_the_assumptions_are_those_of_the_stock():
    case = catch_only(start_depletion=0.6)
    case["provenance"] = [{"input": "steepness", "status": "published", "source": "An invented paper"}]
    case["recruitment"] = [{"cohort": 2013, "cell": 1, "recruits": 5e5}]
    outcome = run_on(case, 5, *RULES[1:3])
    words = " ".join([*model_assumptions(outcome.fishery), *notes(outcome)])
    for said in ("published steepness of 0.75", "starts at 60%", "known catches exactly", "listed for cohort 2013"):
        assert said in words
    for untrue in ("assumed steepness", "not bring more recruits", "forgets the sizes", "is not used"):
        assert untrue not in words
    assert dict(settings_in_words(outcome.fishery))["Size limit"] == "none"
    assert "forgets the sizes" in " ".join(notes(run(plain(), {"kind": "size_limit", "mm": 330})))


def test_a_ranking_moves_the_unfished_recruits(stock):
    assert with_parameter(stock, "recruitment", 1.2).cells.unfished_recruits.tolist() == pytest.approx([720_000])
