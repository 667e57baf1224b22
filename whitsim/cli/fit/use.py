"""The command that puts a fit into a fishery."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from whitsim.cli.fit.options import LengthUnit
from whitsim.cli.options import Source, check_new
from whitsim.cli.stats.options import flagged
from whitsim.errors import InputError


def use(
    result: Annotated[Path, typer.Argument(help="A file with what a fit printed with --json.")],
    out: Annotated[Path, typer.Option(metavar="PATH", help="The new fishery: a new folder, or a new .xlsx file.")],
    source: Source = None,
    group: Annotated[str | None, typer.Option(metavar="NAME", help="Use this one of the fit’s groups.")] = None,
    regions: Annotated[
        list[str] | None, typer.Option("--region", metavar="NAME", help="Set only this region; may be repeated.")
    ] = None,
    sex: Annotated[str | None, typer.Option(metavar="female|male", help="Set only this sex.")] = None,
    length_unit: LengthUnit = None,
    weight_unit: Annotated[str | None, typer.Option(metavar="g|kg|mg|lb|oz", help="Likewise.")] = None,
    ages: Annotated[str | None, typer.Option(metavar="exact|fishery|whole|MONTH", help="How they are counted.")] = None,
) -> None:
    """Write a fishery with a fit’s growth, weight, egg line or natural mortality in it."""
    from whitsim.files.export.findings import finding_text
    from whitsim.files.fishery import export_fishery
    from whitsim.files.source import read_source
    from whitsim.fitting.applying.fishery import named_use
    from whitsim.fitting.applying.report import preview

    check_new(out)
    figures, fishery = _read(result), read_source(source).fishery.recorded
    units = {"length": length_unit, "weight": weight_unit}
    try:
        asked = named_use(
            figures, fishery, f"{result.name}: {figures['meaning']}", group, regions or (), sex, units, ages
        )
        changed, finding = preview(asked, fishery)
    except InputError as error:
        is_flag = error.place in ("group", "sex", "ages", "length_unit", "weight_unit")
        raise (flagged(error) if is_flag else error).within(str(result)) from None
    export_fishery(changed, out)
    print(f"{finding_text(finding)}\n\nSaved {out}")


def _read(path: Path) -> dict[str, Any]:
    from whitsim.files.tables import read_text
    from whitsim.fitting.applying.data import checked_figures

    text = read_text(path)
    try:
        return checked_figures(json.loads(text))
    except (ValueError, RecursionError):
        raise InputError("this is not a fit’s result; save what a fit prints with --json", str(path)) from None
