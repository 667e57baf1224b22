import pytest

from whitsim.files.project.examples import example_fishery_folder
from whitsim.files.toml import read_toml
from whitsim.model.provenance import lasting
from whitsim.whiting.sources import BASELINE_LABELS, CREEP_LABELS, PRESENT_LABELS


@pytest.mark.parametrize("labels", [BASELINE_LABELS, CREEP_LABELS, PRESENT_LABELS])
def test_what_a_shipped_fishery_says_of_its_values_goes_with_them(labels):
    assert lasting(labels.notice) == ""


def test_invented_cohorts_are_still_named():
    notice = read_toml(example_fishery_folder("poor-recruitment") / "fishery.toml")["notice"]
    assert lasting(notice) == "The poor cohorts of 1984 to 1987 are invented."


@pytest.mark.parametrize(
    "caveat",
    [
        "Catches before 1990 are guesses, not observations.",
        "For teaching, not a stock assessment to manage by.",
        "An assessment of growth is pending, so the old curves are taken as given.",
    ],
)
def test_a_users_caveat_stays_whatever_words_it_shares_with_ours(caveat):
    assert lasting(f"{BASELINE_LABELS.notice} {caveat}") == caveat
