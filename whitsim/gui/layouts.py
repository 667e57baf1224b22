"""The form that stands at the left of a result."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QScrollArea, QSplitter, QVBoxLayout, QWidget

_USUAL_LINE = 17


def side_form(form: QLayout, width: int, *under: QWidget) -> QVBoxLayout:
    """It scrolls, and the widgets `under` it stay in sight. `width` is in pixels, and grows with larger type."""
    holder, area, column = QWidget(), QScrollArea(widgetResizable=True), QVBoxLayout()
    holder.setLayout(form)
    form.setContentsMargins(0, 0, 6, 0)
    area.setWidget(holder)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    for widget in (area, *under):
        widget.setFixedWidth(width * max(area.fontMetrics().height(), _USUAL_LINE) // _USUAL_LINE)
        column.addWidget(widget, widget is area)
    return column


def side_by_side(left: QWidget, right: QWidget, left_percent: int) -> QSplitter:
    splitter = QSplitter(childrenCollapsible=False)
    splitter.addWidget(left)
    splitter.addWidget(right)
    splitter.setSizes([100 * left_percent, 100 * (100 - left_percent)])
    return splitter


def stacked(top: QWidget, rest: QWidget) -> QWidget:
    both = QWidget()
    column = QVBoxLayout(both)
    column.setContentsMargins(0, 0, 0, 0)
    column.addWidget(top)
    column.addWidget(rest, 1)
    return both
