import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.support.grid import clear, copy, enter, paste, select, shown, tip
from whitsim.errors import InputError
from whitsim.gui.controls.grid import NumberGrid

START = np.array([[1 / 3, 1.042, 3], [4, 5, 2_321_000]])


class Owner:
    """Accepts any matrix whose last row begins with two numbers that sum to 9."""

    def __init__(self, qtbot, **options):
        self.values, self.edits, self.options = START, 0, options
        self.grid = NumberGrid(self.apply, total="Sum")
        qtbot.addWidget(self.grid)
        self.grid.resize(600, 200)
        self.grid.show()
        self.refresh()

    def refresh(self):
        self.grid.show_values(["North", "=South"], ["a", "b", "c"], self.values, defaults=START, **self.options)

    def apply(self, values):
        if values[1, :2].sum() != 9:
            raise InputError("they must sum to 9")
        self.values, self.edits = values, self.edits + 1
        self.refresh()


@pytest.fixture
def owner(qtbot):
    return Owner(qtbot, empty_text="mixed")


def test_a_typed_value_is_marked_and_the_rest_keep_their_precision(owner):
    enter(owner.grid, "2,5", (0, 2))
    assert owner.values[0].tolist() == [1 / 3, 1.042, 2.5]
    assert (tip(owner.grid, 0, 2), tip(owner.grid, 0, 1)) == ("Default: 3", None)
    assert shown(owner.grid, 1, 2) == "2,321,000"
    assert owner.grid.table.currentIndex().row() == 1


@pytest.mark.parametrize(
    ("text", "value"),
    [("878,390", 878_390), ("-1,234", -1234), ("1,234.5", 1234.5), ("1.234", 1.234), ("0,55", 0.55), ("0,555", 0.555)],
)
def test_a_number_is_typed_as_the_grid_shows_it_or_with_a_decimal_comma(owner, text, value):
    enter(owner.grid, text, (0, 2))
    assert owner.values[0, 2] == value


def test_typing_or_pasting_one_value_fills_the_selection_in_one_edit(owner):
    enter(owner.grid, "7", (0, 0), (0, 2))
    assert (owner.values[0].tolist(), owner.edits) == ([7, 7, 7], 1)
    paste(owner.grid, "8\n", (0, 2), (1, 2))
    assert (owner.values[:, 2].tolist(), owner.edits) == ([8, 8], 2)
    assert owner.grid.selected().tolist() == [[False, False, True]] * 2


def test_refused_entries_wait_until_they_are_right_together(owner):
    enter(owner.grid, "6", (1, 0))
    owner.refresh()
    assert (owner.edits, shown(owner.grid, 1, 0), shown(owner.grid, 1, 3)) == (0, "6", "2,321,011")
    assert "They must sum to 9" in owner.grid.message.text()
    enter(owner.grid, "3", (1, 1))
    assert owner.values[1, :2].tolist() == [6, 3]
    assert owner.grid.message.isHidden()


@pytest.mark.parametrize(("text", "cause"), [("lots", "is not a number"), ("1,23,4", "is not a number")])
def test_text_that_cannot_be_read_is_kept_until_escape(owner, qtbot, text, cause):
    enter(owner.grid, text, (0, 2))
    assert (owner.edits, shown(owner.grid, 0, 2)) == (0, text)
    assert f"North, c: '{text}' {cause}" in owner.grid.message.text()
    qtbot.keyClick(owner.grid.table, Qt.Key.Key_Escape)
    assert shown(owner.grid, 0, 2) == "3"


def test_a_copied_block_pastes_back_exactly(owner):
    text = copy(owner.grid, (0, 0), (1, 2))
    clear(owner.grid, (0, 0), (0, 2))
    assert np.isnan(owner.values[0]).all()
    assert shown(owner.grid, 0, 0) == "mixed"
    paste(owner.grid, text, (0, 0))
    assert owner.values.tolist() == START.tolist()


def test_copied_headings_are_never_formulas(owner):
    select(owner.grid, (1, 0), (1, 1))
    owner.grid.table.actions()[1].trigger()
    assert QApplication.clipboard().text() == "\ta\tb\n'=South\t4\t5\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1\t2\t3", "1 down by 3 across, and from the selected cell there is room for 2 by 2"), ("1\tx", "column 2")],
)
def test_a_block_that_does_not_fit_or_read_is_refused_whole(owner, text, cause):
    paste(owner.grid, text, (0, 1))
    assert (owner.edits, shown(owner.grid, 0, 1)) == (0, "1.042")
    assert cause in owner.grid.message.text()


def test_locked_cells_are_left_out_of_a_fill_and_refuse_a_block(qtbot):
    owner = Owner(qtbot, editable=np.array([[True, False, True], [True] * 3]))
    enter(owner.grid, "0", (0, 0), (0, 2))
    paste(owner.grid, "1\t2", (0, 0))
    assert owner.values[0].tolist() == [0, 1.042, 0]
    assert "North, b: this cell cannot be changed" in owner.grid.message.text()


def test_a_read_only_grid_copies_and_keeps_its_place_as_rows_are_added(qtbot):
    grid = NumberGrid(None)
    qtbot.addWidget(grid)
    grid.show()
    grid.show_values([str(row) for row in range(90)], ["n"], np.arange(90.0))
    paste(grid, "1", (80, 0))
    assert copy(grid, (80, 0)) == "80\n"
    scrolled = grid.table.verticalScrollBar().value()
    grid.show_values([str(row) for row in range(99)], ["n"], np.arange(99.0))
    assert grid.table.verticalScrollBar().value() == scrolled > 0
    assert np.flatnonzero(grid.selected()).tolist() == [80]


def test_delete_gives_a_mixed_entry_its_default(owner):
    clear(owner.grid, (0, 2))
    assert shown(owner.grid, 0, 2) == "mixed"
    clear(owner.grid, (0, 2))
    assert owner.values.tolist() == START.tolist()
