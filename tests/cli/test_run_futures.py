"""What `run` and `simulate` give of futures, against figures worked out from the single futures."""

import zipfile

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import whitsim
from tests.support.cases import FOUR_BAYS
from tests.support.reports import word_text
from whitsim.cli import options

QUOTA = whitsim.Strategy("Quota", [{"kind": "quota", "tonnes": 480, "from": "2006-07"}])
HORIZON = {"years": 4, "replicates": 30, "seed": 7}
QUANTILES = {"q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95}


@pytest.fixture(scope="module")
def results(four_bays):
    return whitsim.simulate(four_bays, QUOTA, **HORIZON)


@pytest.fixture
def run(command, four_bays, monkeypatch):
    """The fishery is read once for all, since its reference points are slow to work out."""
    monkeypatch.setattr(options, "read_source", lambda _: whitsim.Project(four_bays))
    whitsim.save_strategy(QUOTA, "quota.toml")
    flags = [f"--{name}={value}" for name, value in HORIZON.items()]
    return lambda out: command("run", FOUR_BAYS / "fishery", "--strategy=quota.toml", *flags, f"--out={out}")


def test_bands_are_the_quantiles_of_the_replicates_which_share_their_past(results):
    each, bands = results.replicates("biomass_t", regions="East"), results.bands("biomass_t", regions="East")
    assert (list(each.index), list(each.columns)) == (list(range(2000, 2010)), list(range(1, 31)))
    assert each.nunique(axis=1)[[2005, 2009]].tolist() == [1, 30]
    assert list(bands) == list(QUANTILES)
    assert bands.to_numpy() == pytest.approx(np.quantile(each, list(QUANTILES.values()), axis=1).T)
    assert results.series("biomass_t", regions="East").tolist() == bands["median"].tolist()


def test_a_future_depends_on_the_seed_and_not_on_how_many_there_are(results, four_bays):
    def eggs(**changes):
        return whitsim.simulate(four_bays, QUOTA, **HORIZON | changes).replicates("eggs").loc[2009, :3].tolist()

    first = pytest.approx(results.replicates("eggs").loc[2009, :3].tolist())
    assert eggs(replicates=3) == first
    assert eggs(replicates=3, seed=8) != first


def test_a_folder_holds_medians_and_bands(run, results):
    status, output, errors = run("out")
    assert (status, errors) == (0, "")
    assert "medians of 30 futures (seed 7)" in " ".join(output.split())
    monthly, catch = (pd.read_csv(f"out/{name}.csv").query("cell == 2") for name in ("monthly", "catch"))
    tonnes = results.replicates("catch_t", by="month", cells=2)
    assert monthly.catch_t.tolist() == pytest.approx(tonnes.median(axis=1).tolist())
    assert catch.groupby("month").catch_t.sum().tolist() == pytest.approx(monthly.catch_t.tolist())
    yearly = pd.read_csv("out/yearly_bands.csv").query("region == 'West' and variable == 'eggs'")
    eggs = results.replicates("eggs", regions="West").loc[2006:]
    assert yearly.fishing_year.tolist() == [2006, 2007, 2008, 2009]
    assert yearly[list(QUANTILES)].to_numpy() == pytest.approx(eggs.quantile(list(QUANTILES.values()), 1).T.to_numpy())
    written = pd.read_csv("out/monthly_bands.csv").query("cell == 2 and variable == 'catch_t'")
    assert written.q95.tolist() == pytest.approx(tonnes.loc["2006-07":].quantile(0.95, 1).tolist())
    assert results.table("monthly_bands").q05.tolist() == pytest.approx(pd.read_csv("out/monthly_bands.csv").q05)


def test_an_unknown_table_suggests_the_nearest(results):
    with pytest.raises(whitsim.InputError, match="did you mean 'yearly_bands'"):
        results.table("yearly_band")


def test_the_notes_say_how_often_a_quota_is_missed_and_what_varies(results):
    missed = (results.replicates("catch_t").loc[2006:] < 479.5).to_numpy().mean()
    assert 0 < missed < 1
    assert f"was not all taken in {missed:.1%} of the future years" in " ".join(results.notes)
    assert "The futures differ only in recruitment, so" in " ".join(results.notes)


def test_python_saves_the_workbook_that_the_command_does(run, results):
    assert run("command.xlsx")[0] == 0
    results.save("python.xlsx")
    book, same = (openpyxl.load_workbook(f"{name}.xlsx", read_only=True) for name in ("command", "python"))
    sheets, others = ({name: list(each[name].values) for name in ("Bands", "Scorecard")} for each in (book, same))
    assert (book.sheetnames, sheets) == (same.sheetnames, others)
    for each in (book, same):
        each.close()
    tonnes = results.replicates("catch_t")
    row = next(each for each in sheets["Bands"] if each[:3] == ("2009–10", "Whole fishery", "Total catch (t)"))
    assert row[3:] == pytest.approx(tonnes.loc[2009].quantile(list(QUANTILES.values())).tolist())
    scores = next(each for each in sheets["Scorecard"] if each and each[0] == "Quota")
    assert scores[1] == pytest.approx(tonnes.loc[2006:].to_numpy().mean())


def test_a_report_has_the_bands_the_scorecard_and_the_map_of_gains(qapp, results, tmp_path):
    results.save(tmp_path / "report.docx")
    text = word_text(tmp_path / "report.docx")
    assert all(words in text for words in ("medians of 30 futures", "Scorecard", "Kobe", "Reference points"))
    headings = [cell.text for table in docx.Document(tmp_path / "report.docx").tables for cell in table.rows[0].cells]
    assert "In 90% of futures" in headings
    with zipfile.ZipFile(tmp_path / "report.docx") as archive:
        assert b'descr="Map: Catch, all sectors"' in archive.read("word/document.xml")
