"""The three steps that ask about the fish, the rules and the stock, each beside a plot of what the answers mean."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QLabel, QLayout, QScrollArea, QWidget

from whitsim.fitting.setup.data import CatchTable
from whitsim.fitting.setup.models import RuleOfThumb
from whitsim.fitting.setup.report import MATURITY_MATTERS
from whitsim.gui.layouts import Space, Stretch, hbox, scrolling, vbox
from whitsim.gui.new_fishery.plots import CardPlot, Known, catches_plot, growth_plot, selection_plot
from whitsim.gui.new_fishery.questions import DepletionQuestion, NumberQuestion, Question
from whitsim.gui.new_fishery.style import GAP, panel, text
from whitsim.gui.widgets import label
from whitsim.presentation.plots import Plot
from whitsim.presentation.wording import listed


class Step(QWidget):
    """A headline and a line of guidance, over a wide card and a narrow one."""

    changed = Signal()
    title = ""
    """Its name in the bar of steps."""

    def __init__(self, headline: str, guidance: str, questions: Sequence[Question] = ()) -> None:
        super().__init__()
        self.headline, self.guidance = label(headline, bold=True, scale=1.75, wrap=True), text(guidance, scale=1.1)
        self.questions = {question.name: question for question in questions}
        self.column = vbox(self.headline, self.guidance, Space(8), on=self, margins=(32, 18, 32, GAP), spacing=4)
        for question in questions:
            question.changed.connect(self.changed)

    def add_cards(self, wide: QLayout, narrow: QLayout, narrow_share: int) -> list[QWidget]:
        cards: list[QWidget] = [panel("card", layout) for layout in (wide, narrow)]
        for layout in (wide, narrow):
            layout.setContentsMargins(GAP + 2, GAP - 2, GAP + 2, GAP - 2)
        for card in cards:
            # The shares alone decide the widths, so that the cards do not move as their contents change.
            card.setMinimumWidth(280)
            card.setSizePolicy(card.sizePolicy().Policy.Ignored, card.sizePolicy().Policy.Preferred)
        self.column.addLayout(hbox((cards[0], 100 - narrow_share), (cards[1], narrow_share), spacing=GAP), 1)
        return cards

    def other_answers(self) -> dict[str, object]:
        """Return the answers that are not given through one of its `questions`."""
        return {}

    def show_known(self, catches: CatchTable, known: Known, rules: Mapping[str, RuleOfThumb]) -> None:
        for name, question in self.questions.items():
            question.show_rule(rules.get(name))


def plain_scrolling(layout: QLayout) -> QScrollArea:
    """Let part of a card scroll, on a small screen or with large type."""
    area = scrolling(panel("plain", layout))
    area.setProperty("look", "plain")
    area.viewport().setProperty("look", "plain")
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def tip(title: str, words: QLabel, *more: QWidget) -> QWidget:
    return panel("tip", vbox(label(title, bold=True), words, *more, margins=(12, 10, 12, 10), spacing=3))


class _QuestionStep(Step):
    def __init__(self, headline: str, guidance: str, questions: Sequence[Question], advice: QWidget) -> None:
        super().__init__(headline, guidance, questions)
        self.plot, self._awaiting = CardPlot(), text("The growth curve is drawn here as you answer.")
        self._awaiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        questions[0].setProperty("look", "plain")
        self.setFocusProxy(questions[0])
        form = plain_scrolling(vbox(*questions, Stretch(1), spacing=0))
        self.add_cards(vbox(form), vbox((self.plot, 1), (self._awaiting, 1), advice, spacing=12), 36)

    def draw(self, plot: Plot | None) -> None:
        self.plot.setVisible(plot is not None)
        self._awaiting.setVisible(plot is None)
        if plot and self.isVisible():
            self.plot.show_plot(plot)


class FishStep(_QuestionStep):
    title = "The fish"

    def __init__(self) -> None:
        maturity = NumberQuestion(
            "maturity", "At what length do half of the females spawn?", "Length at maturity (L50)", "mm"
        )
        questions = [
            NumberQuestion(
                "linf", "How long are old fish, on average?", "Asymptotic length (L∞, or linf)", "mm", "needed"
            ),
            NumberQuestion("k", "How quickly do they reach that length?", "Von Bertalanffy growth rate (k)", "a year"),
            NumberQuestion("t0", "Where does the growth curve start?", "Age at no length (t0), often below 0", "years"),
            maturity,
            NumberQuestion("longevity", "How old do the oldest fish get?", "Longevity, or maximum age", "years"),
            NumberQuestion(
                "natural_mortality", "How fast do they die of natural causes?", "Natural mortality (M)", "a year"
            ),
            NumberQuestion(
                "steepness", "How well does a small stock still breed?", "Steepness (h), from 0.25 to 1", ""
            ),
        ]
        where = text(
            "A stock assessment or a study of this species nearby is best, and FishBase lists many. Give 95 cm "
            "as 950 mm."
        )
        super().__init__(
            "What is the fish like?",
            "Give its full length, and its growth rate or oldest age. Leave the rest empty if you do not know it.",
            questions,
            tip("Where to find these", where),
        )
        words = f"Please look for the real figure. {MATURITY_MATTERS}"
        self.plea = panel("caution", vbox(text(words, "assumed"), margins=(10, 6, 10, 6)))
        self.plea.hide()
        maturity.column.addWidget(self.plea)

    def show_known(self, catches: CatchTable, known: Known, rules: Mapping[str, RuleOfThumb]) -> None:
        super().show_known(catches, known, rules)
        self.draw(growth_plot(known))
        if "maturity" not in rules:
            self.plea.hide()


class RulesStep(_QuestionStep):
    title = "The rules"

    def __init__(self) -> None:
        questions = [
            NumberQuestion(
                "limit", "What is the smallest fish that may be kept?", "Minimum legal length, or 0 for none", "mm"
            ),
            NumberQuestion(
                "first_caught", "From what length does the gear catch them?", "Length at 50% selectivity", "mm"
            ),
        ]
        later = text(
            "Past quotas, closures and bag limits are already in your catches. You will try new ones, and other size "
            "limits, as strategies."
        )
        super().__init__(
            "Which fish are taken?",
            "Give the size limit that held for most of these years. Leave either answer empty if you do not know it.",
            questions,
            tip("What about the other rules?", later),
        )

    def show_known(self, catches: CatchTable, known: Known, rules: Mapping[str, RuleOfThumb]) -> None:
        super().show_known(catches, known, rules)
        self.draw(selection_plot(known))


class StockStep(_QuestionStep):
    title = "What you know of the stock"

    def __init__(self) -> None:
        today = [
            ("Lightly fished", (0.6, 0.9)),
            ("Fished down, but healthy", (0.35, 0.65)),
            ("Well down", (0.2, 0.5)),
            ("Very low", (0.05, 0.25)),
        ]
        at_first = [
            ("Fishing had not begun", (1.0, 1.0)),
            ("Lightly fished", (0.7, 1.0)),
            ("Already fished for many years", (0.4, 0.7)),
        ]
        questions = [
            DepletionQuestion(
                "depletion",
                "How much of the stock is left in the last year of your catches?",
                "Depletion: spawning biomass, as a share of what there would be with no fishing",
                today,
            ),
            DepletionQuestion(
                "start_depletion", "How much was left when your catches begin?", "Starting depletion", at_first
            ),
        ]
        self._evidence, self.use_cpue = text(), QCheckBox("Use my catch rates (CPUE) as an index")
        super().__init__(
            "What do you know of the stock?",
            "Think of how catch rates and sizes compare with the early days. A wide range is an honest answer.",
            questions,
            tip("Why this is asked", self._evidence, self.use_cpue),
        )
        self.use_cpue.toggled.connect(self.changed)
        self._has_rates = False

    def other_answers(self) -> dict[str, object]:
        return {"use_cpue": self.use_cpue.isChecked() and self._has_rates}

    def take_catches(self, catches: CatchTable) -> None:
        self._has_rates = bool(catches.catch_rates())
        self.use_cpue.setVisible(self._has_rates)
        if catches.indices:
            names = listed([index.name for index in catches.indices], 3)
            words = f"Your index ({names}) can show the level, but only within the range that you allow here."
        else:
            words = (
                "The same catches could come from a large stock that is hardly touched, or a small one that is nearly "
                "gone. Without an index, your answer decides which."
            )
        self._evidence.setText(words)

    def show_known(self, catches: CatchTable, known: Known, rules: Mapping[str, RuleOfThumb]) -> None:
        super().show_known(catches, known, rules)
        self.draw(catches_plot(catches, known["first_month"]))
