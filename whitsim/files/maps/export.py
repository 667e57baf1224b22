"""Results for a GIS: a feature for each cell in each fishing year."""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from whitsim.errors import InputError
from whitsim.evaluation.maps import CLOSURE_WORDS, closures, percent_change, series_by_cell
from whitsim.evaluation.summary.diagnostics import why_missing
from whitsim.files.saving import replacing
from whitsim.model.fishery import Fishery
from whitsim.model.indicators import AnyVariable, Indicator, variables_with
from whitsim.model.outcome import Outcome, unchanged
from whitsim.model.variables import OF_THE_STOCK, VARIABLES, stock_columns

DRIVERS = {".gpkg": "GPKG", ".geojson": "GeoJSON"}


def require_areas(fishery: Fishery) -> None:
    if not fishery.inputs.areas.strip():
        raise InputError("this fishery has no boundaries, so its results have no place on a map; load some first")


def export_map(outcome: Outcome, path: Path, indicators: Sequence[Indicator] = ()) -> None:
    """Write a GeoPackage or GeoJSON, by the path's ending, in longitude and latitude (WGS 84)."""
    if (driver := DRIVERS.get(path.suffix.lower())) is None:
        raise InputError("end the name in .gpkg for a GeoPackage, or .geojson", str(path))
    fishery = outcome.fishery
    require_areas(fishery)
    import geopandas

    from whitsim.files.maps.areas import outlines_by_cell, read_areas

    areas = read_areas(fishery.inputs.areas, fishery.cells.ids)
    outlines, years = outlines_by_cell(areas), len(fishery.calendar.fishing_years)
    cells = [row.cell for row in fishery.cells.rows]
    schematic = {area.cell for area in areas if area.schematic}
    names = {cell: ", ".join(area.name for area in areas if area.cell == cell and area.name) for cell in cells}
    columns = _columns(outcome, indicators) | {
        "areas": [names[cell] for cell in cells] * years,
        "schematic": [cell in schematic for cell in cells] * years,
    }
    table = geopandas.GeoDataFrame(columns, geometry=[outlines.get(cell) for cell in cells] * years, crs=4326)
    with replacing(path) as draft:
        # In memory first, so that a full disk or a read-only folder is reported as it is for any other file.
        content = io.BytesIO()
        table.to_file(content, driver=driver, layer="results", engine="pyogrio")
        draft.write_bytes(content.getvalue())


def _columns(outcome: Outcome, indicators: Sequence[Indicator]) -> dict[str, object]:
    fishery, calendar = outcome.fishery, outcome.fishery.calendar
    rows, years = fishery.cells.rows, calendar.fishing_years
    numbered = all(isinstance(row.cell, int) for row in rows)
    columns: dict[str, object] = {
        "cell": [row.cell if numbered else str(row.cell) for row in rows] * len(years),
        "name": [row.name for row in rows] * len(years),
        "region": [row.region for row in rows] * len(years),
        "hypothetical": [row.hypothetical for row in rows] * len(years),
        "fishing_year": np.repeat(years, len(rows)),
        "months": np.repeat([len(calendar.steps_in(year)) for year in years], len(rows)),
        "closure": [CLOSURE_WORDS[state] for state in closures(outcome, "year").ravel()],
    }
    variables, cells = variables_with(indicators), [(cell, None) for cell in np.eye(len(rows), dtype=bool)]
    for own in (*(each for each in VARIABLES.values() if each not in OF_THE_STOCK), *stock_columns(fishery, "year")):
        columns |= _results(outcome, own.name, own)
    for each in indicators:
        name, variable = f"indicator_{each.name.lower()}", variables[each.name]
        reasons = why_missing(variable, [outcome, unchanged(fishery)], cells, "year")
        note = " ".join([f"{variable.heading(fishery)} = {each.formula}.", *reasons])
        added = _results(outcome, name, variable) | {f"{name}_note": note}
        if clashes := added.keys() & columns.keys():
            raise InputError(f"two indicators would both fill the column {min(clashes)}; rename {each.name}")
        columns |= added
    notice = f"Simulated. {fishery.settings.notice}".strip()
    return columns | {"fishery": fishery.name, "strategy": outcome.strategy.name, "notice": notice}


def _results(outcome: Outcome, name: str, variable: AnyVariable) -> dict[str, object]:
    values = series_by_cell(outcome, variable, "year").ravel()
    if not outcome.strategy.rules:
        return {name: values}
    baseline = series_by_cell(unchanged(outcome.fishery), variable, "year").ravel()
    return {name: values, f"{name}_baseline": baseline, f"{name}_change_percent": percent_change(values, baseline)}
