"""Setting up a fishery from its draft: the fishery with its histories, and a finding that says what it rests on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from whitsim.errors import InputError
from whitsim.fitting.history.data import HistoryOptions
from whitsim.fitting.history.report import fit_histories
from whitsim.fitting.setup.data import SetupAnswers, indices_of
from whitsim.fitting.setup.fit import ZONES_ASSUMED, FisheryDraft, built, draft_inputs, with_catchability_of_effort
from whitsim.fitting.setup.models import UNFISHED
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import Inputs
from whitsim.model.provenance import DOUBTFUL
from whitsim.presentation.findings import Finding, to_json_types
from whitsim.presentation.formatting import format_number, format_percent
from whitsim.presentation.tables import Column, Table
from whitsim.presentation.wording import counted, listed
from whitsim.progress import Progress, part

MATURITY_MATTERS = "It decides what a size limit protects, and the rule of thumb can be out by a third."
_SMALL_FISH_MM = 120
_UNDER_WAY = 0.5
"""A fishery whose first catch is this share of its largest was probably not new."""

Boundaries = Callable[[Inputs], tuple[Inputs, list[str]]]
"""It gives the zones their outlines, and returns notes on how they were matched."""


@dataclass(frozen=True)
class BasisRow:
    """One thing that a new fishery rests on."""

    answer: str
    """The name of the answer that changes it, or "catches"."""
    label: str
    value: str
    is_assumed: bool
    source: str


@dataclass(frozen=True, eq=False)
class NewFishery:
    draft: FisheryDraft
    fishery: Fishery
    finding: Finding
    """That of its histories, led by a table of what they rest on."""


def set_up(
    draft: FisheryDraft, options: HistoryOptions, boundaries: Boundaries | None = None, progress: Progress | None = None
) -> NewFishery:
    """Build the fishery and make its histories. An error's place is the answer to change, or "catches"."""
    inputs, notes = boundaries(draft_inputs(draft)) if boundaries else (draft_inputs(draft), [])
    try:
        histories = fit_histories(built(inputs), options, part(progress, 0, 0.95))
    except InputError as error:
        raise InputError(error.cause, _answer_at_fault(error.place)) from None
    fishery, found, rows = with_catchability_of_effort(histories.fishery), histories.finding, basis_of(draft)
    table = Table(
        "What this rests on",
        [
            Column("Input", [row.label for row in rows], "text"),
            Column("Value", [row.value for row in rows], "text"),
            Column("Whose", ["assumed" if row.is_assumed else "yours" for row in rows], "text"),
        ],
        "The spread of lengths, the weight at length and the spread of recruitment are rules of thumb too. The "
        "fishery's provenance table gives the source of each.",
    )
    others = [each for each in found.cautions if each not in (*histories.fishery.warnings, ZONES_ASSUMED)]
    cautions = [*fishery.warnings, *others, *setup_cautions(draft), *notes]
    if draft.catches.notes:
        cautions.append(f"Check how the table was read. {' '.join(draft.catches.notes)}")
    names = [name for name in SetupAnswers.model_fields if name not in ("name", "use_cpue")]
    figures = {**found.figures, "zones": list(draft.catches.zones), "fleets": list(draft.catches.fleets)}
    figures["inputs"] = {name: {"value": draft[name], "assumed": name in draft.assumed} for name in names}
    finding = replace(found, tables=[table, *found.tables], cautions=cautions, figures=to_json_types(figures))
    if "depletion" in draft.assumed and figures["rests_on"] == "belief":
        finding = replace(finding, meaning=_meaning_with_no_belief(draft, found))
    return NewFishery(draft, fishery, finding)


def _meaning_with_no_belief(draft: FisheryDraft, found: Finding) -> str:
    """Word the status as an assumption, since the histories would call it the user's belief."""
    doubts = found.meaning.partition(". ")[0] + ". " if found.meaning.startswith(DOUBTFUL) else ""
    why = "The index hardly narrows it" if indices_of(draft.catches, draft.answers) else "Catches alone cannot show it"
    return (
        f"{doubts}The stock's level is not a finding. {why}, and you gave no range, so anything from "
        f"{range_in_words(draft['depletion'])} of unfished is assumed."
    )


