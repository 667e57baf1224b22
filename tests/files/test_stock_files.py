"""The tables of a real stock in folders, workbooks and projects, and what is said of files that are not read."""

import shutil

import openpyxl
import pandas as pd
import pytest

import whitsim
from tests.support.cases import FOUR_BAYS, TWO_GULFS, build, catch_only, plain
from whitsim.model.provenance import fingerprint


@pytest.fixture(scope="module")
def two_gulfs():
    return whitsim.load(TWO_GULFS / "fishery")


def with_observations():
    return catch_only() | {
        "age_samples": [{"year": 2003, "age": 2, "count": 4.5, "samples": 3, "fleet": "trawl"}],
        "length_samples": [{"month": "2004-02", "from_mm": 300, "to_mm": 320, "count": 7, "sex": "male"}],
        "index": [{"year": 2003, "value": 1.2, "se": 0.2}],
    }


@pytest.mark.parametrize("name", ["folder", "book.xlsx", "project.whitsim"])
def test_every_input_comes_back_as_it_was_saved(two_gulfs, tmp_path, name):
    for number, fishery in enumerate((two_gulfs, build(with_observations()))):
        path = tmp_path / f"{number}{name}"
        if name.endswith(".whitsim"):
            whitsim.save_project(whitsim.Project(fishery), path)
        else:
            whitsim.save_fishery(fishery, path)
        again = whitsim.load(path)
        assert again.inputs == fishery.inputs
        assert again.notes == fishery.notes


@pytest.mark.parametrize("name", ["fishery_format_1_stock.xlsx", "project_format_1_stock.whitsim"])
def test_a_stored_stock_opens_whole(two_gulfs, name):
    assert whitsim.load(FOUR_BAYS.parent / "formats" / name).inputs == two_gulfs.inputs


def test_a_fishery_that_uses_none_of_the_rare_inputs_is_written_without_them(four_bays, tmp_path):
    whitsim.save_fishery(four_bays, tmp_path / "out")
    text = "".join(path.name + path.read_text(encoding="utf-8") for path in (tmp_path / "out").iterdir())
    assert [word for word in ("slices", "spawns", "deviation", "removals", "curves", ",year") if word in text] == []


def test_only_three_tables_are_needed_and_what_is_left_out_has_its_default(tmp_path):
    (tmp_path / "fishery.toml").write_text(
        'name = "Least"\nstart = "2000-01"\nend = "2001-06"\nbirth_month = 1\nspawning_month = 1\nrecruit_age = 13\n'
        'plus_age = 49\nnatural_mortality = 0.6\nspawning_output = "biomass"\n'
    )
    (tmp_path / "cells.csv").write_text("cell,name,region,unfished_recruits\n1,All,Coast,1000\n")
    (tmp_path / "growth.csv").write_text("linf,k,t0,sd_form,s0,s1,alpha,beta\n450,0.6,0,allometric,25,0,1e-5,3\n")
    (tmp_path / "fleets.csv").write_text("fleet,sector,gear\nline,commercial,hook\n")
    fishery = whitsim.load(tmp_path)
    assert fishery.growth == build(plain()).growth
    assert not fishery.size_limits.any()
    (tmp_path / "effort.csv").write_text("year,cell,fleet,effort\n2000,1,line,0.6\n2001,1,line,0.6\n")
    monthly = whitsim.simulate(whitsim.load(tmp_path)).monthly
    assert monthly.exploitation_rate.tolist() == pytest.approx([0.05] * 12 + [0.1] * 6)
    (tmp_path / "effort.csv").write_text("year,cell,fleet,effort\n2000,1,line,0.6\n2001,7,line,0.6\n")
    with pytest.raises(whitsim.InputError, match="row 3, column cell: unknown cell 7"):
        whitsim.load(tmp_path)


def test_a_row_of_growth_for_one_sex_or_region_holds_before_one_for_all():
    case = plain()
    every = {key: value for key, value in case["growth"][0].items() if key not in ("region", "sex")}
    case["growth"] = [every | {"sex": "male", "linf": 400}, every]
    assert [each.linf for each in build(case).growth[0]] == [450, 400]
    case["growth"].append(every | {"region": "Coast"})
    with pytest.raises(whitsim.InputError, match="both cover males in Coast"):
        build(case)


def test_a_value_that_is_now_a_default_still_counts_in_a_fingerprint():
    """These two are as the first release worked them out."""
    case = plain()
    case["fleets"][0]["catchability"] = 1
    assert [fingerprint(build(case).inputs, name) for name in ("growth", "fleets")] == ["h98294f0f", "h5d7eb5ad"]


def test_a_users_own_columns_and_files_do_not_stop_a_folder_from_opening(folder, four_bays):
    effort = pd.read_csv(folder / "effort.csv")
    effort.assign(year="1995/96", gear="any").to_csv(folder / "effort.csv", index=False)
    (folder / "index.csv").write_text("file,about\ncells.csv,The cells\n")
    for name in ("index.html", "notes.txt", "curves.xlsx", "removal.csv", "prices.csv", "~$effort.xlsx", "._cells.csv"):
        (folder / name).write_text("a,b\n1,2\n")
    fishery = whitsim.load(folder)
    assert fishery.inputs == four_bays.inputs
    assert [note for note in fishery.notes if note not in four_bays.notes] == [
        "This was not read: curves.xlsx; to use it, save it as curves.csv.",
        "This was not read: removal.csv; did you mean removals?",
        "The effort table has a column that is not used: year and gear.",
        "This was not read: index.csv; it has none of the columns of the index table.",
        "This was not read: prices.csv; no table has that name.",
    ]


def test_a_workbook_with_a_sheet_of_contents_named_index_still_opens(four_bays, tmp_path):
    whitsim.save_fishery(four_bays, tmp_path / "book.xlsx")
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    book.create_sheet("Index").append(["Name", "What it holds"])
    book.save(tmp_path / "book.xlsx")
    assert whitsim.load(tmp_path / "book.xlsx").inputs == four_bays.inputs


@pytest.mark.parametrize(
    ("text", "message"),
    [("year,tonnes\n2005,3\n", "there is no column catch_t"), ("catch_t\n3\n", "there is no column month or year")],
)
def test_a_table_of_catches_that_lacks_a_column_is_refused(tmp_path, text, message):
    folder = shutil.copytree(TWO_GULFS / "fishery", tmp_path / "fishery")
    (folder / "removals.csv").write_text(text)
    with pytest.raises(whitsim.InputError, match=message):
        whitsim.load(folder)


def test_a_limit_that_leaves_some_cells_without_one_is_pointed_out():
    case = plain(cells=2) | {"size_limits": [{"from": "2000-01", "mm": 300, "cells": [1]}]}
    assert build(case).notes == ("No size limit is in force in cell 2 when the run starts, in January 2000.",)
