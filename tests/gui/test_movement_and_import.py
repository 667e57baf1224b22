import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from tests.support.preview import press
from tests.support.tagging import tags_of
from tests.support.window import LEFT
from whitsim.gui.logbooks.dialog import ImportDialog
from whitsim.gui.movement.window import UseMovementDialog
from whitsim.model.editing.movement import matrix
from whitsim.model.provenance import origins


@pytest.fixture
def movement(user):
    return user.sub_window("Estimate", "Movement from Tags")


def choose(user, box, text):
    """From its list, as a mouse does."""
    user.qtbot.mouseClick(box, Qt.MouseButton.LeftButton)
    box.view().setCurrentIndex(box.model().index(box.findText(text, Qt.MatchFlag.MatchStartsWith), 0))
    user.qtbot.keyClick(box.view(), Qt.Key.Key_Return)
    user.wait()
    assert box.currentText().startswith(text)


def test_tags_become_matrices_arrows_and_one_edit(user, movement, choose_file, tmp_path):
    tags_of((1, 25, 1, 39, 30), (1, 25, 2, 39, 10), (3, 25, 4, 39, 5)).to_csv(tmp_path / "tags.csv", index=False)
    (tmp_path / "rates.csv").write_text("cell,f,z\n4,1,1\n3,1,1\n2,0.2,1\n1,0.6,1\n")
    choose_file(tmp_path / "tags.csv")
    user.click(movement.invitation.buttons[0])
    assert "Four bays" in movement.view.finding.figures["source"]
    choose_file(tmp_path / "rates.csv")
    movement.form.load_mortality.trigger()
    user.wait()
    shown, document = movement.matrices, user.window.document
    assert shown.map.scene.arrows == ((2, 3, 1), (0, 1, pytest.approx(0.5)))
    shown.map.cell_clicked.emit(0)
    assert shown.words.label.text() == "From cell 1: 50% (s.e. 9.1) stay and 50% (s.e. 9.1) go to 2."
    choose(user, shown.choice, "Recaptures")
    assert shown.map.scene.arrows == ((0, 1, 0.25),)
    assert shown.grid.model.contents.values[3, 2] == 10
    before = document.fishery
    user.click(movement.use)
    user.click(user.shown(UseMovementDialog).use)
    assert matrix(document.fishery, 33, None)[0, 1] == pytest.approx(0.5)
    assert origins(document.fishery.inputs, ["movement"])[-1].status == "estimated"
    user.menu("Edit", "Undo Use Movement")
    assert document.fishery is before


def test_the_sample_has_its_own_map_and_a_bad_option_is_marked(user, movement):
    user.click(movement.invitation.buttons[2])
    assert len(movement.matrices.map.scene.cells) == 14
    assert movement.matrices.choice.findText("Table 11.3 at 45 months") > 0
    user.click(movement.use)
    assert "cell 12 is not in Four bays" in user.read_message()
    ages = movement.form.timing.inputs["ages"]
    user.qtbot.keyClicks(ages, "old\r")
    user.wait()
    assert movement.view.problem.text() == "Matrices at: 'old' is not a number."
    assert ages.styleSheet()
    assert not movement.use.isEnabled()


def test_a_logbook_is_corrected_mapped_and_imported_as_one_edit(user, choose_file, tmp_path):
    path, document = tmp_path / "log.csv", user.window.document
    path.write_text("date,cell,gear,out for,kg\n2001-03-02,1,HL,2,40\n2001-03-09,1,handline,3,10\n")
    choose_file(path)
    before = document.fishery
    user.menu("Estimate", "Import Logbook")
    dialog = user.shown(ImportDialog)
    assert dialog.preview.problem.label.text() == "No column was found for “Effort”."
    assert not dialog.use.isEnabled()
    press(user, dialog.preview, "Column for “Effort”", "out for")
    assert dialog.tabs.tabText(1) == "Names (1 unknown)"
    asked = user.will_answer("No")
    user.click(dialog.use)
    assert "'HL' will be left out" in asked[0]
    assert document.fishery is before
    choose(user, dialog.names.boxes["gear", "HL"], "handline")
    assert dialog.view.finding.meaning.startswith("2 of the 2 rows of log.csv are used: 5 days and 0.05 t")
    box, down = dialog.names.boxes["gear", "HL"], QPoint(0, -120)
    nothing = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(box, QWheelEvent(QPoint(5, 5), QPoint(), QPoint(), down, *nothing))
    user.qtbot.keyClick(dialog.tabs, Qt.Key.Key_Return)
    assert (box.currentText(), document.fishery) == ("handline", before)
    choose_file(tmp_path / "names.csv")
    user.click(dialog.names.save)
    assert (tmp_path / "names.csv").read_text() == "kind,word,name\ngear,HL,handline\n"
    user.click(dialog.use)
    assert (document.fishery.effort[8, 0, 0], document.fishery.observed.catch_t[8, 0, 0]) == (5, 0.05)
    assert user.window.statusBar().currentMessage() == "Imported 2 rows of log.csv."
    user.menu("Edit", "Undo Import Logbook")
    assert not user.window.statusBar().currentMessage()
    assert document.fishery is before


def test_a_faulty_file_of_fish_is_read_again_once_mended(user, choose_file, tmp_path):
    path = tmp_path / "fish.csv"
    path.write_text("date,cell,sex,age\n2001-03-02,1,F,two\n")
    choose_file(path)
    user.menu("Estimate", "Import Aged Fish")
    dialog = user.shown(ImportDialog)
    assert dialog.preview.problem.label.text() == "Row 2, column age: 'two' is not a number."
    path.write_text("date,cell,sex,age\n2001-03-02,1,F,2\n2001-03-02,1,,2\n")
    user.qtbot.mouseClick(dialog.preview.reload, LEFT)
    assert (dialog.view.problem.text(), dialog.bar.run.isVisible()) == ("Reading fish.csv…", False)
    user.wait()
    dialog.tabs.setCurrentIndex(2)
    choose(user, dialog.options.inputs["unsexed"], "Share")
    user.click(dialog.use)
    assert user.window.document.fishery.observed.age_counts[8, 0, 0, 2] == 2
