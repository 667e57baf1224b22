import re
import subprocess
import sys
from pathlib import Path

import openpyxl

import whitsim
from tests.support.cases import FOUR_BAYS

ROOT = Path(__file__).parents[1]


def page_text(page):
    names = {"scorecard.md": "metrics.md", "estimate.md": "estimates.md", "metrics.md": "scorecard.md"}
    paths = [ROOT / "docs" / folder / name for folder in ("reference", "") for name in (page, names.get(page, page))]
    return next(path for path in paths if path.exists()).read_text(encoding="utf-8")


def example(page, language):
    return re.search(rf"```{language}\n(.*?)```", page_text(page), re.DOTALL)[1]


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(example("scripting.md", "python"), {})
    assert whitsim.load_strategy("may_closure.toml").name == "May closure"
    assert Path("may_closure.xlsx").exists()


def test_the_command_of_the_futures_page_runs(tmp_path):
    program, *arguments = example("futures.md", "sh").replace("1000", "3").replace("22", "2").split()
    subprocess.run([sys.executable, "-m", program, *arguments, str(FOUR_BAYS / "fishery")], cwd=tmp_path, check=True)
    assert "Bands" in openpyxl.load_workbook(tmp_path / "futures.xlsx", read_only=True).sheetnames


def test_the_strategy_example_runs_on_the_baseline(tmp_path):
    (tmp_path / "example.toml").write_text(example("strategies.md", "toml"))
    results = whitsim.simulate(whitsim.load(), whitsim.load_strategy(tmp_path / "example.toml"))
    assert results.quotas.uptake.round(2).tolist() == [1, 1, 1]


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "scripting.md").read_text(encoding="utf-8")
    names = [*whitsim.__all__, *(name for name in vars(whitsim.Results) if not name.startswith("_"))]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", page)] == []


def test_every_link_leads_to_a_file():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_the_stock_of_the_fisheries_page_lands_its_catches(tmp_path):
    for name, text in re.findall(r"# (\S+)\n(.*?)(?:\n\n|$)", example("fisheries.md", ""), re.DOTALL):
        (tmp_path / name).write_text(text)
    assert whitsim.simulate(whitsim.load(tmp_path)).series("catch_t").round(6).tolist() == [110, 140, 135, 90]
