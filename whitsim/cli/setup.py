"""The `whitsim setup` command, which makes a new fishery from a table of catches."""

from pathlib import Path
from typing import Annotated, Any

import typer

from whitsim.api.files import save_fishery
from whitsim.api.setup import new_fishery
from whitsim.cli.options import Json, check_new, check_outputs, flagged, progress_bar, show, split_pair
from whitsim.errors import InputError


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


def setup(
    context: typer.Context,
    file: Annotated[
        Path,
        typer.Argument(
            metavar="CATCHES",
            help="Yearly or monthly catches, long or wide, with optional zone, fleet, effort and index columns.",
        ),
    ],
    out: Annotated[
        Path | None, _option("FOLDER", "The new fishery: a new folder or .xlsx file. Left out, nothing is written.")
    ] = None,
    linf: Annotated[float | None, _option("MM", "The mean length of old fish. It is needed.")] = None,
    k: Annotated[float | None, _option("RATE", "The von Bertalanffy growth rate, a year.")] = None,
    t0: Annotated[float | None, _option("YEARS", "The age at no length.")] = None,
    maturity: Annotated[float | None, _option("MM", "The length at 50% maturity. Give it if you can.")] = None,
    longevity: Annotated[float | None, _option("YEARS", "The age of the oldest fish.")] = None,
    natural_mortality: Annotated[float | None, _option("RATE", "M, a year, in place of that from longevity.")] = None,
    steepness: Annotated[float | None, _option("H", "The steepness of the stock-recruitment curve.")] = None,
    first_caught: Annotated[float | None, _option("MM", "The length at 50% selectivity.")] = None,
    limit: Annotated[float | None, _option("MM", "The minimum legal length, or 0 for none.")] = None,
    depletion: Annotated[
        str | None, _option("LOW:HIGH", "The share of the unfished stock that you believe is left, as 0.2:0.5.")
    ] = None,
    start_depletion: Annotated[str | None, _option("LOW:HIGH", "The same as the catches begin.")] = None,
    use_cpue: Annotated[bool, typer.Option("--use-cpue", help="Take catch over effort as an index.")] = False,
    first_month: Annotated[int | None, _option("1-12", "The month in which a fishing year begins.")] = None,
    name: Annotated[str | None, _option("TEXT", "The fishery's name. Left out, that of --out.")] = None,
    boundaries: Annotated[Path | None, _option("FILE", "A GIS file with a column that names the zones.")] = None,
    draws: Annotated[int, typer.Option(metavar="N", help="The number of histories.")] = 200,
    seed: Annotated[int, typer.Option(metavar="N", help="Fixes their random draws.")] = 1,
    column: Annotated[
        list[str] | None, _option("PART=HEADING", "A column that is not guessed, as zone=Block. It may be repeated.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Set up a fishery from its catches. What is left out comes from a rule of thumb, marked as assumed."""
    check_new(out)
    check_outputs(str(out) if out else None, None, None)
    answers = {
        "name": name or (out or file).stem,
        "first_month": first_month,
        "linf": linf,
        "k": k,
        "t0": t0,
        "maturity": maturity,
        "longevity": longevity,
        "natural_mortality": natural_mortality,
        "steepness": steepness,
        "limit": limit,
        "first_caught": first_caught,
        "depletion": depletion,
        "start_depletion": start_depletion,
        "use_cpue": use_cpue,
    }
    pairs = (split_pair(each, "--column", "zone=Block") for each in column or ())
    columns = {part.casefold(): heading for part, heading in pairs}
    try:
        with progress_bar("Making the histories") as progress:
            made = new_fishery(file, columns, context.obj, answers, boundaries, draws, seed, progress)
    except InputError as error:
        place = {"catches": str(file), "columns": "--column"}.get(error.place, error.place)
        raise (
            flagged(error)
            if place in (*answers, "draws", "seed", "where", "across")
            else InputError(error.cause, place)
        ) from None
    if out:
        save_fishery(made.fishery, out)
    show(made.finding, as_json, None)
    if not as_json:
        print(f"\nSaved {out}" if out else "\nNo fishery is written without --out.")
