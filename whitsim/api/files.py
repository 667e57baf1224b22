"""Reading and writing fisheries, projects and strategies, and bringing raw records into a fishery."""

from collections.abc import Mapping, Sequence
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from whitsim.api.analysis import Analysis
from whitsim.errors import InputError
from whitsim.files.fishery import export_fishery
from whitsim.files.project.archive import write_project
from whitsim.files.source import read_project_or_example, read_source
from whitsim.files.strategy_file import read_strategy, write_strategy
from whitsim.model.building import build_fishery
from whitsim.model.fishery import Fishery
from whitsim.model.project import Project
from whitsim.model.strategy import Strategy
from whitsim.reading import Grid, ReadOptions
from whitsim.reading.cells import Cell
from whitsim.reading.grid import SheetGrid
from whitsim.records import validated

if TYPE_CHECKING:
    import pandas as pd

AnyTable: TypeAlias = "str | PathLike[str] | pd.DataFrame | Mapping[str, Any]"
_Names = Mapping[str, Mapping[Any, Any]] | str | PathLike[str] | None


def load(source: str | PathLike[str] | None = None) -> Fishery:
    """Read a fishery.

    Parameters
    ----------
    source : str or path, optional
        A fishery folder, a fishery workbook, a project, or an example such as "example:present". By default it is the
        King George whiting baseline.

    Returns
    -------
    Fishery
        The fishery over its recorded months. It is immutable.

    Examples
    --------
    >>> fishery = whitsim.load()
    >>> whitsim.simulate(fishery).yearly.catch_t.sum() > 0
    np.True_
    """
    return read_source(None if source is None else Path(source)).fishery.recorded


def save_fishery(fishery: Fishery, path: str | PathLike[str]) -> None:
    """Write a fishery as a workbook or a folder, to edit or to share.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.
    path : str or path
        A name that ends in .xlsx for a workbook, or has no ending for a new folder.

    Examples
    --------
    >>> whitsim.save_fishery(whitsim.load(), "my_fishery")
    """
    export_fishery(fishery, Path(path))


def with_boundaries(
    fishery: Fishery,
    path: str | PathLike[str],
    *,
    area: str | None = None,
    cell: str | None = None,
    layer: str | None = None,
) -> Fishery:
    """Give a fishery the map of a GIS file.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.
    path : str or path
        A shapefile, GeoPackage or GeoJSON file with a polygon for each statistical area.
    area : str, optional
        The file's column that names each area, if it is not guessed.
    cell : str, optional
        The file's column that gives the cell of each area, if it is not guessed.
    layer : str, optional
        The layer to read from a file that has several.

    Returns
    -------
    Fishery
        The fishery with these areas.

    Examples
    --------
    >>> import geopandas, shapely
    >>> boxes = [shapely.box(134 + cell / 4, -35, 134.25 + cell / 4, -34.75) for cell in (1, 2)]
    >>> geopandas.GeoDataFrame({"block": ["A", "B"], "cell": [1, 2]}, geometry=boxes, crs=4326).to_file("areas.gpkg")
    >>> mapped = whitsim.with_boundaries(whitsim.load(), "areas.gpkg", area="block", cell="cell")
    """
    from whitsim.files.maps import boundaries

    return build_fishery(boundaries.with_boundaries(fishery.inputs, Path(path), area, cell, layer=layer))


def load_project(path: str | PathLike[str]) -> Project:
    """Read a project: a fishery with its strategies and settings.

    Parameters
    ----------
    path : str or path
        A .whitsim file, or an example such as "example:present".

    Returns
    -------
    Project
        The project, whose `fishery` includes its future years.

    Examples
    --------
    >>> project = whitsim.load_project("example:size-limit")
    >>> names = [strategy.name for strategy in project.strategies]
    """
    return read_project_or_example(Path(path))


def save_project(project: Project, path: str | PathLike[str]) -> None:
    """Write a project to a file that the window can open.

    Parameters
    ----------
    project : Project
        The project to write.
    path : str or path
        A name that ends in .whitsim.

    Examples
    --------
    >>> whitsim.save_project(whitsim.Project(whitsim.load(), years=10), "mine.whitsim")
    """
    write_project(project, Path(path))


