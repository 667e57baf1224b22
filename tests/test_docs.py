"""The manual: its examples run, and its links, pictures, paths and names all lead somewhere."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest
from typer.main import get_command

import whitsim
from docs.pictures import retake
from tests.support.cases import FOUR_BAYS
from whitsim.cli.commands import app
from whitsim.files import manual
from whitsim.reading import read_table

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *DOCS.rglob("*.md"))}


def page_text(page):
    """The text of a page of the reference."""
    return (DOCS / "reference" / page).read_text(encoding="utf-8")


def example(page, language):
    """The first example in this language on a page of the reference."""
    return re.search(rf"```{language}\n(.*?)```", page_text(page), re.DOTALL)[1]


def prose(text):
    return re.sub(r"```.*?```", "", text, flags=re.DOTALL)


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(example("python.md", "python"), {})
    assert whitsim.load_strategy("may_closure.toml").name == "May closure"
    assert Path("may_closure.xlsx").exists()


def test_the_command_of_the_futures_page_runs(tmp_path):
    program, *arguments = example("futures.md", "sh").replace("1000", "3").replace("22", "2").split()
    subprocess.run([sys.executable, "-m", program, *arguments, str(FOUR_BAYS / "fishery")], cwd=tmp_path, check=True)
    assert "Bands" in openpyxl.load_workbook(tmp_path / "futures.xlsx", read_only=True).sheetnames


def test_the_strategy_example_runs_on_the_baseline(tmp_path):
    (tmp_path / "example.toml").write_text(example("rules.md", "toml"))
    results = whitsim.simulate(whitsim.load(), whitsim.load_strategy(tmp_path / "example.toml"))
    assert results.quotas.uptake.round(2).tolist() == [1, 1, 1]


def test_the_reef_fish_lands_its_catches_as_a_folder_and_as_the_guides_workbook(tmp_path):
    (folder := tmp_path / "reef").mkdir()
    for name, text in re.findall(r"# (\S+)\n(.*?)(?:\n\n|$)", example("formats.md", "text"), re.DOTALL):
        (folder / name).write_text(text)
    retake.write_reef_workbook(tmp_path / "reef.xlsx")
    from_folder, from_workbook = (whitsim.simulate(whitsim.load(each)) for each in (folder, tmp_path / "reef.xlsx"))
    assert from_folder.series("catch_t").round(6).tolist() == [110, 140, 135, 90]
    assert from_workbook.yearly.equals(from_folder.yearly)


def test_the_awkward_table_is_read_as_its_page_says(tmp_path):
    (tmp_path / "landings.csv").write_text(example("tables.md", "csv"))
    table = read_table(tmp_path / "landings.csv")
    assert table.years("year") == [2001, 2002, 2003, 2004]
    assert table.numbers("catch") == [1.2, 1.5, 1.1, 0.9]


def test_every_public_name_is_documented():
    page = page_text("python.md")
    attributes = [name for kind in (whitsim.Results, whitsim.Analysis) for name in vars(kind) if name[0] != "_"]
    assert [name for name in (*whitsim.__all__, *attributes) if not re.search(rf"[`.]{name}\b", page)] == []


def test_every_command_is_listed_and_every_flag_that_a_page_names_exists():
    def commands(group):
        for name in group.list_commands(None):
            command = group.get_command(None, name)
            yield command
            if hasattr(command, "list_commands"):
                yield from commands(command)

    main, listing = get_command(app), page_text("commands.md") + page_text("statistics.md")
    assert [each.name for each in commands(main) if not re.search(rf"[` ]{each.name}[` ]", listing)] == []
    flags = {flag for command in (main, *commands(main)) for parameter in command.params for flag in parameter.opts}
    named = {flag for page in manual.pages().values() for flag in re.findall(r"[` ](--[a-z][\w-]*)", page.markdown)}
    assert named - flags == {"--help"}


def test_every_link_leads_to_a_file_and_to_its_heading():
    broken = []
    for page, text in PAGES.items():
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose(text)):
            target = (page.parent / path).resolve() if path else page
            headings = re.findall(r"^#+ (.*)$", prose(PAGES.get(target, "")), re.MULTILINE)
            if not target.exists() or (anchor and anchor not in map(manual.anchor_of, headings)):
                broken.append(f"{page.name} links to {path}#{anchor}")
    assert broken == []


def test_the_readme_lists_every_page():
    readme = PAGES[ROOT / "README.md"]
    assert [path for path in DOCS.rglob("*.md") if f"({path.relative_to(ROOT).as_posix()})" not in readme] == []


def test_every_picture_is_one_that_the_script_retakes():
    retaken = set(re.findall(r'\.take\("([\w-]+)"', Path(retake.__file__).read_text(encoding="utf-8")))
    shown = {name for text in PAGES.values() for name in re.findall(r"!\[.*\]\(.*?([\w-]+)\.\w+\)", text)}
    assert shown == retaken == {path.stem for path in DOCS.rglob("*.png")}
    assert max(path.stat().st_size for path in DOCS.rglob("*.png")) < 120_000


def test_every_module_and_test_that_a_page_names_exists():
    paths = {path for text in PAGES.values() for path in re.findall(r"`((?:whitsim|tests|docs)/[\w/.]+)`", text)}
    assert sorted(path for path in paths if not (ROOT / path).exists()) == []


@pytest.mark.parametrize(
    "page", ["model", "metrics", "growth", "tags", "ages", "mortality", "movement", "assessment", "statistics"]
)
def test_a_page_of_methods_opens_by_naming_the_module_of_its_formulas(page):
    assert re.search(r"`whitsim/[\w/]+\.py`", page_text(f"{page}.md").split("\n## ")[0])


def test_the_equations_of_each_page_are_numbered_in_order_and_every_citation_has_one():
    for page, text in PAGES.items():
        equations = "".join(re.findall(r"```text\n(.*?)```", text, re.DOTALL))
        numbers = [int(each) for each in re.findall(r"^\((\d+)\) ", equations, re.MULTILINE)]
        assert numbers == list(range(1, len(numbers) + 1)), page.name
        if numbers:
            assert {int(each) for each in re.findall(r"\s\((\d\d?)\)", prose(text))} <= set(numbers), page.name


def test_every_name_in_the_glossary_is_in_the_code():
    rows = re.findall(r"^\|(?:[^|]*\|){3}([^|]*)\|$", PAGES[DOCS / "glossary.md"], re.MULTILINE)
    cells = [cell.strip() for cell in rows if cell.strip() not in ("In the code", "---")]
    assert len(cells) > 50
    missing = []
    for cell in cells:
        name, path = re.fullmatch(r"`([\w.]+)` in `([\w/]+)\.py`", cell).groups()
        owner, _, member = name.partition(".")
        found = getattr(import_module(f"whitsim.{path.replace('/', '.')}"), owner, None)
        fields = {field for kind in getattr(found, "__mro__", ()) for field in getattr(kind, "__annotations__", ())}
        if found is None or (member and member not in fields and not hasattr(found, member)):
            missing.append(cell)
    assert missing == []
