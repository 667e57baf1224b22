"""The choice of light or dark, which is remembered."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QActionGroup, QColor, QPalette
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from whitsim.gui.home import preferences
from whitsim.gui.widgets import action, error_colour, is_dark

_KEY = "appearance"
_SCHEMES = {"system": Qt.ColorScheme.Unknown, "light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
_Role = QPalette.ColorRole
_COLOURS = {
    # Each has a light colour and then a dark one.
    (_Role.Base,): ("#FFFFFF", "#242424"),
    (_Role.AlternateBase,): ("#F7F7F7", "#2C2C2C"),
    (_Role.Text, _Role.WindowText, _Role.ButtonText): ("#000000", "#F0F0F0"),
    (_Role.PlaceholderText,): ("#767676", "#9A9A9A"),
    (_Role.Highlight, _Role.Accent): ("#308CC6", "#2A6FA8"),
    (_Role.HighlightedText,): ("#FFFFFF", "#FFFFFF"),
    (_Role.Link, _Role.LinkVisited): ("#14568C", "#8CC4F2"),
}


def appearance_menu(window: QWidget) -> QMenu:
    menu = QMenu("&Appearance", window)
    group = QActionGroup(menu)
    for name in _SCHEMES:
        item = group.addAction(action(menu, f"&{name.title()}", partial(_choose, name)))
        item.setCheckable(True)
        item.setChecked(name == _remembered())
    menu.addActions(group.actions())
    return menu


def take_appearance() -> None:
    """Colour the whole program as the user last chose."""
    name, old_error = _remembered(), error_colour()
    # This reaches the title bars, but many Linux desktops ignore it, so the palette is set too.
    QApplication.styleHints().setColorScheme(_SCHEMES[name])
    QApplication.setPalette(QPalette() if name == "system" else _palette(name == "dark"))
    if is_dark():
        _outline_ticks()
    for widget in QApplication.allWidgets():
        # One with a style sheet keeps the colours that it had when that was set.
        if sheet := widget.styleSheet():
            widget.setStyleSheet(sheet.replace(old_error, error_colour()))


def _remembered() -> str:
    name = str(preferences().value(_KEY))
    return name if name in _SCHEMES else "system"


def _choose(name: str) -> None:
    preferences().setValue(_KEY, name)
    take_appearance()


def _palette(dark: bool) -> QPalette:
    palette = QPalette(QColor("#3C3C3C" if dark else "#EFEFEF"), QColor("#323232" if dark else "#EFEFEF"))
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.Text, _Role.WindowText, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#828282" if dark else "#A0A0A0"))
    return palette


def _outline_ticks() -> None:
    """Fusion outlines what can be ticked in a darker shade of the window's colour, unseen on a dark one."""
    palette = QApplication.palette()
    for kind in ("QRadioButton", "QCheckBox", "QListWidget", "QTreeWidget"):
        palette.setColor(_Role.Window, QColor("#FFFFFF" if kind == "QRadioButton" else "#B4B4B4"))
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]
