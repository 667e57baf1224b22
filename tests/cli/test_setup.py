"""The `whitsim setup` command."""

import json

import pytest

import whitsim

FISH = ("--linf", 500, "--k", 0.4, "--t0", -0.25, "--longevity", 6, "--draws", 10)


@pytest.fixture
def catches(tmp_path):
    rows = [f"{2011 + at}/{12 + at},{1000 * each},{500 * each}" for at, each in enumerate((10, 25, 40, 50, 45, 30))]
    (tmp_path / "catches.csv").write_text("\n".join(["Season,North,South", *rows]))
    return "catches.csv"


def test_it_writes_a_fishery_that_runs(command, catches):
    flags = ("--limit", 250, "--depletion", "0.3:0.5", "--column-unit", "catch=kg", "--out", "bream", "--json")
    status, out, _ = command("setup", catches, *FISH, *flags)
    figures, fishery = json.loads(out), whitsim.load("bream")
    figures = figures.get("figures", figures)
    assert (status, figures["rests_on"], figures["zones"]) == (0, "belief", ["North", "South"])
    assert figures["inputs"]["natural_mortality"] == {"value": pytest.approx(5.40 / 6), "assumed": True}
    assert (fishery.name, fishery.settings.start, fishery.inputs.growth[0].t0) == ("bream", "2011-07", -2)
    assert fishery.known_catches.landed_t.sum() == pytest.approx(1.5 * 200)
    assert command("run", "bream", "--years", 2, "--replicates", 10)[0] == 0
    assert "exists already" in command("setup", catches, *FISH, "--out", "bream")[2]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--k", 0.2), "--linf: say how long the fish grow"),
        ((*FISH, "--first-caught", 25), "--first-caught: a length at first capture of 25 mm is too small"),
        ((*FISH, "--depletion", "0.4"), "--depletion: must be a low and a high share"),
        ((*FISH, "--column", "zones=North"), "--column: unknown part 'zones'; did you mean 'zone'?"),
    ],
)
def test_bad_input_gets_one_message_and_no_folder(command, catches, tmp_path, flags, message):
    status, out, errors = command("setup", catches, *flags, "--out", "new")
    assert (status, out, errors.count("\n")) == (2, "", 1)
    assert errors.startswith(message)
    assert not (tmp_path / "new").exists()
