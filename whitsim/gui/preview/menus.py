"""The corrections that a user can make to a reading, as the menus of a row, of a column and of each option."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from whitsim.gui import dialogs
from whitsim.gui.preview.imports import ColumnRole, TableImport
from whitsim.gui.preview.reading import Corrections, Reading
from whitsim.gui.preview.sheet import ABOVE_HEADER, FILTERED, HEADER, WITHHELD, PreviewColumn, SheetRow
from whitsim.presentation.wording import listed
from whitsim.reading import ReadOptions
from whitsim.reading.options import split_condition
from whitsim.records import validated


class _OptionMenu(NamedTuple):
    title: str
    choices: Mapping[object, str]
    """The words for each value that is on offer. The first is the value that the option has if it is left out."""
    other: str = ""
    """The entry for a value that is typed, if one may be."""
    prompt: str = ""


_OPTIONS = {
    "header_row": _OptionMenu(
        "Header row",
        {None: "Find it", 0: "There is none"},
        "Row number…",
        "The number of the row that names the columns:",
    ),
    "skip_rows": _OptionMenu(
        "Rows to leave out",
        {frozenset(): "Only totals and notes"},
        "These rows too…",
        "The numbers of the rows to leave out, such as 14, 20-22:",
    ),
    "across": _OptionMenu(
        "Wide table",
        {
            None: "Work it out",
            "long": "Make a row for each year, month or age across the top",
            "sideways": "Turn it on its side, so that each row is a column",
        },
        "Other columns run across…",
        "What the columns are, and the first and last of them, such as zone=East:West",
    ),
    "withheld": _OptionMenu(
        "Withheld figures",
        {
            None: "Ask",
            "missing": "Take as missing",
            "zero": "Take as zero",
            "half": "Take as half the bound (2.5 for <5)",
            "drop": "Leave out their rows",
        },
        "Take as a number…",
        "The number that stands for each withheld figure:",
    ),
    "missing": _OptionMenu(
        "Codes for missing values",
        {(): "The usual ones", ("none",): "None: take −9 and the like as values"},
        "Other codes…",
        "The codes that stand for a missing value, with spaces between them, such as -9 999",
    ),
    "decimal": _OptionMenu(
        "Decimal mark", {None: "Work it out", "point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}
    ),
    "date_order": _OptionMenu(
        "Order of dates",
        {
            None: "Work it out",
            "day-first": "Day first (2/3 is 2 March)",
            "month-first": "Month first (2/3 is 3 February)",
            "swapped": "Swap back the day and month of date cells",
        },
    ),
    "encoding": _OptionMenu(
        "Letters and accents (encoding)",
        {
            None: "Work it out",
            "utf-8": "Unicode (UTF-8)",
            "cp1252": "Western European (Windows-1252)",
            "mac-roman": "Western European (Mac Roman)",
            "cp1250": "Central European (Windows-1250)",
            "cp1251": "Cyrillic (Windows-1251)",
            "shift_jis": "Japanese (Shift JIS)",
            "gb18030": "Chinese (GB 18030)",
        },
        "Another…",
        "The name of the encoding, such as cp1254:",
    ),
}

_USUAL_UNITS = ("mm", "cm", "g", "kg", "t", "days", "months", "years")


class CorrectionMenus:
    """Makes the menus for one reading. Choosing from any of them calls `correct` with all the corrections so far."""

    def __init__(
        self, parent: QWidget, reading: Reading, wanted: TableImport, correct: Callable[[Corrections], None]
    ) -> None:
        self._parent, self._reading, self._wanted, self._correct = parent, reading, wanted, correct
        self._corrections, self._options = reading.corrections, reading.corrections.options
        self._columns = {column.name: column for column in reading.sheet.columns if column.name}

    def controls(self) -> dict[str, Callable[[QMenu], None]]:
        """List what the reading asks about and what the user has set, by a button's words and what fills its menu."""
        reading, controls = self._reading, dict[str, Callable[[QMenu], None]]()
        asked = {flag.replace("-", "_"): subject for flag, subject in reading.questions.items()}
        roles = self._wanted.unfilled(reading.columns) if reading.stages.filtered is not None else []
        if role := self._wanted.roles.get(asked.get("column", "")):
            roles.append(role)
        if column := self._column_named(asked.get("unit") or asked.get("column_unit", "")):
            controls[f"Unit of {column.heading}"] = partial(self._add_units, column=column)
        for role in roles:
            controls[f"Column for “{role.label}”"] = partial(self._add_columns, role=role)
        if "sheet" in asked:
            controls["Sheets to read"] = self._add_sheets
        for name in (asked.get("where", ""), *(name for name, _, _ in self._options.conditions)):
            if column := self._column_named(name):
                controls[f"Filter by {column.heading}"] = partial(self._add_filter, column=column)
        for name, option in _OPTIONS.items():
            # The header and the rows left out are marked in the sheet, and can be changed there.
            is_set = getattr(self._options, name) and name not in ("header_row", "skip_rows")
            if is_set or name in asked:
                words = f"{option.title}: {self._in_words(name)}" if is_set else option.title
                controls[words] = partial(self._add_option, name=name)
        return controls

    def add_all_options(self, menu: QMenu) -> None:
        if len(self._reading.sheet_names) > 1:
            self._add_sheets(menu.addMenu("Sheets to read"))
        if self._columns:
            filters = menu.addMenu("Keep only some rows")
            for column in self._columns.values():
                self._add_filter(filters.addMenu(_escaped(column.heading)), column)
        for name, option in _OPTIONS.items():
            if name != "encoding" or not self._reading.sheet_names:
                self._add_option(menu.addMenu(option.title), name)
        menu.addSeparator()
        at_first = Corrections.at_first(self._reading.source)
        undo = menu.addAction("Undo all corrections", partial(self._correct, at_first))
        undo.setEnabled(replace(self._corrections, sheet_in_view=None) != at_first)

    def add_row(self, menu: QMenu, row: SheetRow) -> None:
        number, skipped, kept = row.number, self._options.skip_rows, self._options.keep_rows
        which = f"row {number} of every sheet" if len(self._reading.sheets_read) > 1 else f"row {number}"
        if not row.reason:
            menu.addAction(
                f"Leave out {which}", partial(self._set, skip_rows=skipped | {number}, keep_rows=kept - {number})
            )
        elif row.reason not in (HEADER, ABOVE_HEADER, FILTERED, WITHHELD):
            keep = partial(self._set, skip_rows=skipped - {number}, keep_rows=kept | {number})
            menu.addAction(f"Keep {which} as data", keep)
        is_header = row.reason == HEADER
        if not is_header or sum(each.reason == HEADER for each in self._reading.sheet.rows) > 1:
            menu.addAction(f"Take {which} as the header", partial(self._set, header_row=number))
        if is_header:
            menu.addAction("There is no header: this is data", partial(self._set, header_row=0))
        if self._options.header_row is not None:
            menu.addAction("Find the header again", partial(self._set, header_row=None))

    def add_column(self, menu: QMenu, column: PreviewColumn) -> None:
        if column.runs_across:
            self._add_option(menu, "across")
        if not column.name:
            return
        name, own = column.name, self._roles_of(column)
        for role in self._wanted.roles.values():
            _add_choice(menu, role.label, role in own, partial(self._give_role, name, role.name), role.hint)
        _add_choice(menu, "Not used", not own, partial(self._give_role, name, None))
        menu.setToolTipsVisible(True)
        menu.addSeparator()
        if not own or not all(role.text for role in own):
            self._add_units(menu.addMenu("Unit"), column)
        self._add_filter(menu.addMenu("Keep only some rows"), column)
        switches = {"as_text": "Read as text (codes such as 27.10)"}
        if self._reading.stages.read is not None and name in self._reading.stages.read.cells:
            switches["fill_down"] = "Fill empty cells from above"
        for option, words in switches.items():
            names = getattr(self._options, option)
            _add_tick(menu, words, name in names, partial(self._set, **{option: _toggled(names, name)}))

    def turn_to(self, sheet: str) -> None:
        """Show a sheet. One that was not being read is read in place of the others."""
        if sheet in self._reading.sheets_read:
            self._correct(replace(self._corrections, sheet_in_view=sheet))
        else:
            self._set(sheet=(sheet,), header_row=None, skip_rows=(), keep_rows=())

    def _set(self, **changes: object) -> None:
        """Change options. A new header, or a new first sheet, voids what was said of the old columns."""
        columns = None if changes.keys() & {"header_row", "across"} else self._corrections.columns
        if "header_row" in changes:
            changes = {"where": (), "fill_down": (), "as_text": (), "units": {}, "across": None} | changes
        in_view = None if "sheet" in changes else self._corrections.sheet_in_view

        def correct() -> None:
            self._correct(Corrections(validated(ReadOptions, dict(self._options) | changes), columns, in_view))

        dialogs.attempt(self._parent, correct)

    def _ask(self, title: str, prompt: str, take: Callable[[str], None], text: str = "") -> None:
        dialog = QInputDialog(self._parent)
        dialog.setWindowTitle(title)
        dialog.setLabelText(prompt)
        dialog.setTextValue(text)
        dialog.textValueSelected.connect(lambda typed: take(typed.strip()) if typed.strip() else None)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _in_words(self, name: str) -> str:
        value = getattr(self._options, name)
        if name == "missing":
            return listed(value)
        if name == "skip_rows":
            return ", ".join(map(str, sorted(value)))
        return {"drop": "rows left out"}.get(value, str(value).replace("-first", " first"))

    def _add_option(self, menu: QMenu, name: str) -> None:
        option, now = _OPTIONS[name], getattr(self._options, name)
        for value, words in option.choices.items():
            _add_choice(menu, words, value == now, partial(self._set, **{name: value}))

        def take(text: str) -> None:
            self._set(**{name: text.replace(",", " ").replace("−", "-").split() if name == "missing" else text})

        if option.other:
            is_typed = now not in option.choices
            text = "" if not is_typed else " ".join(now) if name == "missing" else self._in_words(name)
            _add_choice(menu, option.other, is_typed, partial(self._ask, option.title, option.prompt, take, text))

    def _add_sheets(self, menu: QMenu) -> None:
        read = tuple(self._reading.sheets_read)
        for name in self._reading.sheet_names:
            _add_tick(menu, name, name in read, partial(self._set, sheet=_toggled(read, name)))
        menu.addSeparator()
        menu.addAction("Every sheet with the same columns", partial(self._set, sheet=("all",)))

    def _roles_of(self, column: PreviewColumn) -> list[ColumnRole]:
        return [self._wanted.roles[role] for role, names in self._reading.columns.items() if column.name in names]

    def _column_named(self, name: str) -> PreviewColumn | None:
        table = self._reading.table
        return self._columns.get(table.find(name) or "") if name and table is not None else None

    def _give_role(self, column: str, role: str | None) -> None:
        self._correct(replace(self._corrections, columns=self._wanted.with_role(self._reading.columns, column, role)))

    def _add_columns(self, menu: QMenu, role: ColumnRole) -> None:
        for name, column in self._columns.items():
            is_chosen = role in self._roles_of(column)
            _add_choice(menu, column.heading, is_chosen, partial(self._give_role, name, role.name))

    def _add_units(self, menu: QMenu, column: PreviewColumn) -> None:
        now = self._options.units.get(column.name)
        units = [unit for role in self._roles_of(column) for unit in role.units] or _USUAL_UNITS

        def take(unit: str | None) -> None:
            others = {name: own for name, own in self._options.units.items() if name != column.name}
            self._set(units=others | ({column.name: unit} if unit else {}))

        _add_choice(menu, "As the file says", now is None, partial(take, None))
        for unit in units:
            _add_choice(menu, unit, unit == now, partial(take, unit))
        prompt = "What a value of 1 stands for, such as 1000 kg or 0.125 days:"
        _add_choice(menu, "Another…", now not in (None, *units), partial(self._ask, "Unit", prompt, take, now or ""))

    def _add_filter(self, menu: QMenu, column: PreviewColumn) -> None:
        own = [text for text in self._options.where if split_condition(text)[0] == column.name]
        others = [text for text in self._options.where if text not in own]
        _, sign, value = split_condition(own[0]) if own else ("", "", "")
        # A condition lists its values with commas, so one that holds a comma can only be chosen alone.
        ticked = () if sign != "=" else (value,) if value in column.values else tuple(value.split(","))

        def take(condition: str) -> None:
            condition = f"={condition}" if condition and condition[0] not in "<>=!" else condition
            self._set(where=[*others, f"{column.name}{condition}"] if condition.strip("<>=! ") else others)

        _add_choice(menu, "All rows", not own, partial(take, ""))
        for each in column.values:
            values = _toggled(ticked, each)
            values = (each,) if any("," in text for text in values) else values
            _add_tick(menu, each, each in ticked, partial(take, f"={','.join(values)}"))
        prompt = "A value to keep, several with commas, or a condition such as >= 2001 or != snapper:"
        is_typed = bool(own) and not set(ticked) & set(column.values)
        _add_choice(menu, "A condition…", is_typed, partial(self._ask, column.heading, prompt, take, sign + value))


def _add_tick(menu: QMenu, words: str, is_ticked: bool, choose: Callable[[], None]) -> QAction:
    entry = menu.addAction(_escaped(words), choose)
    entry.setCheckable(True)
    entry.setChecked(is_ticked)
    return entry


def _add_choice(menu: QMenu, words: str, is_chosen: bool, choose: Callable[[], None], hint: str = "") -> None:
    """Add one of several alternatives. Their group gives them round marks."""
    entry = _add_tick(menu, words, is_chosen, choose)
    group = next(filter(None, (each.actionGroup() for each in menu.actions())), None) or QActionGroup(menu)
    group.addAction(entry)
    entry.setToolTip(hint)


def _escaped(words: str) -> str:
    """Keep a user's & from being taken for the mark of a shortcut."""
    return words.replace("&", "&&")


def _toggled(names: Sequence[str], name: str) -> tuple[str, ...]:
    return tuple(each for each in names if each != name) if name in names else (*names, name)
