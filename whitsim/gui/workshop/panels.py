"""The parts of the workshop's screen, in large type: the rules, the trade-off, the kept proposals and the map."""

from functools import partial
from html import escape
from textwrap import shorten
from typing import Literal

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QMenu,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QTextBrowser,
    QWidget,
)

from whitsim.drawing.images import layer
from whitsim.drawing.map.painter import MapPainter, Scene, Viewport
from whitsim.drawing.map.picture import MapLegend
from whitsim.errors import InputError
from whitsim.evaluation.maps import ColourScale, shade_average
from whitsim.evaluation.proposals import EvaluatedProposal, evaluate_proposals, found_among, proposals_of
from whitsim.evaluation.summary.diagnostics import fishery_cautions, notes
from whitsim.evaluation.summary.evaluate import years_in_force
from whitsim.evaluation.summary.report import TradeOff, name_of, trade_off_of
from whitsim.files.maps.geometry import geometry_of
from whitsim.gui.context import AppContext, FuturesReader
from whitsim.gui.layouts import Stretch, hbox, holding, scrolling, vbox
from whitsim.gui.map.view import theme
from whitsim.gui.rules.slider import RuleSlider
from whitsim.gui.runner import LatestJob
from whitsim.gui.widgets import action, error_colour, flexible, is_dark, label, muted_colour
from whitsim.gui.workshop.proposal import Proposal
from whitsim.model.runs import AnyRun
from whitsim.model.strategy import Strategy
from whitsim.model.variables import CATCH, EGGS, biomass_variable, spawns_by_weight
from whitsim.presentation.formatting import format_change
from whitsim.presentation.wording import sentence

TextRole = Literal["headline", "title", "body", "small", "notice", "problem"]


def type_size(screen: QSize) -> int:
    """The size of the type in pixels, which is 20 at 1366 by 768, and 28 at 1920 by 1080."""
    return max(round(min(screen.height() / 38.4, screen.width() / 64)), 12)


def styled_label(role: TextRole = "body", words: str = "", wrap: bool = True) -> QLabel:
    made = label(words, wrap=wrap)
    made.setProperty("role", role)
    return made


def style_sheet(size: int) -> str:
    def px(share: float) -> str:
        return f"{round(share * size)}px"

    fill, ink = ("#4A3F1C", "#FFF0C2") if is_dark() else ("#FFF4D6", "#1A1A1A")
    accent, on_accent = ("#7DBBEB", "#10202C") if is_dark() else ("#1F5F8B", "#FFFFFF")
    return f"""
        QWidget {{ font-size: {px(1)} }}
        QLabel[role=headline] {{ font-size: {px(1.4)}; font-weight: bold }}
        QLabel[role=title] {{ font-weight: bold }}
        QLabel[role=small] {{ font-size: {px(0.8)}; color: {muted_colour().name()} }}
        QLabel[role=notice] {{ font-size: {px(0.8)}; background: {fill}; color: {ink}; padding: {px(0.2)} }}
        QLabel[role=problem] {{ color: {error_colour()} }}
        Status QWidget, QMenu, QTableWidget, QHeaderView {{ font-size: {px(0.85)} }}
        QPushButton {{
            font-size: {px(0.85)}; padding: {px(0.25)} {px(0.5)}; border-radius: {px(0.25)};
            border: 2px solid #8A8A8A; background: palette(button); color: palette(button-text)
        }}
        QPushButton:checked, QPushButton#keep:enabled {{ background: {accent}; color: {on_accent} }}
        QPushButton:disabled {{ color: #8A8A8A; border-style: dotted }}
        QPushButton:focus {{ border-color: palette(window-text) }}
        QPushButton::menu-indicator {{ width: 0 }}
        QSlider {{ min-height: {px(1.5)} }}
        QSlider::groove {{ height: {px(0.4)}; border-radius: {px(0.15)}; background: #9A9A9A }}
        QSlider::handle {{
            width: {px(1.2)}; margin: -{px(0.45)} 0; border-radius: {px(0.3)}; background: {accent}
        }}
        QSlider::handle:focus {{ border: 2px solid palette(window-text) }}
        QSlider::handle:disabled {{ background: #9A9A9A }}
    """


