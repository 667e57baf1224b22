"""`python -m whitsim.whiting [FOLDER] [--replace NAME]`"""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from whitsim.errors import InputError
from whitsim.files.fishery import baseline_folder, read_fishery, write_fishery
from whitsim.files.fishery.folder import read_layers, write_layer
from whitsim.files.project.examples import example_fishery_folder
from whitsim.model.building import build_fishery
from whitsim.model.fishery import Fishery
from whitsim.presentation.wording import listed
from whitsim.whiting.calibration import calibrate
from whitsim.whiting.check import PublishedFigure, check, check_present, differences, stock_trends
from whitsim.whiting.present import present_inputs
from whitsim.whiting.tables import written_inputs

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


class Shipped(StrEnum):
    BASELINE = "baseline"
    CREEP = "creep"
    PRESENT = "present"


@app.command()
def rebuild(
    folder: Annotated[
        Path | None,
        typer.Argument(
            help="Where to write the baseline, with the others in folders inside it. "
            "Left out, they are compared with the shipped ones.",
            show_default=False,
        ),
    ] = None,
    replace: Annotated[
        Shipped | None,
        typer.Option(
            help="Write over this shipped fishery. The baseline takes the others with it, since they are stored as "
            "their differences from it.",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Rebuild the King George whiting baseline, its twin with creep and its projection to the present.

    It prints how well each meets the published figures.
    """
    print("Calibrating; this takes about a minute.", flush=True)
    constant, creeping, ranked = calibrate()
    replaced = [name for name in Shipped if replace in (name, Shipped.BASELINE)]
    # What is checked is what a user will load, rounding included.
    baseline = build_fishery(written_inputs(constant))
    # An example that is replaced alone lies over the shipped baseline, and must have its effort to the last digit.
    effort = (read_fishery(None) if len(replaced) == 1 else baseline).inputs.effort
    creep, past = (build_fishery(written_inputs(each, effort)) for each in (creeping, ranked))
    present = build_fishery(present_inputs(past))
    rebuilt = dict(zip(Shipped, (baseline, creep, present), strict=True))
    try:
        if folder:
            for name, fishery in rebuilt.items():
                write_fishery(fishery.inputs, place := folder if name is Shipped.BASELINE else folder / name)
                print(f"Wrote {place}")
        for name in replaced:
            print(f"Wrote {_ship(name, rebuilt[name])}")
        differing = {} if folder else {name: differences(each, _shipped(name)) for name, each in rebuilt.items()}
    except InputError as error:
        print(error, file=sys.stderr)
        raise typer.Exit(2) from None

    first, *_, last = baseline.calendar.fishing_years
    checks = {fishery: check(fishery) | stock_trends(fishery, first) for fishery in (baseline, creep)}
    checks[creep] |= stock_trends(build_fishery(present_inputs(creep)), last)
    checks[present] = check(past) | check_present(present) | stock_trends(present, last)
    for fishery, sections in checks.items():
        _show(fishery, sections)
    faults = [
        f"The shipped {name} differs in {listed(tables)}; --replace {name} would write over it."
        for name, tables in differing.items()
        if tables
    ]
    if any(figure.missed for sections in checks.values() for figures in sections.values() for figure in figures):
        faults.append("The figures marked MISSED are not met.")
    if faults:
        print(*faults, sep="\n", file=sys.stderr)
        raise typer.Exit(1)
    if differing:
        print("\nThe shipped fisheries agree with these, but for rounding.")


def _shipped(name: Shipped) -> Fishery:
    return read_layers([baseline_folder(), *[example_fishery_folder(name)] * (name is not Shipped.BASELINE)])


def _ship(name: Shipped, fishery: Fishery) -> Path:
    """Returns the folder written. An example's holds only what differs from the baseline."""
    if name is Shipped.BASELINE:
        write_fishery(fishery.inputs, place := baseline_folder())
    else:
        write_layer(fishery.inputs, place := example_fishery_folder(name), baseline_folder())
    return place


def _show(fishery: Fishery, sections: dict[str, list[PublishedFigure]]) -> None:
    print(f"\n\n{fishery.name}\n{'=' * len(fishery.name)}\n{fishery.settings.notice}")
    for heading, figures in sections.items():
        print(f"\n{heading}")
        for figure in figures:
            print(f"  {figure.label:<46}{figure.value}{'  MISSED' if figure.missed else ''}")


if __name__ == "__main__":
    app(prog_name="python -m whitsim.whiting")
