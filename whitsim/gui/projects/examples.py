"""An example as the window opens it."""

from dataclasses import replace

from whitsim.model.project import Project


def on_show(example: Project) -> Project:
    """With its first strategy chosen and the others overlaid, since they are what its note speaks of."""
    names = frozenset(each.name for each in example.strategies)
    return replace(example, chosen=0, overlaid=names) if names else example
