import datetime
import errno
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import whitsim
from tests.support.cases import FOUR_BAYS, build, plain
from whitsim.evaluation.tables import RESULT_TABLES
from whitsim.files.export.results import PARAMETER_TABLES, export_tables
from whitsim.model.outcome import unchanged

EXPECTED = pd.read_csv(FOUR_BAYS / "expected_yearly.csv").set_index("strategy")


@pytest.fixture(scope="module")
def results(exact_four_bays):
    return whitsim.simulate(exact_four_bays, whitsim.load_strategy(FOUR_BAYS / "strategies" / "quota.toml"))


@pytest.fixture(scope="module")
def path(results, tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "results.xlsx"
    results.save(path)
    return path


@pytest.fixture(scope="module")
def book(path):
    return openpyxl.load_workbook(path)


def text_of(sheet):
    return " ".join(str(cell) for row in sheet.values for cell in row if cell is not None)


def name_of(series, sheet):
    return sheet[series.tx.strRef.f.split("!")[1]].value


def test_the_summary_sets_the_strategy_against_the_baseline(book):
    row = next(row for row in book["Summary"].iter_rows() if row[0].value == "Total catch (t)")
    yearly = EXPECTED.groupby(["strategy", "fishing_year"]).catch_t.sum()
    baseline, strategy = yearly["none"].loc[2001:].mean(), yearly["quota"].loc[2001:].mean()
    expected = [baseline, strategy, strategy / baseline - 1, yearly["none", 2005], yearly["quota", 2005]]
    assert [cell.value for cell in row[1:6]] == pytest.approx(expected, rel=1e-3)
    assert [cell.number_format for cell in row[1:4]] == ["#,##0", "#,##0", "+0.0%;-0.0%;0.0%"]


def test_the_changes_are_charted_for_the_average_year_and_for_each(book):
    sheet, yearly = book["Changes"], EXPECTED.groupby(["strategy", "fishing_year"]).catch_t.sum()
    baseline, strategy = yearly["none"].loc[2001:], yearly["quota"].loc[2001:]
    bars, line = (
        [cell.value for (cell,) in sheet[chart.series[0].val.numRef.f.split("!")[1]]] for chart in sheet._charts
    )
    assert bars[0] == pytest.approx(strategy.sum() / baseline.sum() - 1, abs=1e-4)
    assert line == pytest.approx((strategy / baseline - 1).tolist(), abs=1e-4)


def test_a_long_sheet_prints_its_top_and_says_so(book):
    assert book["Monthly by cell"].print_area.endswith("$31")
    assert "Only the start" in book["Monthly by cell"].oddFooter.center.text
    assert not book["Yearly total"].print_area


def test_the_four_charts_are_real_and_draw_the_sheets_figures(book):
    sheet = book["Charts"]
    charts = {chart.title.tx.rich.p[0].r[0].t: chart for chart in sheet._charts}
    assert list(charts) == ["Egg production", "Exploitation rate", "Fishable biomass", "Total catch"]
    for series, strategy in zip(charts["Total catch"].series, ("none", "quota"), strict=True):
        drawn = [cell.value for (cell,) in sheet[series.val.numRef.f.split("!")[1]]]
        assert drawn == pytest.approx(EXPECTED.loc[strategy].groupby("fishing_year").catch_t.sum().tolist(), rel=1e-3)
    assert [name_of(series, sheet) for series in charts["Egg production"].series[2:]] == [
        "East, baseline",
        "East",
        "West, baseline",
        "West",
    ]


@pytest.mark.parametrize("period", ["Yearly", "Monthly"])
@pytest.mark.parametrize("grouping", ["total", "by region", "by cell", "by fleet"])
def test_every_table_adds_up_to_the_whole_catch(path, period, grouping):
    table = pd.read_excel(path, f"{period} {grouping}", engine="calamine")
    for column, strategy in (("strategy", "quota"), ("baseline", "none")):
        assert table[f"Total catch (t), {column}"].sum() == pytest.approx(
            EXPECTED.loc[strategy].catch_t.sum(), rel=1e-3
        )


def test_months_are_dates_and_numbers_have_units_and_formats(book):
    header, first = book["Monthly by cell"][1], book["Monthly by cell"][2]
    assert [cell.value for cell in header[:5]] == ["Month", "Cell", "Name", "Region", "Fishable biomass (t), strategy"]
    assert [cell.value for cell in first[:5]] == [
        datetime.datetime(2000, 7, 1),
        1,
        "East nursery",
        "East",
        pytest.approx(269.7938, rel=1e-3),
    ]
    assert [first[0].number_format, first[4].number_format] == ["mmm yyyy", "#,##0"]


def test_the_workbook_states_its_strategy_quotas_assumptions_and_version(book):
    assert "Cap commercial catch in East from July 2001 at 80 t a year" in text_of(book["Strategy"])
    assert list(book["Quotas"].values)[1][:5] == ("2001–02", 1, 80, pytest.approx(80), pytest.approx(1))
    assert f"WhitSim version {whitsim.__version__}" in text_of(book["Assumptions"])
    assert "Natural mortality 0.5 a year" in text_of(book["Assumptions"])


@pytest.mark.parametrize("name", ["=1+1", "{=1+1}", "<r><b>bold</b></r>", "https://example.org", "=Charts!$A$1"])
def test_a_users_name_stays_text(tmp_path, name):
    case = plain()
    case["cells"][0]["name"] = name
    whitsim.simulate(build(case), whitsim.Strategy(name, [{"kind": "closure", "months": [1]}])).save(
        tmp_path / "out.xlsx"
    )
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book["Yearly by cell"]["C2"].value.strip() == book["Strategy"]["A1"].value.strip() == name
    assert name_of(book["Charts"]._charts[3].series[1], book["Charts"]).strip() == name
    assert "shut out by rule 1 is assumed to stop" in text_of(book["Summary"])
    with zipfile.ZipFile(tmp_path / "out.xlsx") as parts:
        sheets = b"".join(parts.read(part) for part in parts.namelist() if "worksheets/" in part)
    assert b"</f>" not in sheets
    assert b"hyperlink" not in sheets


def test_the_csv_folder_holds_the_same_tables_as_python(results, tmp_path):
    results.save(tmp_path / "out")
    headers = {
        "monthly": "month,cell,biomass_t,numbers,catch_t,catch_numbers,exploitation_rate",
        "catch": "month,cell,fleet,effort,catch_t",
        "eggs": "year,cell,eggs",
    }
    for name, header in headers.items():
        table = pd.read_csv(tmp_path / "out" / f"{name}.csv")
        assert ",".join(table.columns) == header
        pd.testing.assert_frame_equal(table, getattr(results, name), check_dtype=False, rtol=1e-12)


def test_a_name_in_a_csv_file_is_never_a_formula(tmp_path):
    case = plain(effort={"=line": 500})
    case["fleets"][0]["fleet"] = "=line"
    whitsim.simulate(build(case)).save(tmp_path / "out")
    assert pd.read_csv(tmp_path / "out" / "catch.csv").fleet[0] == "'=line"


def test_saving_again_into_a_folder_keeps_its_other_files(results, tmp_path):
    (tmp_path / "monthly.csv").write_text("old")
    (tmp_path / "mine.txt").write_text("mine")
    results.save(tmp_path)
    assert (tmp_path / "monthly.csv").read_text().startswith("month,cell")
    assert (tmp_path / "mine.txt").read_text() == "mine"
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), "no space left"),
        (PermissionError(), "open in another program"),
    ],
)
def test_a_failed_save_leaves_the_old_file_whole(results, tmp_path, monkeypatch, error, message):
    def fail_midway(path, content):
        path.write_text("half")
        raise error

    (tmp_path / "out.xlsx").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", fail_midway)
    with pytest.raises(whitsim.InputError, match=message):
        results.save(tmp_path / "out.xlsx")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.xlsx", "old")]


