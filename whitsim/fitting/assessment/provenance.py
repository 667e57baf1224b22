"""Recording in a fitted fishery that its values are estimates, and how uncertain they are."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.assessment.parameters import ParameterLayout
from whitsim.model.inputs import CovarianceRow, Inputs, ProvenanceRow
from whitsim.model.names import folded
from whitsim.model.provenance import (
    FITTED_TO_SIMULATED,
    fingerprint,
    has_simulated_observations,
    lasting,
    with_edits_marked,
)
from whitsim.presentation.wording import listed

MOSTLY_HELD = 0.5
WIDEST_DRAWN = 1.0
"""The most that a log is spread in the stored covariance. Wider draws would be ruled by a few absurd stocks."""
_NOT_RECORDED = ("assumed", "calibrated", "invented")
_IN_WORDS = {
    "recruitment": "recruitment",
    "catchability": "catchability",
    "cell_factor": "catchability",
    "month_selectivity": "selectivity",
    "male_selectivity": "selectivity",
}
_INPUTS = {
    "recruitment": ("recruitment", None),
    "catchability": ("fleets", "catchability"),
    "cell_factor": ("catchability", "factors"),
    "month_selectivity": ("month_selectivity", None),
    "male_selectivity": ("male_selectivity", None),
}


def as_estimated(
    inputs: Inputs, layout: ParameterLayout, vector: Floats, covariance: Floats, penalty_share: Floats
) -> Inputs:
    inputs = replace(inputs, covariance=_covariance_rows(layout, covariance, _widest(layout, vector, penalty_share)))
    estimated = [_INPUTS[kind] for kind in dict.fromkeys(each.kind for each in layout.parameters)]
    estimated += [("catchability", "sigmas"), *[("movement", "the shares chosen")] * bool(layout.routes)]
    estimated += [("covariance", None)] * bool(layout.parameters)
    wholly = {name for name, part in estimated if part is None}
    # What was said of drawing estimates was said when there were none.
    wholly.add("draw_estimates")
    weak = int((penalty_share[layout.of_kind("recruitment")] > MOSTLY_HELD).sum())
    remarks = {"recruitment": f"; {weak} figures are held mostly by a penalty" * bool(weak)}
    data = f"{'simulated' if has_simulated_observations(inputs) else 'observed'} {_data_in_words(inputs)}"
    kept = [
        row for row in inputs.provenance if folded(row.input) not in wholly and (row.input, row.part) not in estimated
    ]
    added = [
        ProvenanceRow(
            input=name,
            part=part,
            status="estimated",
            source=f"Fitted by WhitSim to the {data}{remarks.get(name, '')}",
            fingerprint=fingerprint(inputs, name),
        )
        for name, part in estimated
    ]
    notice = f"{_notice(inputs, layout)} {lasting(inputs.settings.notice)}".strip()
    settings = inputs.settings.model_copy(update={"notice": notice})
    return with_edits_marked(layout.base.inputs, replace(inputs, settings=settings, provenance=(*kept, *added)))


def has_assumed_effort(inputs: Inputs) -> bool:
    return any(folded(row.input) == "effort" and row.status in _NOT_RECORDED for row in inputs.provenance)


def _data_in_words(inputs: Inputs) -> str:
    return "catches and ages" if inputs.age_samples else "catches alone"


def _notice(inputs: Inputs, layout: ParameterLayout) -> str:
    if has_simulated_observations(inputs):
        return FITTED_TO_SIMULATED
    kinds = [_IN_WORDS[each.kind] for each in layout.parameters] + ["some movement"] * bool(layout.routes)
    data = _data_in_words(inputs)
    others = "its other inputs" + ", with effort that is partly assumed," * has_assumed_effort(inputs)
    return f"An assessment of {listed(list(dict.fromkeys(kinds)))} from observed {data}; {others} are taken as given."


def _widest(layout: ParameterLayout, vector: Floats, penalty_share: Floats) -> Floats:
    """A cohort that the data have not seen is drawn no wider than the others vary, or futures would start too high."""
    widest, logs = np.full(len(layout.parameters), WIDEST_DRAWN), np.log(layout.values(vector))
    known = defaultdict(list)
    unknown = [index for index in layout.of_kind("recruitment") if penalty_share[index] > MOSTLY_HELD]
    for index in set(layout.of_kind("recruitment")) - set(unknown):
        known[layout.parameters[index].cell].append(logs[index])
    spreads = [np.std(each, ddof=1) for each in known.values() if len(each) > 2]
    least = max(layout.base.settings.recruitment_sd, 0.01)
    widest[unknown] = np.clip(np.median(spreads) if spreads else least, min(least, WIDEST_DRAWN), WIDEST_DRAWN)
    return widest


def _covariance_rows(layout: ParameterLayout, covariance: Floats, widest: Floats) -> tuple[CovarianceRow, ...]:
    count, base = len(layout.parameters), layout.base
    own = covariance[:count, :count]
    narrowing = np.minimum(widest / np.sqrt(np.diag(own)), 1)
    root = np.linalg.cholesky((own + own.T) / 2 + 1e-12 * np.eye(count)) * narrowing[:, None]
    return tuple(
        CovarianceRow(
            parameter=each.kind,
            cohort=each.cohort,
            cell=None if each.cell is None else base.cells.ids.names[each.cell],
            fleet=None if each.fleet is None else base.fleets.names.names[each.fleet],
            calendar_month=each.month,
            cholesky=" ".join(f"{value:g}" for value in root[index, : index + 1].round(5) + 0.0),
        )
        for index, each in enumerate(layout.parameters)
    )
