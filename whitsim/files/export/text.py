"""The short summary that the `run` command prints."""

from whitsim.evaluation.notes.edits import edits_in_words
from whitsim.evaluation.notes.run import fishery_cautions, notes
from whitsim.evaluation.summary import depletion_in_words
from whitsim.files.report.tables import summary_table
from whitsim.files.report.text import table_text, wrapped
from whitsim.model.fishery import Fishery
from whitsim.model.runs import AnyRun
from whitsim.version import __version__


def summary_text(outcome: AnyRun, before_edits: Fishery | None = None) -> str:
    fishery, strategy = outcome.fishery, outcome.strategy
    rules = [f"  {number}. {rule.in_words(fishery)}" for number, rule in enumerate(strategy.rules, 1)]
    blocks = [
        _wrapped(
            [
                f"{fishery.name}, {fishery.calendar.in_words()} (WhitSim {__version__})",
                fishery.settings.notice,
                edits_in_words(fishery, before_edits),
            ]
        ),
        _wrapped([f"Caution: {warning}" for warning in fishery.warnings], indent=2),
        _wrapped([f"Strategy: {strategy.name}", *rules], indent=5) if rules else "",
        table_text(summary_table(outcome)),
        _wrapped([depletion_in_words(outcome)]),
        _wrapped(
            [f"- {note}" for note in (*notes(outcome)[len(fishery.warnings) :], *fishery_cautions(fishery))], indent=2
        ),
    ]
    return "\n\n".join(filter(None, blocks))


def _wrapped(lines: list[str], indent: int = 0) -> str:
    return "\n".join(wrapped(line, indent) for line in lines if line)