def load_strategy(path: str | PathLike[str]) -> Strategy:
    """Read a management strategy from a file.

    Parameters
    ----------
    path : str or path
        A strategy file, in TOML.

    Returns
    -------
    Strategy
        The strategy, with its name, rules and notes.

    Examples
    --------
    >>> whitsim.save_strategy(whitsim.Strategy("Cut", [{"kind": "effort", "factor": 0.8}]), "cut.toml")
    >>> whitsim.load_strategy("cut.toml").name
    'Cut'
    """
    return read_strategy(Path(path))


def save_strategy(strategy: Strategy, path: str | PathLike[str]) -> None:
    """Write a management strategy to a file.

    Parameters
    ----------
    strategy : Strategy
        The strategy to write.
    path : str or path
        The file's name, which usually ends in .toml.

    Examples
    --------
    >>> closure = whitsim.Strategy("May closure", [{"kind": "closure", "months": [5]}])
    >>> whitsim.save_strategy(closure, "may_closure.toml")
    """
    write_strategy(strategy, Path(path))


def with_logbook(
    fishery: Fishery,
    logbook: AnyTable,
    *,
    columns: Mapping[str, str] | None = None,
    names: _Names = None,
    unit: str | None = None,
    replace: str = "covered",
    duplicates: str = "keep",
    untargeted: str | Sequence[str] = (),
    own_target: str | None = None,
    sheet: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    reading: Mapping[str, object] | None = None,
) -> tuple[Fishery, Analysis]:
    """Sum the rows of a logbook into a fishery's effort and observed catch.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.
    logbook : path, DataFrame or mapping
        The rows, each with a date, an area or cell, a gear, days fished and catch.
    columns : mapping, optional
        The heading of any part that is not guessed. The parts are date, year, area, cell, gear, target, sector, days
        and kg.
    names : mapping or path, optional
        What the table's words stand for, as ``{"gear": {"HL": "handline"}}``, or a file with the columns kind, word and
        name.
    unit : {"kg", "t", "g", "lb"}, optional
        The unit of the catch, if its heading gives none.
    replace : {"covered", "sector", "nothing"}, default="covered"
        What the logbook replaces: the gears, cells and months for which it has rows; the whole of their sectors, from
        its first month to its last; or nothing, so that it is added.
    duplicates : {"keep", "drop"}, default="keep"
        What to do with rows that repeat an earlier one in every column.
    untargeted : str or list of str, optional
        The gears whose untargeted days are worked out from their catch.
    own_target : str, optional
        The target that is the fishery's own species. By default it is the first fleet's.
    sheet : str or list of str, optional
        The sheets of a workbook to read, or "all" for every sheet that has the same columns.
    where : str or list of str, optional
        Conditions that a row must meet, such as "species=whiting" or "year>=2001".
    reading : mapping, optional
        Any other way in which to read the table: header_row, skip_rows, keep_rows, across, fill_down, as_text,
        withheld, missing, decimal, date_order or encoding, as the command's flags of those names, or units, which maps
        a heading to its unit.

    Returns
    -------
    fishery : Fishery
        The fishery with the logbook's effort and catch.
    summary : Analysis
        What was read, left out and replaced.

    Examples
    --------
    >>> rows = {"date": ["1995-05-02", "1995-05-09"], "cell": [5, 5], "gear": ["handline"] * 2}
    >>> rows |= {"target": ["whiting"] * 2, "days": [2, 3], "kg": [40, 55]}
    >>> fishery, summary = whitsim.with_logbook(whitsim.load(), rows)
    """
    gears = [untargeted] if isinstance(untargeted, str) else list(untargeted)
    options = {"replace": replace, "duplicates": duplicates, "untargeted": gears, "own_target": own_target}
    return _imported("logbook", fishery, logbook, columns, names, unit, options, _read_options(sheet, where, reading))


