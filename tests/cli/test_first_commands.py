"""The commands that the README and the page of examples give a new user."""

import shlex

import openpyxl

import whitsim
from tests.test_docs import ROOT, example
from whitsim.cli import commands


def test_the_commands_of_the_readme_run(command):
    lines = example("../../README.md", "sh").replace("projects/", f"{ROOT.as_posix()}/projects/").splitlines()
    new, run, compare = (shlex.split(line, comments=True)[2:] for line in lines)
    assert [command(*new)[0], command(*run)[0]] == [0, 0]
    assert "Summary" in openpyxl.load_workbook("results.xlsx", read_only=True).sheetnames
    status, printed, _ = command(*compare, "--years=2", "--replicates=2")
    assert status == 0
    assert "20% less effort" in printed


def test_the_commands_of_the_page_of_examples_run(command, monkeypatch):
    opened = []
    monkeypatch.setattr(commands, "open_window", lambda source: opened.append(whitsim.load_project(source)) or 0)
    gui, run = (line.split()[1:] for line in example("examples.md", "sh").splitlines())
    assert [command(*gui)[0], command(*run, "--years=1", "--replicates=1")[0]] == [0, 0]
    assert opened[0].strategies[0].name == "Netters leave"
    assert whitsim.load_project("mine.whitsim").fishery.name == whitsim.load("example:present").name
