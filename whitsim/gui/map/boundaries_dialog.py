"""Asks which columns of a boundary file name its areas and their cells, and shows the map that they give."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QWidget

from whitsim.errors import InputError
from whitsim.files.maps.boundaries import guess_columns, match_areas, with_areas
from whitsim.files.maps.gis_files import GisLayer
from whitsim.gui.dialogs import dialog_buttons
from whitsim.gui.document import Document
from whitsim.gui.layouts import STYLE_MARGINS, vbox
from whitsim.gui.map.view import MapView
from whitsim.gui.widgets import label, say
from whitsim.model.inputs import Inputs, code_of
from whitsim.presentation.wording import sentence


class BoundariesDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, layers: list[GisLayer]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Load Boundaries from {Path(layers[0].place).name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._layers = document, layers
        self._inputs: Inputs | None = None
        self.layer, self.area_column, self.cell_column = QComboBox(), QComboBox(), QComboBox()
        self.layer.addItems([layer.name for layer in layers])
        self.preview, self.verdict = MapView(), label(wrap=True)
        self.preview.canvas.box.opens_whole = True
        policy = self.preview.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.preview.setSizePolicy(policy)
        buttons, self.load = dialog_buttons(self, "Load", self.accept)
        form = QFormLayout()
        for words, combo in (
            ("&Layer", self.layer),
            ("&Area column", self.area_column),
            ("&Cell column", self.cell_column),
        ):
            combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            form.addRow(words, combo)
        form.setRowVisible(self.layer, len(layers) > 1)
        vbox(form, self.verdict, (self.preview, 1), buttons, on=self, margins=STYLE_MARGINS)
        self.resize(560, 580)
        self.layer.activated.connect(self._show_columns)
        self.area_column.activated.connect(self._try)
        self.cell_column.activated.connect(self._try)
        self._show_columns()

    def _show_columns(self) -> None:
        layer = self._layers[self.layer.currentIndex()]
        blanks = ("Choose…", "None: match areas by their names")
        for combo, blank, guess in zip((self.area_column, self.cell_column), blanks, guess_columns(layer), strict=True):
            combo.clear()
            combo.addItem(blank)
            for name, values in layer.columns.items():
                examples = dict.fromkeys(
                    str(code_of(value))[:20] for value in values[:20] if code_of(value) is not None
                )
                combo.addItem(f"{name}  ({', '.join(list(examples)[:3])}…)", name)
            combo.setCurrentIndex(max(combo.findData(guess), 0))
        self._try()

    def _try(self) -> None:
        fishery, layer = self._document.fishery, self._layers[self.layer.currentIndex()]
        self._inputs, words, is_wrong = None, "Choose the column that holds each area's number or name.", False
        try:
            if column := self.area_column.currentData():
                areas, notes = match_areas(fishery.inputs, layer, column, self.cell_column.currentData())
                self._inputs = with_areas(fishery.inputs, areas, layer)
                self.preview.show_fishery(replace(fishery, inputs=self._inputs))
                polygons = [area for area in areas if not area.is_marker]
                inside = sum(area.cell is not None for area in polygons)
                words = f"{inside} of {len(polygons)} areas have a cell. Check that the cells are where they should be."
                words = "\n".join([words, *notes])
        except InputError as error:
            place = error.place.removeprefix(layer.place).strip(", ")
            words, is_wrong = sentence(str(InputError(error.cause, place))), True
        say(self.verdict, words, is_wrong=is_wrong)
        self.preview.setVisible(self._inputs is not None)
        self.load.setEnabled(self._inputs is not None)

    def accept(self) -> None:
        if self._inputs is not None:
            self._document.edit_fishery("Load Boundaries", self._inputs)
            super().accept()
