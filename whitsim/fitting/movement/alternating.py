"""Movement needs each cell's fishing mortality, and the assessment that gives it needs movement: each in turn."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from whitsim.errors import InputError
from whitsim.fitting.assessment.fit import Fit, fit, refit
from whitsim.fitting.assessment.layout import Layout
from whitsim.fitting.assessment.options import Options
from whitsim.fitting.movement.data import Tags, mortality_of
from whitsim.fitting.movement.estimating import estimate
from whitsim.fitting.movement.results import finding_of
from whitsim.fitting.movement.timing import timing_of
from whitsim.fitting.movement.using import listed_age, seen_cells, with_movement
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import unchanged
from whitsim.model.provenance import fingerprint
from whitsim.presentation.findings import Finding
from whitsim.presentation.tables import Figures, Table, columns_of
from whitsim.presentation.wording import counted
from whitsim.progress import Progress

SETTLED = 0.001
"""The most that any share may still change."""
MOST_ROUNDS = 15


def alternate(
    fishery: Fishery,
    options: Options,
    tags: Tags,
    progress: Progress | None = None,
    *,
    most_rounds: int = MOST_ROUNDS,
) -> tuple[Fit, Finding]:
    """The last assessment, and the movement that it was fitted with. If they have not settled, it has not converged.

    The first movement takes the fishing in every fished cell to be equal, since the fishery's values may be far off.
    """
    fishery, report = fishery.recorded, progress or (lambda _: None)
    timing, mortality = timing_of({}, fishery), mortality_of(unchanged(fishery).history)
    natural = fishery.settings.natural_mortality
    even = np.where(mortality.fishing > 0, natural, 0.0)
    mortality = replace(mortality, name="a first round, with even fishing", fishing=even, total=even + natural)
    moves = estimate(tags, mortality, timing, lambda _: report(0))
    _check_routes(options, finding_of(moves).figures, fishery)
    fitted: Fit | None = None
    rounds: list[Figures] = []
    pace = 1.0
    while True:
        finding, done = finding_of(moves), 1 - 0.6 ** len(rounds)

        def tell(share: float, done: float = done) -> None:
            report(done + 0.4 * (1 - done) * share)

        if fitted is None:
            fitted = fit(with_movement(finding.figures, fishery)[0], options, tell)
        else:
            layout = fitted.layout
            base = with_movement(finding.figures, layout.base)[0]
            fitted = refit(replace(fitted, layout=Layout(base, layout.parameters, layout.routes)), tell)
        rounds.append({"round": len(rounds) + 1, "objective": fitted.objective, "log_likelihood": moves.log_likelihood})
        if not fitted.converged:
            break
        mortality = replace(mortality_of(fitted.history), name=f"round {len(rounds)} of the assessment")
        following = estimate(tags, mortality, timing, lambda _: tell(1))
        change = float(np.abs(following.shares - moves.shares).max())
        rounds[-1] |= {"change": change, "fishing": float(mortality.fishing[mortality.fishing > 0].mean())}
        if change < SETTLED or len(rounds) >= most_rounds:
            break
        # Where the two overshoot each other, shorter steps lead to the same end.
        pace /= 2 if len(rounds) > 1 and change > 0.9 * rounds[-2]["change"] and pace > 0.2 else 1
        if pace < 1:
            fishing = pace * mortality.fishing + (1 - pace) * moves.mortality.fishing
            between = replace(mortality, fishing=fishing, total=fishing + natural)
            following = estimate(tags, between, timing, lambda _: tell(1))
        moves = following
    settled = rounds[-1].get("change", 1) < SETTLED
    return replace(fitted, layout=_still_from_tags(fitted), converged=settled), _with_rounds(finding, rounds, settled)


def _still_from_tags(fitted: Fit) -> Layout:
    """Estimating some routes changes the movement table, which must not make the tags' part of it read as edited."""
    layout, base = fitted.layout, fitted.layout.base
    was, now = (fingerprint(each, "movement") for each in (base.inputs, layout.inputs(fitted.vector)))
    rows = tuple(
        row.model_copy(update={"fingerprint": now}) if row.fingerprint == was else row for row in base.inputs.provenance
    )
    return Layout(replace(base, inputs=replace(base.inputs, provenance=rows)), layout.parameters, layout.routes)


def _check_routes(options: Options, figures: Mapping[str, Any], fishery: Fishery) -> None:
    ids, seen = fishery.cells.ids, seen_cells(figures, fishery)
    estimated = (each for each in figures["movement"] if each["estimated"])
    tagged = {(listed_age(fishery, each["age"]), ids.position(each["from_cell"])) for each in estimated}
    for route in options.routes:
        if (route.age, ids.position(route.from_cell, "routes")) in tagged and seen[
            ids.position(route.to_cell, "routes")
        ]:
            raise InputError(
                f"the tags give the share from cell {route.from_cell} to {route.to_cell} at {route.age} months; "
                "beside them, the assessment can estimate only shares to unfished cells, or from cells with no tags",
                "routes",
            )


def _with_rounds(finding: Finding, rounds: list[Figures], settled: bool) -> Finding:
    count = counted(len(rounds), "round")
    if settled:
        state = f"Movement and fishing mortality settled in {count}."
        caution = "Each fit takes the other's result as known, so the intervals of both are somewhat too narrow."
    elif "change" in rounds[-1]:
        state = f"Movement and fishing mortality have not settled after {count}."
        caution = f"A share would still change by {rounds[-1]['change']:.3f}. These values are not estimates."
    else:
        state = (
            f"Movement and fishing mortality have not settled: the assessment of round {len(rounds)} did not converge."
        )
        caution = "These values are not estimates."
    columns = columns_of(
        rounds,
        ("round", "Round", "count"),
        ("log_likelihood", "Log-likelihood of the tags", "number"),
        ("objective", "Objective of the assessment", "number"),
        ("fishing", "Mean fishing mortality (a year)", "number"),
        ("change", "Largest change in a share", "number"),
    )
    note = f"Each round fits the tags, then the assessment. It has settled when no share would change by {SETTLED:g}."
    cautions = [caution, *finding.cautions]
    return replace(
        finding,
        title="Movement, in turn with the assessment",
        meaning=f"{state} {finding.meaning}" if settled else state,
        tables=[Table("Rounds", columns, note), *finding.tables],
        cautions=cautions,
        figures={**finding.figures, "converged": settled, "rounds": rounds, "warnings": cautions},
    )
