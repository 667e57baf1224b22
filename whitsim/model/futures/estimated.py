"""Futures that each have their own past too, from a draw of an assessment's parameters."""

from whitsim.model import engine
from whitsim.model.engine import Course, State
from whitsim.model.estimates import Factors
from whitsim.model.futures.draws import Draws
from whitsim.model.futures.recruitment import Past, curves
from whitsim.model.futures.steering import Outlook, UncertainOutlook
from whitsim.progress import Progress


def own_present(course: Course, draws: Draws, report: Progress) -> tuple[State, UncertainOutlook, engine.Replicates]:
    """For a block of replicates: their state as the records end, what steers them on, and their parameters."""
    plan, recorded = course.plan, course.fishery.recorded
    assert recorded.covariance is not None
    factors = Factors.of(recorded, recorded.covariance.parameters, draws.estimates)
    own_curves = curves(Past(recorded, factors), draws.steepness, draws.natural_mortality)
    replicates = factors.replicates(course)
    present = engine.run(plan, replicates, report, Outlook(plan, own_curves), to_present=True).present
    return present, UncertainOutlook(plan, draws, own_curves), replicates
