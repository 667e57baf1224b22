"""What each shipped fishery says of itself wherever its results are shown."""

from typing import NamedTuple

from whitsim.whiting.assumptions import CREEP


class Labels(NamedTuple):
    name: str
    notice: str
    trend_note: str


BASELINE_LABELS = Labels(
    "King George whiting",
    "A reconstruction from published figures, not a stock assessment. Its series are not observations.",
    "Unless creep (a yearly gain in fishing power) is set, rising catch rates read as a growing stock; better gear "
    "may be the cause.",
)
CREEP_LABELS = Labels(
    f"King George whiting with {CREEP:.0%} creep",
    "A reconstruction from published figures and an assumed creep, not a stock assessment. "
    "Its series are not observations.",
    f"Catchability is assumed to grow {CREEP:.0%} a year, in future years too. With no creep, the same published "
    "figures give a stock that grows more.",
)
PRESENT_LABELS = Labels(
    "King George whiting to the present",
    "Reconstructed to 1998, then a projection driven by real statewide commercial catches only: "
    "not observations or an assessment.",
    "After 1998 the model can explain falling catches only by falling effort, so its stock grows. A shrinking stock "
    "could give the same catches. Fishing power is constant unless creep is set.",
)
