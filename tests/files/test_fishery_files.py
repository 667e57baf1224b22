import datetime
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import whitsim
from tests.support.cases import FOUR_BAYS, build, edit, plain, run, varied
from whitsim.files.fishery import write_fishery
from whitsim.files.saving import write_csv
from whitsim.model.provenance import origins

WORKBOOK_SAMPLE = FOUR_BAYS.parent / "formats" / "fishery_format_1.xlsx"


def assert_same_results(fishery, other):
    pd.testing.assert_frame_equal(whitsim.simulate(fishery).monthly, whitsim.simulate(other).monthly, rtol=1e-10)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("fishery.toml", "mortality = 0.5", "mortality = -0.5", ", natural_mortality: must be 0.01 or more, not -0.5"),
        (
            "fishery.toml",
            "natural_mortality",
            "natural_mortalty",
            ": unknown key 'natural_mortalty'; did you mean 'natural_mortality'?",
        ),
        ("fishery.toml", "birth_month = 5\n", "", ", birth_month: a value is needed"),
        ("fishery.toml", "mortality = 0.5", "mortality = 0,5", ", line 8: cannot read 'natural_mortality = 0,5'"),
        ("fishery.toml", "format = 1", "format = 2", ": it is in format 2, from a newer WhitSim"),
        ("fishery.toml", '"2006-06"', '"2000-12"', ", end: the run from 2000-07 to 2000-12 must last from 12 months"),
        ("fishery.toml", "plus_age = 85", "plus_age = 7", ", plus_age: must be more than recruit_age"),
        ("fishery.toml", "[1.0, ", "[", ", month_selectivity: needs 12 values, January first, not 11"),
        ("fishery.toml", "mm = 280", "mm = -280", ", size_limits, entry 1, mm: must be 0 or more"),
        ("fishery.toml", "mm = 280", "mm = 280\ncells = [7]", ", size_limits, entry 1, cells: unknown cell 7"),
        (
            "fishery.toml",
            'from = "2000-07"',
            'from = "2010-07"',
            ", size_limits, entry 1, from: July 2010 is outside the run",
        ),
        ("cells.csv", "2,East reef", "1,East reef", ", row 3: an earlier row has the same cell"),
        ("cells.csv", "461.16,", ",", ", row 3: give both egg_slope and egg_intercept"),
        ("cells.csv", "egg_slope", "egg_slop", ": unknown column 'egg_slop'; did you mean 'egg_slope'?"),
        ("growth.csv", "West,male", "Wset,male", ", row 5, column region: unknown region 'Wset'; did you mean 'West'?"),
        ("growth.csv", "469,0.59", "469,-0.59", ", row 2, column k: must be more than 0, not -0.59"),
        ("growth.csv", "290.5", "-290.5", ", row 2: s0 and s1 give a standard deviation of length that is not above 0"),
        (
            "growth.csv",
            "West,male,415,0.77,0.0,0.9,8.67,2.35,allometric,7.34,0.23,1.89e-06,3.2",
            "",
            ": there is no row for males in region 'West'",
        ),
        ("fleets.csv", "4e-05", "-4e-05", ", row 2, column catchability: must be 0 or more, not -4e-05"),
        ("fleets.csv", "sector,", "kind,", ": there is no column sector"),
        (
            "catchability.csv",
            "handline_whiting",
            "handline_whitng",
            ", row 2, column fleet: unknown fleet 'handline_whitng'; did you mean",
        ),
        ("effort.csv", "2000-07,2,haulnet_any", "2000-07,9,haulnet_any", ", row 6, column cell: unknown cell 9"),
        (
            "effort.csv",
            "2000-07,2,haulnet_any",
            "2007-07,2,haulnet_any",
            ", row 6, column month: July 2007 is outside the run",
        ),
        (
            "effort.csv",
            "2000-07,2,haulnet_any",
            "2000-07,1,haulnet_any",
            ", row 6: an earlier row has the same month, cell and fleet",
        ),
        ("effort.csv", "haulnet_any,247", "haulnet_any,-247", ", row 6, column effort: must be 0 or more, not -247"),
        ("effort.csv", "haulnet_any,247", "haulnet_any,", ", row 6, column effort: a value is needed"),
        ("recruitment.csv", "2001,2,836000\n", "", ": cell 2 has no row for cohort 2001"),
        ("movement.csv", "33,3,4,0.3", "33,3,4,0.29", ", row 4: the shares from cell 3 at age 33 sum to 0.99, not 1"),
        ("movement.csv", "33,1,2,", "33,1,5,", ", row 3, column to_cell: unknown cell 5"),
        (
            "movement.csv",
            "45,4,3,0.1",
            "45,4,3,0.1\n450,4,3,1",
            ", row 12, column age: no fish is this old when fish move",
        ),
    ],
)
def test_bad_input_is_refused_with_its_file_place_and_cause(folder, file, old, new, message):
    edit(folder / file, old, new)
    with pytest.raises(whitsim.InputError) as raised:
        whitsim.load(folder)
    assert str(raised.value).startswith(f"{folder / file}{message}")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("growth.csv", "other.csv", "the fishery folder has no growth.csv"),
        ("effort.csv", "efort.csv", "did you mean 'effort'"),
        ("catchability.csv", "catchabilty.csv", "did you mean 'catchability'"),
        ("catchability.csv", "catchabilities.csv", "did you mean 'catchability'"),
        ("catchability.csv", "catchability.xlsx", "save this table as catchability.csv"),
        ("fishery.toml", "other.toml", "this is not a fishery folder"),
    ],
)
def test_a_missing_or_misnamed_file_is_named(folder, old, new, message):
    (folder / old).rename(folder / new)
    with pytest.raises(whitsim.InputError, match=message):
        whitsim.load(folder)


