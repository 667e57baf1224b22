"""The `whitsim fit history` command."""

from pathlib import Path
from typing import Annotated

import typer

from whitsim.cli.options import Json, check_new, check_out, flagged, progress_bar, show
from whitsim.errors import InputError
from whitsim.records import validated


def history(
    source: Annotated[Path, typer.Argument(help="A fishery or project with known catches, and perhaps an index.")],
    out: Annotated[Path, typer.Option(metavar="PATH", help="The new fishery: a new folder, or a new .xlsx file.")],
    draws: Annotated[int, typer.Option(metavar="N", help="How many histories to make.")] = 200,
    depletion: Annotated[
        str | None,
        typer.Option(
            metavar="LOW:HIGH",
            help=(
                "The share of the unfished stock that may be left, as 0.2:0.6. Left out, the fishery’s depletion_range."
            ),
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="It fixes the random numbers.")] = 1,
    summary: Annotated[
        str | None, typer.Option(metavar="PATH", help="Also save the result and its plots: .xlsx, .pdf, .docx or .png.")
    ] = None,
    as_json: Json = False,
) -> None:
    """A range of histories that all land the known catches, for a stock with little data."""
    from whitsim.files.fishery import export_fishery
    from whitsim.files.source import read_source
    from whitsim.fitting.history.data import HistoryOptions
    from whitsim.fitting.history.report import fit_histories

    check_new(out)
    for each in (source, out):
        check_out(summary, each)
    if not out.resolve().parent.is_dir():
        raise InputError(f"there is no folder {out.parent} to write it in", str(out))
    try:
        options = validated(HistoryOptions, {"draws": draws, "depletion": _range_of(depletion), "seed": seed})
    except InputError as error:
        raise flagged(error) from None
    fishery = read_source(source).fishery
    try:
        with progress_bar("Making histories") as progress:
            result = fit_histories(fishery, options, progress)
    except InputError as error:
        if error.place == "depletion_range" and (depletion or not fishery.settings.depletion_range):
            raise InputError(error.cause, "--depletion") from None
        raise error.within(str(source)) from None
    export_fishery(result.fishery, out)
    show(result.finding, as_json, summary)
    if not as_json:
        print(f"\nSaved {out}")


def _range_of(text: str | None) -> list[float] | None:
    if text is None:
        return None
    try:
        low, high = text.split(":")
        return [float(low), float(high)]
    except ValueError:
        raise InputError(f"write two shares with a colon between, as 0.2:0.6, not {text!r}", "depletion") from None