class RuleControl(QWidget):
    def __init__(self, proposal: Proposal, index: int) -> None:
        super().__init__()
        self._proposal, self._index = proposal, index
        self.switch, self.sentence, self.figure = QPushButton(), styled_label("small"), RuleSlider(proposal.draft)
        self.switch.setCheckable(True)
        self.switch.setAccessibleName(f"Rule {index + 1} is in force")
        self.figure.slider.setAccessibleName(f"The figure of rule {index + 1}")
        self.figure.words.setProperty("role", "title")
        top = QHBoxLayout()
        top.setSpacing(8)
        top.addWidget(self.switch, alignment=Qt.AlignmentFlag.AlignTop)
        top.addWidget(self.sentence, 1)
        vbox(top, self.figure, on=self, spacing=2)
        self.switch.clicked.connect(lambda: proposal.switch(index, self.switch.isChecked()))
        self.figure.show_rule(index)

    def show_rule(self, number: int) -> None:
        """Numbered among those that are on, as the notes on the results number them."""
        draft, is_on = self._proposal.draft, self._index not in self._proposal.off
        self.switch.setChecked(is_on)
        self.switch.setText("On" if is_on else "Off")
        self.figure.setEnabled(is_on)
        self.sentence.setText(f"{number}. " * is_on + draft.shown.rules[self._index].in_words(draft.fishery))


class RuleControls(QWidget):
    def __init__(self, proposal: Proposal) -> None:
        super().__init__()
        self._proposal = proposal
        self.rows: list[RuleControl] = []
        self.menu, self.pick, self.others = QMenu(self), QPushButton("Pick…"), styled_label("small")
        self.pick.setMenu(self.menu)
        self.pick.setToolTip("Pick the rules that have a switch and a slider")
        self._column = vbox(self.others, Stretch(), margins=(0, 0, 6, 0), spacing=12)
        area = scrolling(holding(self._column))
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        vbox(hbox((styled_label("title", "The rules"), 1), self.pick), (area, 1), on=self)
        self.menu.aboutToShow.connect(self._fill_menu)
        proposal.loaded.connect(self._lay_out)
        proposal.changed.connect(self._show)

    def _lay_out(self) -> None:
        for row in self.rows:
            row.hide()
            row.deleteLater()
        self.rows = [RuleControl(self._proposal, index) for index in range(len(self._proposal.draft.current.rules))]
        for index, row in enumerate(self.rows):
            self._column.insertWidget(index, row)
            row.show()

    def _fill_menu(self) -> None:
        self.menu.clear()
        for row in self.rows:
            words = shorten(row.sentence.text(), 90, placeholder="…").replace("&", "&&")
            entry = action(self.menu, words, partial(self._toggle, row))
            entry.setCheckable(True)
            entry.setChecked(not row.isHidden())
            self.menu.addAction(entry)

    def _toggle(self, row: RuleControl) -> None:
        row.setHidden(not row.isHidden())
        self._show()

    def _show(self) -> None:
        proposal = self._proposal
        if len(self.rows) != len(proposal.draft.shown.rules):  # Other rules are being loaded.
            return
        for index, row in enumerate(self.rows):
            row.show_rule(index + 1 - sum(each < index for each in proposal.off))
        fixed = [row.sentence.text() for row in self.rows if row.isHidden() and row.switch.isChecked()]
        self.others.setText("\n".join(["Also in force:", *fixed]))
        self.others.setVisible(bool(fixed))


def _read(run: AnyRun) -> tuple[TradeOff, list[str]]:
    return trade_off_of(run, years_in_force(run)), [*notes(run), *fishery_cautions(run.fishery)]


def _small(words: str) -> str:
    return f'<small style="color:{muted_colour().name()}">{escape(words)}</small>'


