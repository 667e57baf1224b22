"""Recording in a fitted fishery that its values are estimates, and how uncertain they are."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from whitsim.arrays import Floats
from whitsim.fitting.assessment.data import Observations
from whitsim.fitting.assessment.parameters import ParameterLayout
from whitsim.model.inputs import CovarianceRow, Inputs, ProvenanceRow
from whitsim.model.names import folded
from whitsim.model.provenance import (
    FITTED_TO,
    FITTED_TO_SIMULATED,
    NOT_DRAWN,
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
    "unfished_recruits": "the stock’s size",
    "deviations": "recruitment",
    "start_depletion": "starting depletion",
    "natural_mortality": "natural mortality",
    "selectivity": "selectivity",
    "movement": "some movement",
}
_INPUTS = {
    "recruitment": ("recruitment", None),
    "catchability": ("fleets", "catchability"),
    "cell_factor": ("catchability", "factors"),
    "month_selectivity": ("month_selectivity", None),
    "male_selectivity": ("male_selectivity", None),
    "unfished_recruits": ("cells", "unfished recruits"),
    "deviations": ("recruitment", None),
    "start_depletion": ("start_depletion", None),
    "natural_mortality": ("natural_mortality", None),
    "selectivity": ("curves", "selectivity"),
    "movement": ("movement", "the shares chosen"),
}


def as_estimated(
    inputs: Inputs,
    layout: ParameterLayout,
    observations: Observations,
    vector: Floats,
    covariance: Floats | None,
    penalty_share: Floats,
) -> Inputs:
    """Record the fit in its inputs. With no covariance, the notice says that futures leave out its uncertainty."""
    estimated = [_INPUTS[kind] for kind in dict.fromkeys(layout.kinds) if kind != "movement"]
    estimated += [("catchability", "sigmas")] * observations.has_logbook + [_INPUTS["movement"]] * bool(layout.routes)
    if covariance is not None:
        root = covariance_root(layout, vector, covariance, penalty_share)
        inputs = replace(inputs, covariance=_covariance_rows(layout, root))
        estimated.append(("covariance", None))
    wholly = {name for name, part in estimated if part is None}
    # What was said of drawing estimates was said when there were none.
    wholly |= {"draw_estimates", "covariance", "histories"}
    weak = int((penalty_share[layout.of_kind("recruitment")] > MOSTLY_HELD).sum())
    remarks = {"recruitment": f"; {weak} figures are held mostly by a penalty" * bool(weak)}
    data = f"{'simulated' if has_simulated_observations(inputs) else 'observed'} {_data_in_words(observations)}"
    kept = [
        row for row in inputs.provenance if folded(row.input) not in wholly and (row.input, row.part) not in estimated
    ]
    added = [
        ProvenanceRow(
            input=name,
            part=part,
            status="estimated",
            source=f"{FITTED_TO} {data}{remarks.get(name, '')}",
            fingerprint=fingerprint(inputs, name),
        )
        for name, part in estimated
    ]
    not_drawn = NOT_DRAWN if covariance is None else ""
    notice = " ".join(filter(None, [_notice(inputs, layout, observations), not_drawn, lasting(inputs.settings.notice)]))
    settings = inputs.settings.model_copy(update={"notice": notice})
    return with_edits_marked(layout.base.inputs, replace(inputs, settings=settings, provenance=(*kept, *added)))


def has_assumed_effort(inputs: Inputs) -> bool:
    return any(folded(row.input) == "effort" and row.status in _NOT_RECORDED for row in inputs.provenance)


def _data_in_words(observations: Observations) -> str:
    kinds = {each.by for each in observations.compositions} | ({"age"} if len(observations.counts) else set())
    indices = {0: [], 1: ["index"]}.get(len(observations.indices), ["indices"])
    others = [*indices, *(f"{by}s" for by in sorted(kinds))]
    return listed(["catches", *others]) if others else "catches alone"


def _notice(inputs: Inputs, layout: ParameterLayout, observations: Observations) -> str:
    if has_simulated_observations(inputs):
        return FITTED_TO_SIMULATED
    kinds = [_IN_WORDS[kind] for kind in layout.kinds]
    data = _data_in_words(observations)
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


def covariance_root(layout: ParameterLayout, vector: Floats, covariance: Floats, penalty_share: Floats) -> Floats:
    """Return the Cholesky factor from which futures draw the parameters, which leave out curves and movement."""
    count = len(layout.parameters)
    own = covariance[:count, :count]
    narrowing = np.minimum(_widest(layout, vector, penalty_share) / np.sqrt(np.diag(own)), 1)
    return np.asarray(np.linalg.cholesky((own + own.T) / 2 + 1e-12 * np.eye(count)) * narrowing[:, None])


def _covariance_rows(layout: ParameterLayout, root: Floats) -> tuple[CovarianceRow, ...]:
    base = layout.base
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