def test_shares_that_nearly_sum_to_one_are_rescaled(folder, four_bays):
    edit(folder / "movement.csv", "33,1,1,0.6\n33,1,2,0.4", "33,1,1,0.603\n33,1,2,0.402")
    assert_same_results(whitsim.load(folder), four_bays)


def test_a_folder_saved_by_a_european_spreadsheet_reads_like_a_clean_one(folder, four_bays):
    for path in folder.glob("*.csv"):
        header, body = path.read_text().split("\n", 1)
        text = f"Données;;\n\n{header.replace('_', ' ').title()}\n{body.upper()}\n".replace(",", ";").replace(".", ",")
        path.unlink()
        path.with_name(path.name.capitalize()).write_bytes(text.replace("\n", "\r\n").encode("cp1252"))
    settings = folder / "fishery.toml"
    settings.write_text(settings.read_text(), encoding="utf-16")
    assert_same_results(whitsim.load(folder), four_bays)


def test_an_option_added_at_the_foot_of_the_settings_is_not_lost_in_a_size_limit(folder):
    edit(folder / "fishery.toml", "mm = 280", 'mm = 280\ncatch_equation = "baranov"')
    with pytest.raises(whitsim.InputError, match=r"catch_equation: move this line above the first \[\[size_limits"):
        whitsim.load(folder)


def test_what_is_not_used_is_noted(folder):
    edit(folder / "catchability.csv", "factor\n3,handline_whiting,1.4", "factor,remark\n3,handline_whiting,1.4,a guess")
    assert whitsim.simulate(whitsim.load(folder)).notes == [
        "The catchability table has a column that is not used: remark.",
        "The recruitment listed for 1999 does not enter the starting state: every cohort that recruited before "
        "July 2000 starts from that of 1998, the earliest listed.",
    ]


def test_cells_may_have_codes_in_place_of_numbers(folder, four_bays):
    for path in folder.glob("*.csv"):
        table = pd.read_csv(path)
        for column in {"cell", "from_cell", "to_cell"}.intersection(table.columns):
            table[column] = "36E" + table[column].astype(str)
        table.to_csv(path, index=False)
    coded = run(whitsim.load(folder), {"kind": "closure", "cells": ["36e2"]})
    assert np.array_equal(coded.catch_t, run(four_bays, {"kind": "closure", "cells": [2]}).catch_t)


@given(seed=st.integers(0, 1000), name=st.sampled_from(["fishery", "fishery.xlsx"]))
def test_a_written_fishery_reads_back_the_same(tmp_path, seed, name):
    case = varied(seed)
    case["cells"][0] |= {"name": '=SUM(A1), "Bäy" <b>', "hypothetical": True}
    fishery = build(case)
    write_fishery(fishery.inputs, tmp_path / name)
    read = whitsim.load(tmp_path / name)
    assert (read.cells.rows[0], read.settings.catch_equation) == (
        fishery.cells.rows[0],
        fishery.settings.catch_equation,
    )
    assert_same_results(read, fishery)


def test_a_stored_workbook_of_format_1_opens_whole(four_bays):
    assert whitsim.load(WORKBOOK_SAMPLE).inputs == four_bays.inputs


def edited_workbook(tmp_path, sheet, cell, value):
    path = shutil.copy(WORKBOOK_SAMPLE, tmp_path / "edited.xlsx")
    book = openpyxl.load_workbook(path)
    book[sheet][cell] = value
    book.save(path)
    return path


def test_a_month_that_the_spreadsheet_turned_into_a_date_is_read(tmp_path, four_bays):
    assert (
        whitsim.load(edited_workbook(tmp_path, "settings", "B6", datetime.date(2000, 7, 1))).inputs == four_bays.inputs
    )