class TradeOffPanel(QWidget):
    def __init__(self, context: AppContext) -> None:
        super().__init__()
        self._context, self._simulator, self._reader = context, context.simulator, FuturesReader(self, context)
        self._basis, self._is_of_futures = "", False
        self.headline, self.basis, self.points = styled_label("headline"), styled_label("small"), QTextBrowser()
        self.points.setAccessibleName("The trade-off")
        self.points.setFrameShape(QFrame.Shape.NoFrame)
        self.points.document().setDocumentMargin(8)
        vbox(self.headline, self.basis, (self.points, 1), on=self)
        self._simulator.finished.connect(self._show_single)
        self._simulator.futures_changed.connect(self._read_futures)
        self._simulator.state_changed.connect(self._show_basis)
        self._show_single()

    def _show_single(self) -> None:
        self._show(_read(self._simulator.outcome), of_futures=False)
        self._read_futures()

    def _read_futures(self) -> None:
        if futures := self._simulator.futures:
            self._reader.read(lambda _: _read(futures), lambda found: self._show(found, of_futures=True))

    def _show(self, found: tuple[TradeOff, list[str]], of_futures: bool) -> None:
        trade_off, remarks = found
        self._basis, self._is_of_futures = trade_off.basis, of_futures
        self.headline.setText(trade_off.headline)
        lines = [escape(each.sentence) + f"<br>{_small(each.spread)}" * bool(each.spread) for each in trade_off.points]
        scrolled = self.points.verticalScrollBar().value()
        self.points.setHtml(
            "".join(f'<p style="margin:0 0 5px 0">{line}</p>' for line in [*lines, *map(_small, remarks)])
        )
        self.points.verticalScrollBar().setValue(scrolled)
        self._show_basis()

    def _show_basis(self) -> None:
        simulator, awaited = self._simulator, ""
        if self._context.document.project.horizon.is_uncertain and not (self._is_of_futures or simulator.problem):
            is_coming = simulator.running or simulator.running_futures or simulator.futures
            awaited = " The futures follow." if is_coming else " F5 runs the futures."
        self.basis.setText("Out of date: before the last change. " * simulator.out_of_date + self._basis + awaited)


_ROWS_IN_VIEW = 4


class KeptProposals(QWidget):
    """They are the project's strategies. A click on one brings its rules to the sliders."""

    def __init__(self, context: AppContext, proposal: Proposal) -> None:
        super().__init__()
        self._document, self._proposal = context.document, proposal
        self._job = LatestJob(self, context.runner)
        self._setting: object = None
        self._strategies: list[Strategy] = []
        self.known: list[EvaluatedProposal] = []
        self.caption, self.table = styled_label("small"), QTableWidget()
        flexible(self.caption)
        self.table.setAccessibleName("Kept proposals")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.verticalHeader().hide()
        vbox(self.caption, self.table, on=self, spacing=2)
        self.table.cellClicked.connect(self._load)
        self.table.cellActivated.connect(self._load)
        proposal.changed.connect(self._mark)

    def refresh(self) -> None:
        project = self._document.project
        if (setting := (project.fishery, project.horizon)) != self._setting:
            self._setting, self.known = setting, []
        known, self._strategies = self.known, proposals_of(project)
        self._job.start(
            "",
            lambda progress: evaluate_proposals(project, progress, known),
            self._take,
            long=True,
            on_error=self._refuse,
        )
        self._show()
        self.table.scrollToBottom()

    def stop(self) -> None:
        self._job.cancel()

    def _load(self, row: int, _column: int) -> None:
        self._proposal.load(self._strategies[row])

    def _take(self, known: list[EvaluatedProposal]) -> None:
        self.known = known
        self._show()

    def _refuse(self, error: InputError) -> None:
        self.caption.setText(f"Kept proposals cannot be compared. {sentence(str(error))}")

    def _show(self) -> None:
        table, found = self.table, [found_among(self.known, each) for each in self._strategies]
        headings = ["Kept proposal"]
        if first := next(filter(None, found), None):
            headings += [name_of(each, first.outcome.fishery) for each in first.trade_off.figures]
        table.setVisible(bool(found))
        table.setRowCount(len(found))
        table.setColumnCount(len(headings))
        table.setHorizontalHeaderLabels(headings)
        for row, (strategy, weighed) in enumerate(zip(self._strategies, found, strict=True)):
            changes = [format_change(each.change) for each in weighed.trade_off.figures] if weighed else []
            for column, words in enumerate([strategy.name, *(changes or ["…"] * (len(headings) - 1))]):
                item = QTableWidgetItem(words)
                if column:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                table.setItem(row, column, item)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        waiting = "Working out the kept proposals…" if found else "No proposal has been kept yet."
        self.caption.setText(f"{first.trade_off.basis} Click one to go back to it." if first else waiting)
        self._fit()
        self._mark()

    def _mark(self) -> None:
        """Mark the kept proposal that is on the screen."""
        kept = self._proposal.kept_as
        for row, strategy in enumerate(self._strategies):
            if name := self.table.item(row, 0):
                name.setText("► " * (strategy == kept) + strategy.name)

    def _fit(self) -> None:
        table = self.table
        table.ensurePolished()
        height = table.fontMetrics().height() + 6
        table.verticalHeader().setMinimumSectionSize(height)
        table.verticalHeader().setDefaultSectionSize(height)
        table.horizontalHeader().setFixedHeight(height + 2)
        table.setFixedHeight((min(table.rowCount(), _ROWS_IN_VIEW) + 1) * height + 2 + 2 * table.frameWidth())

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit()
        return super().event(event)


