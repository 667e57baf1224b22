"""Which of a fishery's inputs must say where they came from."""

from whitsim.model.inputs import TABLES, Settings
from whitsim.model.provenance import INPUT_NAMES

_OFF_BY_DEFAULT = (
    "slices",
    "keep_ranks",
    "spawning_output",
    "one_stock",
    "start_depletion",
    "depletion_range",
    "start_depletion_range",
)


def inputs_in_use(inputs):
    """All but empty tables, and those options of the model that the fishery leaves alone."""
    empty = {name for name in TABLES if not inputs.rows(name)}
    unset = {key for key in _OFF_BY_DEFAULT if getattr(inputs.settings, key) == Settings.model_fields[key].default}
    return set(INPUT_NAMES) - empty - unset
