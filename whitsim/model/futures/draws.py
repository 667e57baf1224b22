"""The random part of the futures.

Each kind of draw has its own stream for each fixed batch of replicates, filled year by year. So a replicate's
draws are the same under every strategy, whatever the number of replicates or years and whichever spreads are set.
"""

from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.special import betaincinv, ndtr

from whitsim.arrays import Floats
from whitsim.model.fishery import Fishery
from whitsim.model.inputs import LEAST_STEEPNESS, Settings

SPREADS = ("recruitment_sd", "natural_mortality_sd", "steepness_sd", "effort_sd", "survey_sd")
_BATCH = 100
_FURTHEST_MORTALITY = 3.0
"""In standard deviations of its log."""
_RECRUITMENT, _MORTALITY, _STEEPNESS, _EFFORT, _SURVEY, _ESTIMATES = range(6)


@dataclass(frozen=True, eq=False)
class Draws:
    """Years count from the first wholly in the future. What has no spread has one replicate for all."""

    recruitment: Floats
    """Factors of mean 1 [year, region, replicate]."""
    natural_mortality: Floats
    """[replicate]"""
    steepness: Floats
    """[replicate]"""
    effort: Floats
    """Factors of mean 1 [year, replicate]."""
    survey: Floats
    """Factors of mean 1 [year, replicate]."""
    estimates: Floats
    """Deviations of the logs of the covariance's parameters; of none, if they are not drawn [parameter, replicate]."""

    def of(self, replicates: slice) -> "Draws":
        arrays = (getattr(self, each.name) for each in fields(self))
        return Draws(*(each[..., replicates] if each.shape[-1] > 1 else each for each in arrays))


def mortality_range(fishery: Fishery) -> Floats:
    """The least and the most that is drawn."""
    return drawn_mortality(np.array([-_FURTHEST_MORTALITY, _FURTHEST_MORTALITY]), fishery.settings)


def draw(fishery: Fishery, replicates: int, seed: int) -> Draws:
    """A single replicate has no uncertainty. A future has the natural mortality and steepness of its history."""
    settings, years = fishery.settings, len(fishery.calendar.fishing_years) - fishery.recorded_years
    if replicates == 1:
        settings = settings.model_copy(update=dict.fromkeys(SPREADS, 0.0))

    def scores(stream: int, spread: float, *shape: int) -> Floats:
        """Standard normal [*shape, replicate]."""
        if not spread:
            return np.zeros((*shape, 1))
        batches = [
            np.random.default_rng([stream, batch, seed]).standard_normal((*shape, _BATCH))
            for batch in range(-(-replicates // _BATCH))
        ]
        return np.concatenate(batches, axis=-1)[..., :replicates]

    shocks = scores(_RECRUITMENT, settings.recruitment_sd, years, 1 + len(fishery.cells.regions))
    shared = settings.regional_correlation
    innovations = np.sqrt(shared) * shocks[:, :1] + np.sqrt(1 - shared) * shocks[:, 1:]
    is_drawn = fishery.covariance and settings.draw_estimates and replicates > 1
    root = fishery.covariance.root if fishery.covariance and is_drawn else np.zeros((0, 0))
    draws = Draws(
        estimates=root @ scores(_ESTIMATES, len(root), len(root)),
        recruitment=lognormal(
            autocorrelated(innovations, settings.recruitment_autocorrelation), settings.recruitment_sd
        ),
        natural_mortality=drawn_mortality(scores(_MORTALITY, settings.natural_mortality_sd), settings),
        steepness=drawn_steepness(scores(_STEEPNESS, settings.steepness_sd), settings),
        effort=lognormal(scores(_EFFORT, settings.effort_sd, years), settings.effort_sd),
        survey=lognormal(scores(_SURVEY, settings.survey_sd, years), settings.survey_sd),
    )
    if not fishery.histories or replicates == 1:
        return draws
    own = fishery.histories.of(np.arange(replicates) % len(fishery.histories))
    return replace(draws, natural_mortality=own.natural_mortality, steepness=own.steepness)


def autocorrelated(innovations: Floats, correlation: float) -> Floats:
    """Turn independent standard normal scores [year, ...] into ones of which each is correlated with the last."""
    scores = innovations.copy()
    for year in range(1, len(scores)):
        scores[year] = correlation * scores[year - 1] + np.sqrt(1 - correlation**2) * scores[year]
    return scores


def lognormal(scores: Floats, spread: float) -> Floats:
    """Turn standard normal scores into factors whose mean is 1."""
    return np.exp(spread * scores - spread**2 / 2)


def drawn_mortality(scores: Floats, settings: Settings) -> Floats:
    within = np.clip(scores, -_FURTHEST_MORTALITY, _FURTHEST_MORTALITY)
    return settings.natural_mortality * lognormal(within, settings.natural_mortality_sd)


def drawn_steepness(scores: Floats, settings: Settings) -> Floats:
    """A beta distribution from 0.2 to 1."""
    mean, spread, width = settings.steepness, settings.steepness_sd, 1 - LEAST_STEEPNESS
    if spread < 1e-6:
        return np.array([mean])
    place = (mean - LEAST_STEEPNESS) / width
    size = place * (1 - place) / (spread / width) ** 2 - 1
    return np.asarray(LEAST_STEEPNESS + width * betaincinv(place * size, (1 - place) * size, ndtr(scores)))
