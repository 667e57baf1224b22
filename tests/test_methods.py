"""The commands and Python functions follow their declarations, and everything public is documented with an example."""

import doctest
import inspect
import re
import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest
from typer.main import get_command

import whitsim
from whitsim.analysis.core.methods import Switch
from whitsim.analysis.methods import ANALYSES
from whitsim.api.fit.fisheries import Assessment
from whitsim.cli.commands import app
from whitsim.fitting.methods import FITS
from whitsim.reading import ReadOptions

DECLARED = {("fit", name): method for name, method in FITS.items()}
DECLARED |= {("stats", method.command or name): method for name, method in ANALYSES.items()}
NOT_DECLARED = {"file", "as_json", "out", "case", "column_unit", *ReadOptions.model_fields}
each_method = pytest.mark.parametrize(("group", "name"), DECLARED)


def function_of(group, name):
    return getattr(getattr(whitsim, group), name.replace("-", "_"))


@each_method
def test_a_command_has_a_flag_for_every_role_and_option(group, name, commands):
    method = DECLARED[group, name]
    flags = {each.name for each in commands[group].commands[name].params} - NOT_DECLARED
    assert flags == {each.name for each in (*method.roles, *method.options)}


@pytest.fixture(scope="module")
def commands():
    return get_command(app).commands


@each_method
def test_a_python_function_takes_every_role_and_option_with_its_declared_default(group, name):
    method, function = DECLARED[group, name], function_of(group, name)
    parameters = inspect.signature(function).parameters
    named = {key: each for key, each in parameters.items() if each.kind is not each.VAR_KEYWORD}
    declared = {each.name for each in (*method.roles, *method.options)}
    assert set(named) - {"progress"} <= declared
    if len(named) == len(parameters):
        assert declared <= set(named)
    if "screen" in parameters:
        assert declared - set(named) == set(parameters["screen"].annotation.__args__[0].__annotations__)
    for option in method.options:
        if option.name in named and (default := named[option.name].default) is not inspect.Parameter.empty:
            assert np.array_equal(option.checked(default), option.checked(None)), option.name


@each_method
def test_a_python_function_passes_on_each_of_its_arguments(group, name, monkeypatch):
    method, function, received = DECLARED[group, name], function_of(group, name), {}

    def record(_, columns, options, progress=None):
        received.update(options, progress=progress)
        received.update({role: column.values[0] for role, (column,) in columns.items()})

    monkeypatch.setattr(type(method), "run", record)
    roles = [role.name for role in method.roles]
    values = {key: number for number, key in enumerate([*roles, *(option.name for option in method.options)])}
    parameters = inspect.signature(function).parameters
    if "progress" in parameters:
        values["progress"] = print
    given = {key: [value] if key in roles else value for key, value in values.items()}
    function(*[given.pop(key) for key, each in parameters.items() if each.kind is each.VAR_POSITIONAL], **given)
    assert received == {"progress": None, **values}


@pytest.mark.parametrize("method", FITS.values(), ids=FITS)
def test_a_fit_is_given_progress_if_it_takes_it(method):
    assert method.reports_progress == ("progress" in inspect.signature(method.load()).parameters)


def test_a_fit_says_whether_its_rows_were_filtered():
    method = FITS["effort-mortality"]
    columns = method.guess_columns(method.sample())
    rows = np.arange(len(columns["z"][0].values))
    filtered = [method.run(columns, keep=keep).figures["filtered"] for keep in (None, rows >= 0, rows > 0)]
    assert filtered == [False, False, True]


def test_a_switch_takes_python_values_and_those_of_the_window():
    assert [Switch("joint", "Joint").checked(each) for each in (None, False, "no", True, "Yes")] == [0, 0, 0, 1, 1]


def public_objects():
    """The functions and classes of `whitsim.api` that are exported, and the public methods of those classes."""
    found = {"whitsim.fit.Assessment": Assessment}
    for prefix, module in (("whitsim", whitsim), ("whitsim.fit", whitsim.fit), ("whitsim.stats", whitsim.stats)):
        for name in module.__all__:
            if getattr(getattr(module, name), "__module__", "").startswith("whitsim.api"):
                found[f"{prefix}.{name}"] = getattr(module, name)
    for name, value in list(found.items()):
        if inspect.isclass(value):
            members = {key: each for key, each in vars(value).items() if not key.startswith("_")}
            found |= {f"{name}.{key}": each for key, each in members.items() if inspect.isfunction(each)}
    return found


PUBLIC = public_objects()
load_once = cache(whitsim.load)
"""With one fishery for all the examples, its baseline run and reference points are worked out only once."""


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_gives_the_parameters_what_is_returned_and_an_example(name):
    text = inspect.getdoc(PUBLIC[name])
    sections = dict(re.findall(r"^(\w+)\n-+\n(.*?)(?=\n\n\w+\n-+\n|\Z)", text, re.MULTILINE | re.DOTALL))
    assert ">>> " in sections["Examples"]
    if inspect.isfunction(PUBLIC[name]):
        signature = inspect.signature(PUBLIC[name])
        described = re.findall(r"^\**(\w+)", sections["Parameters"], re.MULTILINE)
        assert described == [each for each in signature.parameters if each != "self"]
        assert ("Returns" in sections) == (signature.return_annotation is not None)


@pytest.mark.parametrize("name", PUBLIC)
def test_an_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(whitsim, "load", load_once)
    names = {"whitsim": whitsim, "np": np, "pd": pd}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), names, name, None, None)
    with warnings.catch_warnings():
        # The cautions on putting an estimate into a fishery come as warnings.
        warnings.simplefilter("ignore", UserWarning)
        assert doctest.DocTestRunner(verbose=False).run(example).failed == 0
