"""The commands and pages for tags, ages and mortality, run on the simulated samples."""

import json
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from tests.test_docs import page_text
from whitsim.fitting.methods import FIT_GROUPS, FITS
from whitsim.fitting.mortality import samples as mortality
from whitsim.fitting.tags import samples as tags

PARTS = dict(zip(("tags", "ages", "mortality", "spr"), FIT_GROUPS[1:], strict=True))
FILES = {
    "tags": "tags",
    "otoliths": "ages",
    "readings": "readers",
    "survey": "age-length-key",
    "catches": "catch-curve",
    "lengths": "length-catch-curve",
    "measured": "spr",
    "recaptures": "tag-mortality",
    "effort": "effort-mortality",
}


@pytest.fixture
def whitsim(command):
    for file, name in FILES.items():
        columns = {
            each.name: [each.categories[int(code)] for code in each.values] if each.categories else each.values
            for each in FITS[name].sample()
        }
        pd.DataFrame(columns).to_csv(f"{file}.csv", index=False)
    return lambda line: command(*shlex.split(line))


@pytest.mark.parametrize("part", PARTS)
def test_every_kind_has_an_example_that_runs(whitsim, part):
    page = page_text(f"{part}.md")
    examples = re.findall(r"^whitsim (fit (\S+) .*)$", page, re.MULTILINE)
    assert {name for _, name in examples} == {method.name for method in PARTS[part]}
    for line, name in examples:
        status, output, errors = whitsim(line)
        assert (status, errors) == (0, ""), line
        assert len(output.splitlines()) > 8
        assert f"`fit.{name.replace('-', '_')}`" in page
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert names["found"].figures["n"] >= 10


@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("tags", {key: tags.TRUTH[key] for key in ("linf", "k", "var_linf", "t0")}),
        ("catch-curve", {"z": mortality.Z}),
        ("length-catch-curve", {"z": mortality.Z}),
        ("tag-mortality", {"z": mortality.Z}),
        ("effort-mortality", {"m": mortality.M}),
    ],
)
def test_a_sample_is_marked_and_gives_back_what_it_was_simulated_from(name, truth):
    kind = FITS[name]
    found = FITS[name].run(kind.guess_columns(kind.sample()), kind.sample_options)
    assert "simulated" in found.cautions[0]
    for key, value in truth.items():
        assert found.figures["parameters"][key]["estimate"] == pytest.approx(
            value, abs=2.5 * found.figures["parameters"][key]["se"]
        )


def test_tags_give_the_fixed_keys_and_a_failure_gives_none(whitsim):
    line = (
        "fit tags tags.csv --release release_length_mm --recapture recapture_length_mm --liberty days_at_liberty --json"
    )
    found = json.loads(whitsim(f"{line} --model 6")[1])
    assert (found["n"], found["converged"], found["aic"]) == (
        400,
        True,
        pytest.approx(10 - 2 * found["log_likelihood"]),
    )
    assert list(found["parameters"]) == ["linf", "k", "var_linf", "var_k", "var_error"]
    assert "Left out: 60 rows" in " ".join(found["warnings"])
    for more, cause in (
        ("--model 8", "--model: unknown"),
        ("--model 5", "negative increments"),
        ("--least-days 9999", "no rows"),
    ):
        status, output, errors = whitsim(f"{line} {more}")
        assert (status, output) == (2, "")
        assert "tags.csv" in errors
        assert cause in errors


def test_a_column_named_date_keeps_its_days(whitsim):
    Path("fish.csv").write_text("date,rings\n2003-10-20,2\n2003-10-10,2\n")
    found = json.loads(whitsim("fit ages fish.csv --rings rings --caught date --birthday '15 October' --json")[1])
    assert found["years"] == pytest.approx([2 + 5 / 366, 2 + 360 / 365])


def test_rows_are_numbered_as_in_the_spreadsheet(whitsim):
    Path("ages.csv").write_text("Survey of 2001\n\nage,catch\n1,90\n2,50\n\n3,\n4,14\n5,8\n")
    found = json.loads(whitsim("fit catch-curve ages.csv --age age --catch catch --where age>1 --json")[1])
    assert "Left out: 1 row with no catch (row 7)." in found["warnings"]