def _answer_at_fault(place: str) -> str:
    answers = {"start_depletion": "start_depletion", "depletion": "depletion", "removals": "catches", "growth": "t0"}
    return next((answer for word, answer in answers.items() if word in place), place)


def range_in_words(ends: tuple[float, float]) -> str:
    low, high = map(format_percent, ends)
    return low if low == high else f"{low} to {high}"


def basis_of(draft: FisheryDraft) -> list[BasisRow]:
    """List what most affects the histories, in a manager's words with the technical term beside them."""

    def row(answer: str, label: str, value: str, *others: str) -> BasisRow:
        rule = next((draft.assumed[name] for name in (answer, *others) if name in draft.assumed), None)
        return BasisRow(answer, label, value, rule is not None, rule.source if rule else "")

    def explained(answer: str, value: str) -> str:
        return f"{value}, {draft.assumed[answer].reason}" if answer in draft.assumed else value

    def millimetres(answer: str) -> str:
        return explained(answer, f"{format_number(draft[answer])} mm")

    catches, calendar = draft.catches, draft.calendar
    years = calendar.fishing_years
    first, last = calendar.year_in_words(years[0]), calendar.year_in_words(years[-1])
    zones = f", in {counted(len(catches.zones), 'zone')}" if len(catches.zones) > 1 else ""
    start = (
        "Unfished"
        if draft["start_depletion"] == UNFISHED
        else f"{range_in_words(draft['start_depletion'])} of unfished"
    )
    indices = listed([index.name for index in indices_of(catches, draft.answers)], 2)
    return [
        BasisRow("catches", "Catches", f"{first} to {last}{zones}", False, ""),
        *([BasisRow("catches", "Index of abundance", indices, False, "")] if indices else []),
        row("linf", "Growth", f"To {format_number(draft['linf'])} mm, with k of {format_number(draft['k'])}", "k"),
        row("maturity", "Length at maturity", millimetres("maturity")),
        row(
            "natural_mortality",
            "Natural deaths (M)",
            explained("natural_mortality", f"{format_number(draft['natural_mortality'], 2)} a year"),
        ),
        row("steepness", "Resilience (steepness)", explained("steepness", format_number(draft["steepness"]))),
        row("limit", "Size limit", f"{format_number(draft['limit'])} mm" if draft["limit"] else "None"),
        row("first_caught", "First caught (selectivity)", millimetres("first_caught")),
        row("start_depletion", f"Stock in {first}", start),
        row("depletion", f"Stock in {last}", explained("depletion", range_in_words(draft["depletion"]))),
    ]


def setup_cautions(draft: FisheryDraft) -> Iterator[str]:
    """Name the rules of thumb that could most change a decision, and answers that are valid but unlikely."""
    catches, yearly = draft.catches, draft.yearly_catch_t
    if draft["linf"] < _SMALL_FISH_MM:
        yield f"These fish grow to only {format_number(draft['linf'])} mm. Check that the lengths are not centimetres."
    if "start_depletion" in draft.assumed and yearly[0] > _UNDER_WAY * yearly.max():
        yield (
            f"The stock is taken to be unfished at the start, but the first year's catch is already "
            f"{format_number(yearly[0])} t. If fishing began earlier, say how much was left then (--start-depletion)."
        )
    if "maturity" in draft.assumed:
        yield f"Find the real length at maturity (--maturity). {MATURITY_MATTERS}"
    if draft.is_mortality_from_growth:
        yield (
            "Natural mortality is only guessed from growth, and it sets how much the stock can yield. The age of the "
            "oldest fish (--longevity) gives a much better figure."
        )
    if draft.answers.use_cpue:
        yield "Catch rates are taken to follow the stock. If fishers have become more efficient, they flatter it."
    elif catches.catch_rates() and not catches.indices:
        yield "The effort says nothing of the stock's level unless catch rates are used as an index (--use-cpue)."
    if len(catches.zones) > 1:
        yield (
            "The zones are taken to be one stock, with no movement and with recruits in proportion to their catches. "
            "So the catches cannot show that one zone is worse off than another."
        )
