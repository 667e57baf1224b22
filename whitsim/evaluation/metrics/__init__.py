"""Performance metrics: how a strategy does over a term, in the fishery or a region, and how sure that figure is."""

from whitsim.evaluation.metrics.catalogue import DECLARED, Metric, metric_named, metrics_of
from whitsim.evaluation.metrics.estimates import Score
from whitsim.evaluation.metrics.reading import Reading
from whitsim.evaluation.metrics.scoring import score
from whitsim.evaluation.metrics.years import Term, term_named, terms

__all__ = [
    "DECLARED",
    "Metric",
    "Reading",
    "Score",
    "Term",
    "metric_named",
    "metrics_of",
    "score",
    "term_named",
    "terms",
]
