"""File > New Fishery, driven by clicks."""

import json
import math
import threading

import pytest
from PySide6.QtWidgets import QApplication

from tests.support.window import LEFT
from whitsim.fitting.history.data import HistoryOptions
from whitsim.gui.new_fishery import check
from whitsim.gui.new_fishery import wizard as wizard_module
from whitsim.gui.new_fishery.wizard import NewFisheryWizard

NORTH = [10, 25, 40, 50, 45, 40, 30, 30]
TABLE = "Year\tNorth\tSouth\n" + "".join(f"{2011 + at}\t{each}\t{each / 2}\n" for at, each in enumerate(NORTH))


@pytest.fixture
def wizard(user, monkeypatch):
    monkeypatch.setattr(wizard_module, "USUAL_REPLICATES", 10)
    user.menu("File", "New Fishery")
    found = user.shown(NewFisheryWizard)
    found.check.options = HistoryOptions(draws=10)
    return found


def paste(user, wizard, text=TABLE):
    QApplication.clipboard().setText(text)
    user.click(wizard.catches.paste)


def describe_fish(user, wizard, **answers):
    for name, value in {"linf": 500, "k": 0.4, "longevity": 6, **answers}.items():
        user.type(wizard.fish.questions[name], str(value))


def test_a_spreadsheet_becomes_a_pair_of_strategies(user, wizard, choose_file, tmp_path):
    assert not wizard.next.isEnabled()
    (tmp_path / "bay_bream_catches.tsv").write_text(TABLE)
    choose_file(tmp_path / "bay_bream_catches.tsv")
    user.click(wizard.catches.choose_file)
    assert wizard.catches.summary.text() == "The table has 8 years and 2 zones."
    user.click(wizard.next)

    describe_fish(user, wizard)
    mortality, maturity = (wizard.fish.questions[name] for name in ("natural_mortality", "maturity"))
    assert float(mortality.edit.placeholderText()) == pytest.approx(5.40 / 6)
    assert float(maturity.edit.placeholderText()) == round(10 * 10 ** (0.898 * math.log10(50) - 0.078))
    assert maturity.badge.isVisible()
    user.click(wizard.next)
    assert wizard.fish.plea.isVisible()
    user.type(maturity, "260")
    assert not maturity.badge.isVisible()
    user.click(wizard.next)

    user.type(wizard.rules.questions["limit"], "250")
    assert wizard.rules.questions["first_caught"].edit.placeholderText() == "250"
    user.click(wizard.next)
    user.click(wizard.stock.questions["depletion"].choices[2])
    user.click(wizard.next)
    assert wizard.check.headline.text() == "If 20% to 50% of the stock is left, as you believe, this is its history."
    assert "not a finding" in wizard.check.guidance.text()

    user.click(wizard.next)
    document = user.window.document
    assert not wizard.isVisible()
    # The quota is four-fifths of the last three years' mean catch, which is 50 t.
    assert user.strategies() == ["Baseline", "20% less effort", "Quota of 40 t"]
    assert (document.fishery.name, document.modified, len(document.fishery.histories)) == ("Bay bream", True, 10)
    assert document.fishery.settings.depletion_range == (0.2, 0.5)
    assert "not a finding" in user.window.notice.text()


def test_a_wrong_answer_is_marked_where_it_was_typed(user, wizard):
    paste(user, wizard, "Year\tCatch\n2001\t5\n")
    assert "single year" in wizard.catches.preview.reading.problem
    assert not wizard.next.isEnabled()
    paste(user, wizard)
    user.click(wizard.bar.buttons[4])
    assert wizard.fish.questions["linf"].fault.isVisible()
    describe_fish(user, wizard, maturity=26)
    user.click(wizard.next)
    assert "for 26 cm give 260" in wizard.fish.questions["maturity"].fault.text()
    describe_fish(user, wizard, maturity=260)
    user.click(wizard.next)
    user.type(wizard.rules.questions["limit"], "600")
    user.click(wizard.next)
    assert wizard.rules.questions["limit"].fault.isVisible()
    user.click(wizard.close_button)
    user.menu("File", "New Fishery")
    assert wizard.rules.isVisible()
    user.will_answer("Yes")
    user.click(wizard.restart)
    assert user.shown(NewFisheryWizard).catches.records is None


def test_the_zones_take_their_boundaries_from_a_gis_file(user, wizard, choose_file, tmp_path):
    ring = [[135, -35], [136, -35], [136, -34], [135, -34], [135, -35]]
    paste(user, wizard)
    for name, verdict in (("East", "is not used"), ("North", "has the boundaries of 1 of 2 zones")):
        area = {"type": "Feature", "properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        (path := tmp_path / f"{name}.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [area]}))
        choose_file(path)
        user.click(wizard.catches.choose_map)
        assert verdict in wizard.catches.map_words.text()
    user.click(wizard.next)
    describe_fish(user, wizard, maturity=260)
    user.click(wizard.bar.buttons[4])
    assert json.loads(wizard.check.result.fishery.inputs.areas)["features"][0]["properties"]["cell"] == "North"


def test_catches_a_thousand_times_apart_can_be_confirmed(user, wizard):
    paste(user, wizard, "Year\tCatch (t)\n2001\t110\n2002\t95\n2003\t0.1\n")
    preview = wizard.catches.preview
    assert "mix kilograms with tonnes" in preview.reading.problem
    (menu,) = (each.menu() for each in preview.controls)
    menu.aboutToShow.emit()
    next(each for each in menu.actions() if each.text() in ("t", "tonnes")).trigger()
    user.wait()
    assert wizard.catches.records.catch_t.ravel().tolist() == [110, 95, 0.1]


def test_the_histories_can_be_cancelled_and_an_answer_changed(user, wizard, monkeypatch):
    paste(user, wizard)
    user.click(wizard.next)
    describe_fish(user, wizard, maturity=260)
    released, set_up = threading.Event(), check.set_up
    monkeypatch.setattr(check, "set_up", lambda *arguments: released.wait(30) and set_up(*arguments))
    user.qtbot.mouseClick(wizard.bar.buttons[4], LEFT)
    user.qtbot.waitUntil(wizard.check.progress.cancel.isVisible)
    user.click(wizard.check.progress.cancel)
    released.set()
    assert not wizard.next.isEnabled()
    user.click(wizard.check.progress.run)
    assert wizard.check.headline.text() == "These data cannot show how much of the stock is left."
    user.click(wizard.check.change_buttons["natural_mortality"])
    user.type(wizard.fish.questions["natural_mortality"], "0.7")
    user.click(wizard.bar.buttons[4])
    assert wizard.check.result.fishery.settings.natural_mortality == 0.7
