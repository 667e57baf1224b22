"""An assessment on one page: whether it converged, what it says, and what to doubt."""

import numpy as np

from whitsim.fitting.assessment.blunders import far_off
from whitsim.fitting.assessment.doubts import VAGUE, is_vague, unseen_in_words
from whitsim.fitting.assessment.fit import CONVERGED, Fit
from whitsim.fitting.assessment.indicators import indicators_finding, latest_in_words, shown
from whitsim.fitting.assessment.misfits import misfits
from whitsim.fitting.assessment.parameters import parameter_figures, undetermined
from whitsim.fitting.assessment.places import last_year, last_year_in_words, standing_cautions, whole
from whitsim.fitting.assessment.recording import has_assumed_effort
from whitsim.model.provenance import has_simulated_observations
from whitsim.model.variables import BIOMASS, EGGS, EXPLOITATION_RATE, RECRUITMENT
from whitsim.presentation.findings import Finding
from whitsim.presentation.formatting import format_number
from whitsim.presentation.plots import Axis, Guide, Marks, Plot
from whitsim.presentation.tables import Column, Table, column
from whitsim.presentation.wording import counted

_LATEST = (BIOMASS, RECRUITMENT, EXPLOITATION_RATE, EGGS)


def summary_finding(fit: Fit) -> Finding:
    base, parts = fit.layout.base, fit.likelihood.log_likelihoods(fit.expected)
    catches, fish = len(fit.seen.catch_t), round(fit.seen.counts.sum())
    is_simulated = has_simulated_observations(base.inputs)
    total, count = sum(parts.values()), len(fit.layout) + len(fit.likelihood.sizes)
    figures = {
        "n": catches + fish,
        "catches": catches,
        "aged_fish": fish,
        "log_likelihood": total,
        "log_likelihoods": parts,
        "aic": 2 * count - 2 * total,
        "objective": fit.objective,
        "converged": fit.converged,
        "rounds": len(fit.rounds),
        "simulated": is_simulated,
        "options": fit.options.as_written(),
        "parameters": parameter_figures(fit) if fit.converged else {},
    }
    title, problems = f"Stock assessment of {base.name}", [*misfits(fit), *fit.seen.notes]
    if has_assumed_effort(base.inputs) and not is_simulated:
        problems.insert(
            0, "By its provenance, some of the effort is not recorded but assumed, and the fit rests on it."
        )
    if not fit.converged:
        return Finding(
            title,
            failure_in_words(fit),
            [_likelihood_table(fit), _rounds_table(fit)],
            [_rounds_plot(fit)],
            [*standing_cautions(fit), *problems],
            figures,
        )
    place = whole(base)
    indicators = indicators_finding(fit, [place], "year")
    data = f"{catches:,} catch{'es' * (catches > 1)}" + f" and {fish:,} aged fish" * bool(fish)
    meaning = f"The fit of {counted(len(fit.layout), 'parameter')} to {data} has converged. "
    meaning += " ".join(far_off(fit)) or latest_in_words(fit, place)
    problems = [*unseen_in_words(fit), *problems]
    if is_vague(fit):
        problems.insert(0, f"The size of the stock is hardly determined: its interval spans a factor of over {VAGUE}.")
    cautions = dict.fromkeys([*standing_cautions(fit), *problems, *indicators.cautions, *undetermined(fit)])
    columns = [
        Column("Figure", ["Estimate", "95% from", "95% to"], "text"),
        *(column(each.heading(base), shown(fit, each, place)[:, last_year(fit)]) for each in _LATEST),
    ]
    tables = [Table(f"In {last_year_in_words(fit)}", columns), _likelihood_table(fit), _rounds_table(fit)]
    plots = [*indicators.plots[:3], _rounds_plot(fit)]
    return Finding(title, meaning, tables, plots, list(cautions), figures | {"indicators": indicators.figures})


def failure_in_words(fit: Fit) -> str:
    rounds = len(fit.rounds)
    why, remedy = f"no step after round {rounds} made it better", "Estimate fewer things, or try the other catch errors"
    if rounds >= fit.options.most_rounds:
        why, remedy = (
            f"it stopped at the limit of {counted(rounds, 'round')}",
            "Allow more rounds, or estimate fewer things",
        )
    return (
        f"The fit has not converged, and gives no estimates: {why}, with {format_number(fit.rounds[-1].gain)} of "
        f"log-likelihood still to gain. {remedy}, and look in the residuals for faults in the data."
    )


def _likelihood_table(fit: Fit) -> Table:
    options, fish = fit.options, round(fit.seen.counts.sum())
    columns = [
        Column("Part", ["Catches", "Ages", "Sexes"], "text"),
        Column("Data", [len(fit.seen.catch_t), fish, fish], "count"),
        Column("Weight", [options.catch_weight, options.age_weight, options.sex_weight]),
        Column("Log-likelihood", list(fit.likelihood.log_likelihoods(fit.expected).values())),
    ]
    return Table("Likelihood", columns, f"Before weighting. Catch errors are {options.catch_errors}.")


def _rounds_table(fit: Fit) -> Table:
    columns = [
        Column("Round", list(range(1, len(fit.rounds) + 1)), "count"),
        Column("Objective", [each.objective for each in fit.rounds], spread=1),
        Column("Still to gain", [each.gain for each in fit.rounds]),
    ]
    return Table("Convergence", columns, f"It has converged when a full step would gain less than {CONVERGED}.")


def _rounds_plot(fit: Fit) -> Plot:
    rounds, gains = np.arange(len(fit.rounds), dtype=float), np.log10([max(each.gain, 1e-12) for each in fit.rounds])
    x = Axis("Round", categories=[str(each + 1) for each in range(len(rounds))])
    marks = [Marks("line", "", rounds, gains), Marks("points", "", rounds, gains)]
    return Plot(
        "Convergence",
        x,
        Axis("Log-likelihood still to gain (power of 10)"),
        marks,
        [Guide("y", np.log10(CONVERGED), "Converged")],
    )