def test_every_table_can_be_chosen_and_is_the_same_in_a_workbook_and_as_csv(four_bays, tmp_path):
    chosen = {"parameters": list(PARAMETER_TABLES), "results": list(RESULT_TABLES)}
    export_tables(unchanged(four_bays), tmp_path / "out.xlsx", as_workbook=True, **chosen)
    export_tables(unchanged(four_bays), tmp_path / "out", **chosen)
    sheets = pd.read_excel(tmp_path / "out.xlsx", None, engine="calamine")
    files = {file.stem: pd.read_csv(file) for file in (tmp_path / "out").glob("*.csv")}
    assert len(files) == len(PARAMETER_TABLES) + len(RESULT_TABLES)
    assert sheets.keys() - files.keys() == {"About", "Assumptions"}
    assert dict(sheets["input_settings"].to_numpy())["natural_mortality"] == 0.5
    for name in files.keys() - {"input_settings"}:
        pd.testing.assert_frame_equal(sheets[name], files[name], check_dtype=False, rtol=1e-12)
    source = pd.read_csv(FOUR_BAYS / "fishery" / "effort.csv")
    pd.testing.assert_frame_equal(files["input_effort"], source, check_dtype=False)


@pytest.mark.parametrize(("name", "message"), [("fishery.toml", "a fishery folder"), ("eggs.csv", "it holds eggs.csv")])
def test_tables_are_not_mixed_with_a_fisherys_or_another_runs(four_bays, tmp_path, name, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(whitsim.InputError, match=message):
        export_tables(unchanged(four_bays), tmp_path, results=["monthly"])
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_chosen_tables_never_replace_a_fishery_workbook(four_bays, tmp_path):
    whitsim.save_fishery(four_bays, tmp_path / "mine.xlsx")
    with pytest.raises(whitsim.InputError, match="this is a fishery workbook"):
        export_tables(unchanged(four_bays), tmp_path / "mine.xlsx", parameters=["growth"], as_workbook=True)
    assert whitsim.load(tmp_path / "mine.xlsx").inputs == four_bays.inputs


def test_a_maps_ending_asks_for_a_map(results, tmp_path):
    with pytest.raises(whitsim.InputError, match="no boundaries"):
        results.save(tmp_path / "out.gpkg")