def test_a_control_character_in_a_workbook_does_not_lock_the_project_saved_from_it(tmp_path):
    case = plain()
    case["cells"][0]["name"] = "East\x02ern reef"
    write_fishery(build(case).inputs, tmp_path / "pasted.xlsx")
    whitsim.save_project(whitsim.Project(whitsim.load(tmp_path / "pasted.xlsx")), tmp_path / "mine.whitsim")
    assert whitsim.load(tmp_path / "mine.whitsim").cells.rows[0].name == "Eastern reef"


def test_a_setting_of_yes_or_no_is_read_as_in_any_table(tmp_path):
    write_fishery(build(plain(recruitment_feedback=True, draw_estimates=False)).inputs, path := tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    next(value for key, value in book["settings"] if key.value == "recruitment_feedback").value = "x"
    book.save(path)
    settings = whitsim.load(path).settings
    assert (settings.recruitment_feedback, settings.draw_estimates) == (True, False)


def test_a_csv_file_holds_numpy_numbers_as_numbers_and_no_formula_in_its_header(tmp_path):
    write_csv(tmp_path / "a.csv", ["=A1", "b"], [[np.float64(1.5), np.float64(2)]])
    assert (tmp_path / "a.csv").read_text() == "'=A1,b\n1.5,2\n"


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "message"),
    [
        ("effort", "B3", 9, "sheet effort, row 3, column cell: unknown cell 9"),
        ("settings", "A8", "Birth mnth", "sheet settings, row 8: unknown key 'birth_mnth'; did you mean 'birth_month'"),
        ("settings", "B11", -1, "sheet settings, natural_mortality: must be 0.01 or more"),
        ("settings", "B2", 2, "from a newer WhitSim"),
    ],
)
def test_a_fault_in_a_workbook_names_its_sheet(tmp_path, sheet, cell, value, message):
    with pytest.raises(whitsim.InputError, match=message):
        whitsim.load(edited_workbook(tmp_path, sheet, cell, value))


def test_stored_provenance_holds_until_its_input_is_edited(folder):
    shutil.copy(WORKBOOK_SAMPLE.with_name("provenance_format_1.csv"), folder / "provenance.csv")
    edit(folder / "fishery.toml", "mortality = 0.5", "mortality = 0.4")
    edit(folder / "growth.csv", "East,female,469,", "EAST,F,469.0,")
    edit(folder / "effort.csv", "haulnet_any,247", "haulnet_any,248")
    found = origins(whitsim.load(folder).inputs)
    assert {origin.input for origin in found if origin.status != "invented"} == {"natural_mortality", "effort"}
    assert {origin.status for origin in found} == {"invented", "edited"}


@pytest.mark.parametrize("form", ["{:.1f}", "{:.2E}", "{:02d}"])
def test_cell_numbers_may_be_formatted_as_any_number_is(folder, four_bays, form):
    table = pd.read_csv(folder / "effort.csv")
    table.assign(cell=table.cell.map(form.format)).to_csv(folder / "effort.csv", index=False)
    assert_same_results(whitsim.load(folder), four_bays)


@pytest.mark.parametrize(("delimiter", "thousands"), [(",", ","), (";", ".")])
def test_effort_may_have_thousands_separators(folder, four_bays, delimiter, thousands):
    table = pd.read_csv(folder / "effort.csv")
    grouped = [f"{days:,}".replace(",", thousands) for days in table.effort]
    table.assign(effort=grouped).to_csv(folder / "effort.csv", index=False, sep=delimiter)
    assert_same_results(whitsim.load(folder), four_bays)


@pytest.mark.parametrize(
    ("file", "old", "new", "note"),
    [
        ("growth.csv", "1.86e-06", "1.86e-09", "a female of 469 mm in East weigh 0.657 g"),
        ("growth.csv", "1.86e-06", "2.95e-03", "Check alpha"),
        ("growth.csv", "East,male,411", "East,male,41.1", "280 mm leaves no males legal in East"),
        ("fishery.toml", '"2006-06"', '"June 2008"', "no effort in 2006–07 and 2007–08."),
    ],
)
def test_input_that_is_valid_but_unlikely_is_noted(folder, file, old, new, note):
    edit(folder / file, old, new)
    assert note in " ".join(whitsim.simulate(whitsim.load(folder)).notes)


def test_ages_in_years_a_late_start_of_effort_and_cohorts_after_the_run_are_noted():
    case = plain(cells=2)
    case["movement"] = [{"age": 3, "from_cell": 1, "to_cell": 2, "share": 1}]
    case["effort"] = case["effort"][24:]
    case["recruitment"] = [{"cohort": 2098, "cell": 1, "recruits": 5}]
    assert build(case).notes == (
        "The effort table has no effort in 2000, so the run starts from an unfished stock.",
        "The movement table's ages (3) are read as months, so every fish has reached them.",
        "Every listed cohort recruits after the run ends, so all take the recruitment of 2098.",
    )
