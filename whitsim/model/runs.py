"""A strategy's run as a project asks for it: the single run, or its uncertain futures."""

from dataclasses import replace

from whitsim.model.outcome import Outcome, simulate, unchanged
from whitsim.model.project import Project
from whitsim.model.replicates.ensemble import Futures, run_futures, unchanged_futures
from whitsim.model.strategy import Strategy
from whitsim.progress import Progress

AnyRun = Outcome | Futures


def run_in(project: Project, strategy: Strategy, progress: Progress | None = None) -> AnyRun:
    outcome = simulate(project.fishery, strategy, progress)
    if not project.horizon.is_uncertain:
        return outcome
    if not strategy.rules:
        return replace(unchanged_futures(project.fishery, project.replicates, project.seed, progress), single=outcome)
    return run_futures(outcome, project.replicates, project.seed, progress)


def single(run: AnyRun) -> Outcome:
    return run.single if isinstance(run, Futures) else run


def baseline_of(run: AnyRun) -> AnyRun:
    """The same run with no strategy."""
    if isinstance(run, Outcome):
        return unchanged(run.fishery)
    return unchanged_futures(run.fishery, run.replicates, run.seed) if run.strategy.rules else run
