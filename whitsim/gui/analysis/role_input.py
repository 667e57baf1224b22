"""Choosing the columns for one role of an analysis."""

import html
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from whitsim.analysis.core.declaring import Role
from whitsim.gui.analysis.offers import Kept, Offer, Offers, Standard
from whitsim.gui.controls.choices import narrow
from whitsim.gui.widgets import label, muted_colour, side_label


class RoleInput(QWidget):
    """A list for each chosen column, and one more while there is room for another."""

    changed = Signal()

    def __init__(self, role: Role, chosen: Sequence[Offer], label_width: int = 0) -> None:
        """With a `label_width`, the label is beside the lists and not above them."""
        super().__init__()
        self.role, self.chosen = role, list(chosen)
        self.boxes: list[QComboBox] = []
        self._offers: Offers = {}
        self._rows: list[Offer | None] = []
        self.setToolTip(role.hint)
        self._layout, whole = QVBoxLayout(), QHBoxLayout(self) if label_width else QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.setSpacing(2)
        self.label = side_label(role.label, label_width) if label_width else label(role.label, bold=True)
        whole.addWidget(self.label, 0, Qt.AlignmentFlag.AlignTop)
        whole.addLayout(self._layout)

    def offer(self, offers: Offers) -> None:
        if offers != self._offers or not self.boxes:
            self._offers = offers
            self._show()

    def choose(self, chosen: Sequence[Offer]) -> None:
        self.chosen = list(chosen)[: self.role.most]
        self._show()

    def _show(self) -> None:
        """The lists are reused, since this is called from within one's own choice."""
        offered = {offer for each in self._offers.values() for offer in each}
        gone = {each: _name_of(each) for each in self.chosen if each not in offered}
        entries: list[tuple[str, Offer | None]] = []
        for heading, offers in (self._offers | ({"No longer in the project": gone} if gone else {})).items():
            entries += [(heading, None), *((text, offer) for offer, text in offers.items())]
        self._rows = [None, *(offer for _, offer in entries)]
        wanted = min(len(self.chosen) + 1, self.role.most)
        while len(self.boxes) < wanted:
            self._add_box()
        for index, box in enumerate(self.boxes):
            box.setVisible(index < wanted)
            if index < wanted:
                self._fill(box, index, entries)

    def _add_box(self) -> None:
        box = narrow(QComboBox(maxVisibleItems=24))
        box.setAccessibleName(self.role.label)
        box.activated.connect(self._take_choice)
        self._layout.addWidget(box)
        if self.boxes:
            self.setTabOrder(self.boxes[-1], box)
        self.boxes.append(box)

    def _fill(self, box: QComboBox, index: int, entries: list[tuple[str, Offer | None]]) -> None:
        model, filled = box.model(), index < len(self.chosen)
        assert isinstance(model, QStandardItemModel)
        model.clear()
        empty = "(choose one)" if index < self.role.least else "(add another)" if index else "(none)"
        model.appendRow(QStandardItem("(remove)" if filled and len(self.chosen) > 1 else "(none)" if filled else empty))
        bold = box.font()
        bold.setBold(True)
        for text, offer in entries:
            item = QStandardItem(text)
            if offer is None:
                item.setFlags(Qt.ItemFlag.NoItemFlags)
                item.setFont(bold)
                item.setForeground(muted_colour())
            model.appendRow(item)
        box.setCurrentIndex(self._rows.index(self.chosen[index]) if filled else 0)
        box.setToolTip(f"<p>{html.escape(box.currentText())}</p>" if filled else self.role.hint)
        box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 40, 600))

    def _take_choice(self, row: int) -> None:
        index, offer = next(at for at, box in enumerate(self.boxes) if box is self.sender()), self._rows[row]
        self.chosen[index : index + 1] = [] if offer is None else [offer]
        self._show()
        self.changed.emit()


def _name_of(offer: Offer) -> str:
    return offer.name if isinstance(offer, Kept) else offer.variable if isinstance(offer, Standard) else offer