_TYPE_AS_DESIGNED = 15
"""The size of the type around it at which the map needs no enlarging."""

_LEAST_REACH = 30.0
"""Of the scale of change, in %, so that a drag from no change has room."""


class EnlargedMap(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | None = None
        self._shapes: MapPainter | None = None
        self._layers: tuple[object, QImage, QImage] | None = None
        """What lies under the cells and over them, which no slider changes."""

    def show_scene(self, scene: Scene) -> None:
        if self._shapes is None or self._shapes.geometry is not scene.geometry:
            self._shapes = MapPainter(scene.geometry)
        self.scene = scene
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        scene, shapes, colours = self.scene, self._shapes, theme()
        if scene is None or shapes is None:
            return
        zoom = max(self.font().pixelSize() / _TYPE_AS_DESIGNED, 1)
        key, density = MapLegend(scene, self.width() / zoom, colours), zoom * self.devicePixelRatioF()
        frame = Viewport.fitting(scene.geometry.core, self.width() / zoom, max(self.height() / zoom - key.height, 1))
        if not self._layers or self._layers[0] != (shapes, frame, colours, density):
            drawn = partial(layer, frame.width, frame.height, density)
            ground = drawn(lambda onto: shapes.paint_ground(onto, frame, colours))
            lines = drawn(lambda onto: shapes.paint_lines(onto, frame, scene, colours))
            self._layers = (shapes, frame, colours, density), ground, lines
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.scale(zoom, zoom)
            painter.drawImage(0, 0, self._layers[1])
            shapes.paint_cells(painter, frame, scene, colours)
            painter.drawImage(0, 0, self._layers[2])
            painter.translate(0, frame.height)
            key.paint(painter)


class WorkshopMap(QWidget):
    """Its scale holds still while a slider is held, so that a change of colour is a change in the cell."""

    def __init__(self, proposal: Proposal) -> None:
        super().__init__()
        self._proposal, self._simulator = proposal, proposal.context.simulator
        self._reach, self._is_held = _LEAST_REACH, False
        self.picture, self.choices = EnlargedMap(), QButtonGroup(self)
        top = QHBoxLayout()
        for index, name in enumerate(("Catch", "Biomass", "")):
            choice = QPushButton(name)
            choice.setCheckable(True)
            self.choices.addButton(choice, index)
            top.addWidget(choice)
        self.choices.buttons()[0].setChecked(True)
        vbox(top, (self.picture, 1), on=self)
        self.choices.buttonClicked.connect(self._show)
        self._simulator.finished.connect(self._show)
        proposal.changed.connect(self._take_release)
        self._show()

    def _take_release(self) -> None:
        if self._is_held and not self._proposal.is_being_moved:
            self._show()

    def _show(self) -> None:
        outcome = self._simulator.outcome
        variable = (CATCH, biomass_variable(outcome.fishery), EGGS)[self.choices.checkedId()]
        self.choices.buttons()[-1].setText("Spawners" if spawns_by_weight(outcome.fishery) else "Eggs")
        as_change = bool(outcome.strategy.rules)
        shading = shade_average(outcome, variable, years_in_force(outcome), as_change)
        self._is_held = self._proposal.is_being_moved
        if as_change and not self._is_held:
            self._reach = max(shading.scale.ticks[-1], _LEAST_REACH)
        if as_change:
            shading = shading.on_scale(ColourScale.of_changes(self._reach))
        self.picture.show_scene(Scene(geometry_of(outcome.fishery), outcome.fishery.cells, shading))
