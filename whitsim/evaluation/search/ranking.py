"""Moving each parameter in turn to both ends of a range, to see which a result rests on most."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace

from whitsim.arrays import Floats
from whitsim.errors import InputError, within
from whitsim.evaluation.metrics import Metric
from whitsim.evaluation.metrics.estimates import from_batches
from whitsim.evaluation.search.parameters import PARAMETERS, Parameter, parameter_named
from whitsim.evaluation.search.question import Question
from whitsim.evaluation.search.trials import Task, Trial
from whitsim.evaluation.search.values import Values, ends_of
from whitsim.evaluation.search.workers import Workers
from whitsim.progress import Progress

Spans = dict[Parameter, tuple[float, float]]
_NEEDS = {
    "recruits from eggs": "future years, recruitment_feedback or unfished recruits",
    "futures": "future years and replicates",
    "regions": "future years, replicates and more than one region",
    "effort": "a fleet whose effort is known",
    "movement": "fish that move",
}


@dataclass(frozen=True)
class Swing:
    """What one parameter does to one figure."""

    parameter: Parameter
    span: tuple[float, float]
    values: tuple[float | None, ...]
    """At the low and the high end."""
    errors: tuple[float | None, ...]
    """The Monte Carlo error of each one's distance from the usual figure."""
    size: float
    """From the least to the most of the two and the usual figure, since the effect need not run one way."""


@dataclass(frozen=True)
class Ranking:
    question: Question
    metric: Metric
    spans: Spans
    usual: Trial
    ends: dict[Parameter, tuple[Trial, Trial]]

    def figure(self, trial: Trial, of_change: bool) -> float | None:
        """The metric, or the strategy's difference from no change."""
        found = trial.scores.get(self.metric.name)
        return None if found is None else found.change if of_change else found.value

    def swings(self, of_change: bool) -> list[Swing]:
        """The largest first."""
        found = []
        for parameter, trials in self.ends.items():
            values = tuple(self.figure(trial, of_change) for trial in trials)
            errors = tuple(self._error(trial, of_change) for trial in trials)
            known = [each for each in (*values, self.figure(self.usual, of_change)) if each is not None]
            found.append(Swing(parameter, self.spans[parameter], values, errors, max(known) - min(known)))
        return sorted(found, key=lambda swing: -swing.size)

    def _error(self, trial: Trial, of_change: bool) -> float | None:
        if not self.question.is_uncertain or self.figure(trial, of_change) is None:
            return None

        def batches(each: Trial) -> Floats:
            own = each.scores[self.metric.name].batches
            return own - each.unchanged[self.metric.name].batches if of_change else own

        return float(from_batches(batches(trial) - batches(self.usual), self.question.replicates)[1])


def spans_of(question: Question, chosen: Iterable[tuple[str, Values | None]] | None = None) -> Spans:
    """Those of the chosen parameters, or of all that can matter here. With no range, one has its assumed range."""
    fishery, spans = question.fishery, {}
    if chosen is None:
        return {each: each.span(fishery) for each in PARAMETERS if each.applies(fishery, question.is_uncertain)}
    for name, given in chosen:
        parameter = parameter_named(name)
        if not parameter.applies(fishery, question.is_uncertain):
            raise InputError(f"it plays no part without {_NEEDS[parameter.needs]}", name)
        if parameter in spans:
            raise InputError("it is given twice", name)
        with within(name):
            spans[parameter] = (
                parameter.span(fishery) if given is None else ends_of(given, is_share=parameter.how != "value")
            )
            for end in () if given is None else spans[parameter]:
                _check(parameter, question, end)
    if not spans:
        raise InputError("no parameter is chosen")
    return spans


def _check(parameter: Parameter, question: Question, value: float) -> None:
    try:
        parameter.put(question.fishery.inputs, value)
    except InputError as error:
        raise InputError(f"at {parameter.amount(value)} the fishery is not valid ({error})") from None


def run_rank(
    question: Question, metric: Metric, spans: Spans, executor: Executor | None = None, progress: Progress | None = None
) -> Ranking:
    task = Task.of(question, [metric.name], is_paired=True)
    changes = [(each.name, end) for each, span in spans.items() for end in span if end != each.own(question.fishery)]
    with Workers(question, executor, progress) as workers:
        workers.expected = 1 + len(changes)
        (usual,) = workers.run([task])
        if usual.problem:
            raise InputError(usual.problem, "fishery")
        if usual.value(metric.name) is None:
            raise InputError(f"{metric.name} has no value here: {usual.scores[metric.name].reason}", "metric")
        trials = dict(zip(changes, workers.run([replace(task, change=each) for each in changes]), strict=True))
    ends = {
        each: (trials.get((each.name, low), usual), trials.get((each.name, high), usual))
        for each, (low, high) in spans.items()
    }
    return Ranking(question, metric, spans, usual, ends)
