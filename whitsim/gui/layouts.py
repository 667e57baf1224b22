"""Short ways to lay widgets out, so that the code of a form reads in the order in which the form is seen."""

from dataclasses import dataclass
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QLayout, QScrollArea, QSplitter, QVBoxLayout, QWidget

STYLE_MARGINS = -1
"""The margins that the style gives a window or a dialog."""
_USUAL_LINE_HEIGHT = 17


@dataclass(frozen=True)
class Space:
    """A gap of a fixed size."""

    pixels: int


@dataclass(frozen=True)
class Stretch:
    """A gap that takes up spare room."""

    share: int = 0


BoxPart = QWidget | QLayout | tuple[QWidget | QLayout, int] | Space | Stretch
"""A widget or layout may be paired with its share of the spare room."""
Margins = int | tuple[int, int, int, int]
_Box = TypeVar("_Box", bound=QBoxLayout)


def hbox(*parts: BoxPart, on: QWidget | None = None, margins: Margins = 0, spacing: int = -1) -> QHBoxLayout:
    """Lay the parts out from left to right, as the layout of the widget `on` if one is given."""
    return _filled(QHBoxLayout(), parts, on, margins, spacing)


def vbox(*parts: BoxPart, on: QWidget | None = None, margins: Margins = 0, spacing: int = -1) -> QVBoxLayout:
    """Lay the parts out from top to bottom, as the layout of the widget `on` if one is given."""
    return _filled(QVBoxLayout(), parts, on, margins, spacing)


def _filled(box: _Box, parts: tuple[BoxPart, ...], on: QWidget | None, margins: Margins, spacing: int) -> _Box:
    if on is not None:
        on.setLayout(box)
    left, top, right, bottom = (margins,) * 4 if isinstance(margins, int) else margins
    box.setContentsMargins(left, top, right, bottom)
    box.setSpacing(spacing)
    for part in parts:
        match part if isinstance(part, tuple) else (part, 0):
            case QWidget() as widget, share:
                box.addWidget(widget, share)
            case QLayout() as layout, share:
                box.addLayout(layout, share)
            case Space(pixels), _:
                box.addSpacing(pixels)
            case Stretch(share), _:
                box.addStretch(share)
    return box


def holding(layout: QLayout) -> QWidget:
    """A plain widget with this layout, for a place that takes only widgets."""
    holder = QWidget()
    holder.setLayout(layout)
    return holder


def scrolling(content: QWidget) -> QScrollArea:
    """A frameless area in which the content scrolls if it does not fit."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setWidget(content)
    return area


def side_by_side(left: QWidget, right: QWidget, left_percent: int) -> QSplitter:
    splitter = QSplitter(childrenCollapsible=False)
    splitter.addWidget(left)
    splitter.addWidget(right)
    splitter.setSizes([100 * left_percent, 100 * (100 - left_percent)])
    return splitter


def scaled_to_type(widget: QWidget, pixels: int) -> int:
    """A size that was chosen for the usual type, enlarged if the widget's type is larger."""
    return pixels * max(widget.fontMetrics().height(), _USUAL_LINE_HEIGHT) // _USUAL_LINE_HEIGHT


def side_form(form: QLayout, width: int, *under: QWidget) -> QVBoxLayout:
    """The form that stands at the left of a result. It scrolls, while the widgets `under` it stay in sight."""
    form.setContentsMargins(0, 0, 6, 0)
    area = scrolling(holding(form))
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    for widget in (area, *under):
        widget.setFixedWidth(scaled_to_type(area, width))
    return vbox((area, 1), *under)