def with_aged_fish(
    fishery: Fishery,
    fish: AnyTable,
    *,
    columns: Mapping[str, str] | None = None,
    names: _Names = None,
    unit: str | None = None,
    replace: str = "covered",
    duplicates: str = "keep",
    unsexed: str = "drop",
    sheet: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    reading: Mapping[str, object] | None = None,
) -> tuple[Fishery, Analysis]:
    """Sum aged fish into a fishery's age samples.

    Parameters
    ----------
    fishery : Fishery
        A fishery from `whitsim.load`.
    fish : path, DataFrame or mapping
        The rows, each with a date, an area or cell, a sex, an age and perhaps a count.
    columns : mapping, optional
        The heading of any part that is not guessed. The parts are date, year, area, cell, sex, age and count.
    names : mapping or path, optional
        What the table's words stand for, as ``{"gear": {"HL": "handline"}}``, or a file with the columns kind, word and
        name.
    unit : {"years", "months"}, optional
        The unit of the ages, if their heading gives none.
    replace : {"covered", "nothing"}, default="covered"
        Whether the fish replace the samples of the same month and cell, or are added to them.
    duplicates : {"keep", "drop"}, default="keep"
        What to do with rows that repeat an earlier one in every column.
    unsexed : {"drop", "share"}, default="drop"
        Whether fish of unknown sex are left out, or shared between the sexes.
    sheet : str or list of str, optional
        The sheets of a workbook to read, or "all" for every sheet that has the same columns.
    where : str or list of str, optional
        Conditions that a row must meet, such as "species=whiting" or "year>=2001".
    reading : mapping, optional
        Any other way in which to read the table: header_row, skip_rows, keep_rows, across, fill_down, as_text,
        withheld, missing, decimal, date_order or encoding, as the command's flags of those names, or units, which maps
        a heading to its unit.

    Returns
    -------
    fishery : Fishery
        The fishery with these age samples.
    summary : Analysis
        What was read, left out and replaced.

    Examples
    --------
    >>> rows = {"date": ["1995-05-02"] * 2, "cell": [5, 5], "sex": ["F", "M"], "age": [3, 4]}
    >>> fishery, summary = whitsim.with_aged_fish(whitsim.load(), rows, unit="years")
    """
    options = {"replace": replace, "duplicates": duplicates, "unsexed": unsexed}
    return _imported("ages", fishery, fish, columns, names, unit, options, _read_options(sheet, where, reading))


def _read_options(
    sheet: str | Sequence[str], where: str | Sequence[str], reading: Mapping[str, object] | None
) -> ReadOptions:
    given = dict(reading or {})
    for name, value in (("sheet", sheet), ("where", where)):
        if value and given.setdefault(name, value) != value:
            raise InputError("it is given twice, once in reading; choose one", name)
    return validated(ReadOptions, given)


def _imported(
    kind: str,
    fishery: Fishery,
    table: AnyTable,
    columns: Mapping[str, str] | None,
    names: _Names,
    unit: str | None,
    options: Mapping[str, object],
    reading: ReadOptions,
) -> tuple[Fishery, Analysis]:
    from whitsim.files.observations.logbooks import imported, read_mappings

    if not isinstance(fishery, Fishery):
        raise TypeError("the first argument is a fishery from whitsim.load")
    mappings = read_mappings(Path(names)) if isinstance(names, str | PathLike) else names or {}
    done = imported(kind, fishery, grid_of(table, "the table"), columns, mappings, unit, options, reading)
    return done.checked(), Analysis(done.finding)


def grid_of(table: AnyTable, name: str) -> Path | Grid:
    """Prepare a table from Python for the same reader as a file, so that its rows are numbered from 2. A path stays."""
    if isinstance(table, str | PathLike):
        return Path(table)
    import pandas as pd

    if not isinstance(table, pd.DataFrame | Mapping):
        raise TypeError(f"{name} must be a path, a data frame or a mapping of columns, not {type(table).__name__}")
    try:
        frame = pd.DataFrame(table)
    except ValueError:
        raise InputError("each column needs a list of values, and all of one length", name) from None
    columns = []
    for _, column in frame.items():
        codes, distinct = pd.factorize(column)
        cells: list[Cell] = [*map(_cell, distinct), ""]
        columns.append([cells[code] for code in codes.tolist()])
    return SheetGrid(name, [list(map(str, frame.columns)), *zip(*columns, strict=True)])


def _cell(value: object) -> Cell:
    return float(value) if isinstance(value, Real) and abs(float(value)) < float("inf") else str(value)
