"""Fitting the assessment and the movement of tags in turn.

Movement needs each cell's fishing mortality, and the assessment that gives it needs movement.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from whitsim.errors import InputError
from whitsim.fitting.applying.movement import listed_age, seen_cells, with_movement
from whitsim.fitting.assessment.data import AssessmentOptions
from whitsim.fitting.assessment.fit import AssessmentFit, fit_assessment, refit_assessment
from whitsim.fitting.assessment.parameters import ParameterLayout
from whitsim.fitting.movement.data import Recaptures, mortality_of, timing_of
from whitsim.fitting.movement.fit import estimate_movement
from whitsim.fitting.movement.report import movement_finding
from whitsim.model.fishery import Fishery
from whitsim.model.outcome import unchanged
from whitsim.model.provenance import fingerprint
from whitsim.presentation.findings import Figures, Finding
from whitsim.presentation.tables import Table, columns_of
from whitsim.presentation.wording import counted
from whitsim.progress import Progress

SHARE_TOLERANCE = 0.001
"""The two fits have converged when no movement share would change by more than this."""
MOST_ROUNDS = 15


def fit_with_tags(
    fishery: Fishery,
    options: AssessmentOptions,
    tags: Recaptures,
    progress: Progress | None = None,
    *,
    most_rounds: int = MOST_ROUNDS,
) -> tuple[AssessmentFit, Finding]:
    """Return the last assessment and the movement that it was fitted with. It has converged only if both have.

    The first movement takes the fishing in every fished cell to be equal, since the fishery's values may be far off.
    """
    fishery, report = fishery.recorded, progress or (lambda _: None)
    timing, mortality = timing_of({}, fishery), mortality_of(unchanged(fishery).history)
    natural = fishery.settings.natural_mortality
    even = np.where(mortality.fishing > 0, natural, 0.0)
    mortality = replace(mortality, name="a first round, with even fishing", fishing=even, total=even + natural)
    moves = estimate_movement(tags, mortality, timing, lambda _: report(0))
    _check_routes(options, movement_finding(moves).figures, fishery)
    fitted: AssessmentFit | None = None
    rounds: list[Figures] = []
    pace = 1.0
    while True:
        finding, done = movement_finding(moves), 1 - 0.6 ** len(rounds)

        def tell(share: float, done: float = done) -> None:
            report(done + 0.4 * (1 - done) * share)

        if fitted is None:
            fitted = fit_assessment(with_movement(finding.figures, fishery)[0], options, tell)
        else:
            base = with_movement(finding.figures, fitted.layout.base)[0]
            fitted = refit_assessment(replace(fitted, layout=fitted.layout.on(base)), tell)
        rounds.append({"round": len(rounds) + 1, "objective": fitted.objective, "log_likelihood": moves.log_likelihood})
        if not fitted.converged:
            break
        mortality = replace(mortality_of(fitted.history), name=f"round {len(rounds)} of the assessment")
        following = estimate_movement(tags, mortality, timing, lambda _: tell(1))
        change = float(np.abs(following.shares - moves.shares).max())
        rounds[-1] |= {"change": change, "fishing": float(mortality.fishing[mortality.fishing > 0].mean())}
        if change < SHARE_TOLERANCE or len(rounds) >= most_rounds:
            break
        # Where the two overshoot each other, shorter steps lead to the same end.
        pace /= 2 if len(rounds) > 1 and change > 0.9 * rounds[-2]["change"] and pace > 0.2 else 1
        if pace < 1:
            fishing = pace * mortality.fishing + (1 - pace) * moves.mortality.fishing
            between = replace(mortality, fishing=fishing, total=fishing + natural)
            following = estimate_movement(tags, between, timing, lambda _: tell(1))
        moves = following
    converged = rounds[-1].get("change", 1) < SHARE_TOLERANCE
    return replace(fitted, layout=_still_from_tags(fitted), converged=converged), _with_rounds(
        finding, rounds, converged
    )


def _still_from_tags(fitted: AssessmentFit) -> ParameterLayout:
    """Estimating some routes changes the movement table, which must not make the tags' part of it read as edited."""
    layout, base = fitted.layout, fitted.layout.base
    was, now = (fingerprint(each, "movement") for each in (base.inputs, layout.inputs(fitted.vector)))
    rows = tuple(
        row.model_copy(update={"fingerprint": now}) if row.fingerprint == was else row for row in base.inputs.provenance
    )
    return layout.on(replace(base, inputs=replace(base.inputs, provenance=rows)))


def _check_routes(options: AssessmentOptions, figures: Mapping[str, Any], fishery: Fishery) -> None:
    ids, fished = fishery.cells.ids, seen_cells(figures, fishery)
    estimated = (each for each in figures["movement"] if each["estimated"])
    tagged = {(listed_age(fishery, each["age"]), ids.position(each["from_cell"])) for each in estimated}
    for route in options.routes:
        if (route.age, ids.position(route.from_cell, "routes")) in tagged and fished[
            ids.position(route.to_cell, "routes")
        ]:
            raise InputError(
                f"the tags give the share from cell {route.from_cell} to {route.to_cell} at {route.age} months; "
                "beside them, the assessment can estimate only shares to unfished cells, or from cells with no tags",
                "routes",
            )


def _with_rounds(finding: Finding, rounds: list[Figures], converged: bool) -> Finding:
    count = counted(len(rounds), "round")
    if converged:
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
    note = (
        "Each round fits the tags, then the assessment. It has settled when no share would change by "
        f"{SHARE_TOLERANCE:g}."
    )
    cautions = [caution, *finding.cautions]
    return replace(
        finding,
        title="Movement, in turn with the assessment",
        meaning=f"{state} {finding.meaning}" if converged else state,
        tables=[Table("Rounds", columns, note), *finding.tables],
        cautions=cautions,
        figures={**finding.figures, "converged": converged, "rounds": rounds, "warnings": cautions},
    )
