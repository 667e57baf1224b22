"""`python -m whitsim.whiting [FOLDER]`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from whitsim.errors import InputError
from whitsim.files.fishery import baseline_folder, read_fishery, write_fishery
from whitsim.files.fishery.layers import read_layers, write_layer
from whitsim.files.project.examples import example_fishery_folder
from whitsim.model.building import build_fishery
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs
from whitsim.whiting.calibration import calibrate
from whitsim.whiting.check import Figure, check, check_present
from whitsim.whiting.present import present_inputs
from whitsim.whiting.tables import written_inputs
from whitsim.whiting.trends import stock_trends

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.command()
def rebuild(
    folder: Annotated[
        Path | None,
        typer.Argument(
            help="Where to write the baseline, with the others in folders inside it. Left out, over the shipped ones.",
            show_default=False,
        ),
    ] = None,
) -> None:
    """Rebuild the King George whiting baseline, its twin with creep and its projection to the present.

    It prints how well each meets the published figures.
    """
    print("Calibrating; this takes under a minute.", flush=True)
    constant, creeping = calibrate()
    try:
        # What is checked is what a user will load, rounding included.
        write_fishery(written_inputs(constant), folder or baseline_folder())
        print(f"Wrote {folder or baseline_folder()}")
        baseline = read_fishery(folder)
        creep = _stored(written_inputs(creeping), "creep", folder)
        present = _stored(present_inputs(baseline), "present", folder)
    except InputError as error:
        print(error, file=sys.stderr)
        raise typer.Exit(2) from None
    first, *_, last = baseline.calendar.fishing_years
    checks = {fishery: check(fishery) | stock_trends(fishery, first) for fishery in (baseline, creep)}
    checks[creep] |= stock_trends(build_fishery(present_inputs(creep)), last)
    checks[present] = check_present(present) | stock_trends(present, last)
    for fishery, sections in checks.items():
        _show(fishery, sections)
    if any(figure.missed for sections in checks.values() for figures in sections.values() for figure in figures):
        print("The figures marked MISSED are not met.", file=sys.stderr)
        raise typer.Exit(1)


def _stored(inputs: Inputs, name: str, folder: Path | None) -> Fishery:
    """An example's fishery, written and read back. The shipped one holds only what differs from the baseline."""
    if folder:
        write_fishery(inputs, place := folder / name)
    else:
        write_layer(inputs, place := example_fishery_folder(name), baseline_folder())
    print(f"Wrote {place}")
    return read_layers([place] if folder else [baseline_folder(), place])


def _show(fishery: Fishery, sections: dict[str, list[Figure]]) -> None:
    print(f"\n\n{fishery.name}\n{'=' * len(fishery.name)}\n{fishery.settings.notice}")
    for heading, figures in sections.items():
        print(f"\n{heading}")
        for figure in figures:
            print(f"  {figure.label:<46}{figure.value}{'  MISSED' if figure.missed else ''}")


if __name__ == "__main__":
    app(prog_name="python -m whitsim.whiting")
