"""The look of the steps: their colours for light and dark, their cards and text, and the bar that names them."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QFrame, QLabel, QLayout, QPushButton, QWidget

from whitsim.gui.layouts import hbox
from whitsim.gui.widgets import is_dark, label

GAP = 16


@dataclass(frozen=True)
class Colours:
    canvas: str
    line: str
    muted: str
    accent: str
    on_accent: str
    tint: str
    assumed: str
    assumed_fill: str
    loss: str
    bars: str


_LIGHT = Colours(
    "#F5F7F9", "#DDE2E7", "#56626E", "#1F4E6B", "#FFFFFF", "#E7EFF5", "#7A5200", "#FFF3D6", "#C65400", "#A3AFBA"
)
_DARK = Colours(
    "#191B1D", "#41464B", "#B4BCC4", "#8CC4F2", "#10202C", "#26333E", "#FFD98A", "#4A3D14", "#FFA366", "#6C7884"
)


def colours() -> Colours:
    return _DARK if is_dark() else _LIGHT


def style_sheet() -> str:
    """Style only the widgets that have a `look`, so that the shared ones appear as they do everywhere else."""
    own = colours()
    return f"""
        [look="canvas"] {{ background: {own.canvas} }}
        [look="header"] {{ background: palette(base); border-bottom: 1px solid {own.line} }}
        [look="footer"] {{ background: palette(base); border-top: 1px solid {own.line} }}
        [look="card"] {{ background: palette(base); border: 1px solid {own.line}; border-radius: 10px }}
        [look="card"] QLineEdit {{ border: 1px solid {own.bars}; border-radius: 4px; padding: 2px }}
        [look="card"] QLineEdit:focus {{ border-color: {own.accent} }}
        [look="plain"] {{ background: transparent }}
        [look="row"] {{ border-top: 1px solid {own.line} }}
        [look="tip"] {{ background: {own.tint}; border-radius: 7px }}
        [look="caution"] {{ background: {own.assumed_fill}; border-radius: 7px }}
        [look="muted"] {{ color: {own.muted} }}
        [look="assumed"] {{ color: {own.assumed} }}
        [look="badge"] {{
            color: {own.assumed}; background: {own.assumed_fill}; border-radius: 8px; padding: 2px 8px
        }}
        [look="primary"], [look="secondary"] {{
            background: palette(base); border: 1px solid {own.bars}; border-radius: 7px; padding: 8px 16px
        }}
        [look="secondary"]:hover, [look="secondary"]:focus {{ background: {own.tint}; border-color: {own.accent} }}
        [look="primary"] {{
            color: {own.on_accent}; background: {own.accent}; border-color: {own.accent}; font-weight: bold
        }}
        [look="primary"]:hover, [look="primary"]:focus {{ border-color: palette(text) }}
        [look="primary"]:disabled {{ color: {own.muted}; background: {own.line}; border-color: {own.line} }}
        [look="link"] {{ color: {own.accent}; background: transparent; border: none; padding: 2px 0; text-align: left }}
        [look="link"]:hover, [look="link"]:focus {{ text-decoration: underline }}
    """


def panel(look: str, layout: QLayout) -> QFrame:
    made = QFrame()
    made.setProperty("look", look)
    made.setLayout(layout)
    return made


def text(words: str = "", look: str = "muted", *, scale: float = 1.0, bold: bool = False, wrap: bool = True) -> QLabel:
    made = label(words, scale=scale, bold=bold, wrap=wrap)
    made.setProperty("look", look)
    return made


def badge() -> QLabel:
    made = text("Assumed", "badge", scale=0.88, bold=True, wrap=False)
    made.setFixedHeight(made.fontMetrics().height() + 6)
    return made


def push_button(words: str, look: str = "secondary") -> QPushButton:
    made = QPushButton(words, autoDefault=False)
    made.setProperty("look", look)
    made.setCursor(Qt.CursorShape.PointingHandCursor)
    return made


class _StepButton(QAbstractButton):
    """A step's name after its number, or after a tick once it is behind the user."""

    def __init__(self, number: int, name: str) -> None:
        super().__init__()
        self._number, self.is_done, self.is_current = number, False, False
        self.setText(name)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def _font(self, bold: bool) -> QFont:
        font = QFont(self.font())
        font.setBold(bold)
        font.setUnderline(self.hasFocus())
        return font

    def sizeHint(self) -> QSize:
        metrics = QFontMetrics(self._font(True))
        return QSize(metrics.height() + 18 + metrics.horizontalAdvance(self.text()), metrics.height() + 12)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        own, size = colours(), self.fontMetrics().height() + 6
        disc = QRectF(1, (self.height() - size) / 2, size, size)
        ink = QColor(own.accent if self.is_done or self.is_current else own.muted)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self._font(self.is_current))
            painter.setPen(QPen(ink, 2 if self.is_current else 1))
            painter.setBrush(ink if self.is_done else Qt.BrushStyle.NoBrush)
            painter.drawEllipse(disc)
            if self.is_done:
                painter.setPen(QPen(QColor(own.on_accent), 1.8))
                tick = ((-0.2, 0.02), (-0.06, 0.16), (0.2, -0.14))
                painter.drawPolyline([disc.center() + QPointF(x, y) * size for x, y in tick])
            else:
                painter.drawText(disc, Qt.AlignmentFlag.AlignCenter, str(self._number))
            painter.setPen(self.palette().text().color() if self.is_current else QColor(own.muted))
            painter.drawText(self.rect().adjusted(size + 9, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, self.text())


class StepBar(QWidget):
    chosen = Signal(int)

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__()
        self.buttons = [_StepButton(number, name) for number, name in enumerate(names, 1)]
        row = hbox(on=self, spacing=8)
        for index, button in enumerate(self.buttons):
            if index:
                row.addWidget(rule := panel("row", hbox()))
                rule.setFixedSize(26, 1)
            row.addWidget(button)
            button.clicked.connect(lambda _=False, index=index: self.chosen.emit(index))

    def show_step(self, current: int) -> None:
        for index, button in enumerate(self.buttons):
            button.is_done, button.is_current = index < current, index == current
            button.update()
