"""The sentences of a fishery's notice that stop being true when its observations or its estimates change."""

import re
from dataclasses import replace

from whitsim.model.inputs import Inputs
from whitsim.model.provenance import has_simulated_observations

SIMULATED = "Its observations are simulated, not real."
UNEVEN = "Its good and bad years are random."
FLAT = "Its recruitment, catchability and selectivity are flat, wrong values, to be fitted."
FITTED_TO_SIMULATED = "Fitted to simulated observations, so not an assessment of a real stock."
DOUBTFUL = "The fit is doubtful:"
_OUR_SENTENCES = (
    *map(re.escape, (SIMULATED, UNEVEN, FLAT, FITTED_TO_SIMULATED, "Its series are not observations.")),
    f"{DOUBTFUL} .*",
    r"An assessment of .* from observed .*; its other inputs.* are taken as given\.",
    r"(A|The rest is a) reconstruction from published figures( and an assumed creep)?, not a stock assessment\.",
    r"Reconstructed to \d+, then a projection driven by real .*: not observations or an assessment\.",
)
"""Whole, as WhitSim and its shipped fisheries write them. Stored files hold these, so add to them and remove none."""


def lasting(notice: str) -> str:
    """What still holds once the values are replaced: all but what WhitSim said of them. A user's caveat stays."""
    sentences = re.split(r"(?<=[.!?])\s+", notice.strip())
    return " ".join(each for each in sentences if not re.fullmatch("|".join(_OUR_SENTENCES), each))


def with_true_notice(inputs: Inputs) -> Inputs:
    """It no longer says that the observations are simulated, if none is."""
    notice = inputs.settings.notice
    if SIMULATED not in notice or has_simulated_observations(inputs):
        return inputs
    notice = notice.replace(f"{SIMULATED} ", "").replace(SIMULATED, "").strip()
    return replace(inputs, settings=inputs.settings.model_copy(update={"notice": notice}))


def simulated_remaining(inputs: Inputs) -> list[str]:
    """The caution for an import that has left real observations among simulated ones."""
    return [
        "The fishery still holds simulated observations, which a fit would take together with these. For a real "
        "assessment, import into a fishery that has none."
    ] * has_simulated_observations(inputs)
