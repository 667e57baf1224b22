"""What an estimate would do to a fishery, as a finding to read before it is put in."""

from collections.abc import Sequence
from dataclasses import replace

from whitsim.errors import InputError
from whitsim.evaluation.summary import Figure, years_in_force
from whitsim.fitting.using.applying import Use, applied
from whitsim.fitting.using.changes import Change
from whitsim.fitting.using.doubts import doubts
from whitsim.model.building import build_fishery
from whitsim.model.fishery import Fishery
from whitsim.model.futures.horizon import projected
from whitsim.model.outcome import simulate
from whitsim.model.strategy import BASELINE, Strategy
from whitsim.model.variables import CATCH, EGGS, spawning_words
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_change, format_number
from whitsim.presentation.tables import Table, column
from whitsim.progress import Progress, part

_NOT_RECALIBRATED = "Recruitment and catchability are not recalibrated"


def preview(
    use: Use, fishery: Fishery, strategies: Sequence[Strategy] = (), progress: Progress | None = None
) -> tuple[Fishery, Finding]:
    """The new fishery, and its curves and results beside the old one's. Each of `strategies` is run in both."""
    before, after = fishery.recorded, build_fishery(applied(use, fishery.recorded))
    table, plots = Change(before, after, list(use.places)).shown(use.kind)
    notes = list(dict.fromkeys(offer["note"] for offer in use.chosen if offer["note"]))
    model = f"The model used is “{use.model}”, the best of those compared. " * bool(use.model)
    finding = Finding(
        f"New {use.subject}",
        f"{model}{_NOT_RECALIBRATED}.",
        [replace(table, note=" ".join([use.reading_in_words, *notes]).strip())],
        plots,
        doubts(use, before, after),
    )
    try:
        old = _figures(fishery, strategies, part(progress, 0, 0.5))
        new = _figures(projected(after, fishery.future_years), strategies, part(progress, 0.5, 1))
    except InputError as error:
        return after, replace(finding, cautions=[*finding.cautions, f"The fishery could not be run: {error}."])
    catch, eggs = (format_change(replace(old[at][1], strategy=new[at][1].baseline).change) for at in (0, 1))
    spawners = spawning_words(fishery).eggs
    meaning = f"{model}{_NOT_RECALIBRATED}, so the baseline itself moves: catch {catch}, {spawners} {eggs}."
    meaning = meaning.replace("no change", "unchanged")
    meaning += " The effort that lands the known catches is found again." * bool(after.known_catches)
    if strategies:
        catch, eggs = (
            f"{format_change(new[at][1].change)} (before, {format_change(old[at][1].change)})" for at in (2, 3)
        )
        meaning += f"\n{strategies[0].name}, against the baseline: catch {catch}, {spawners} {eggs}."
    return after, replace(finding, meaning=meaning, tables=[*finding.tables, _effects(before, old, new)])


def _figures(fishery: Fishery, strategies: Sequence[Strategy], progress: Progress | None) -> list[tuple[str, Figure]]:
    """Catch and eggs, each with its row's name: of the baseline, and then of each strategy."""
    cells, count, found = fishery.cells.chosen(), len(strategies) + 1, []
    runs = [
        simulate(fishery, strategy, part(progress, at / count, (at + 1) / count))
        for at, strategy in enumerate([BASELINE, *strategies])
    ]
    for run in runs:
        for variable, word in ((CATCH, "catch"), (EGGS, spawning_words(fishery).eggs)):
            baseline, own = (variable.averages(each, cells, years_in_force(run)).item() for each in (runs[0], run))
            unit = f" ({variable.unit_over(fishery, 'year')})" * (run is runs[0])
            found.append((f"{run.strategy.name}: {word}{unit}", Figure(variable, baseline, own)))
    return found


def _effects(fishery: Fishery, old: list[tuple[str, Figure]], new: list[tuple[str, Figure]]) -> Table:
    def worded(figures: list[tuple[str, Figure]]) -> list[str]:
        levels = [format_number(each.baseline * each.variable.scale_in(fishery)) for _, each in figures[:2]]
        return levels + [format_change(each.change) for _, each in figures[2:]]

    columns = [
        column("Average year", [name for name, _ in old], "text"),
        column("Before", worded(old), "text"),
        column("After", worded(new), "text"),
    ]
    return Table("Effect on results", columns, "Each change is from the baseline, in single runs of the whole fishery.")
