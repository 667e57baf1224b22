"""A map's numbers in words: under the pointer, and as a table."""

import math

from whitsim.drawing.map.geometry import Shape
from whitsim.drawing.map.scene import Scene
from whitsim.evaluation.maps.closures import CLOSURE_WORDS
from whitsim.evaluation.maps.scale import percent_change
from whitsim.evaluation.maps.shading import Shading
from whitsim.model.fishery import Cells
from whitsim.presentation.formatting import format_change, format_number


def readout(scene: Scene, cell: int | None, area: Shape | None) -> list[str]:
    """A heading and its lines; nothing over land or open sea."""
    if cell is None:
        return [f"Area {area.name}", "In no cell of the model"] if area else []
    row, shading, position = scene.cells.rows[cell], scene.shading, scene.position
    place = [row.region, f"area {area.name}" if area and area.cell == cell else "", "hypothetical" * row.hypothetical]
    lines = [scene.cells.in_words(cell), ", ".join(filter(None, place))]
    if shading:
        value, baseline = shading.values[position], shading.baseline[position]
        change = percent_change(value, baseline)[cell]
        lines.append(f"{shading.label}, {shading.periods[position]}: {_amount(value[cell], shading)}")
        if change != 0 and not (math.isnan(value[cell]) and math.isnan(baseline[cell])):
            against = "" if math.isnan(change) else f" ({format_change(change / 100)})"
            lines.append(f"Baseline: {_amount(baseline[cell], shading)}{against}")
    if closed := scene.closures()[position, cell]:
        lines.append(CLOSURE_WORDS[closed].capitalize() if shading else "Has a closure")
    for source, target, share in scene.arrows:
        if source == cell:
            lines.append(f"{format_number(100 * share)}% move to {scene.cells.in_words(target)}")
    return lines + ["Out of date"] * scene.out_of_date


def _amount(value: float, shading: Shading) -> str:
    return "no value" if math.isnan(value) else f"{format_number(value)} {shading.unit}"


def as_table(cells: Cells, strategy: str, shading: Shading, position: int) -> list[list[object]]:
    """A row for each cell, under a header."""
    values, baseline, closed = shading.values[position], shading.baseline[position], shading.closed[position]
    numbers = zip(values.tolist(), baseline.tolist(), percent_change(values, baseline).tolist(), strict=True)
    headings = [f"{shading.label} ({shading.unit})", f"Baseline ({shading.unit})", "Change (%)"]
    run = strategy, shading.periods[position]
    return [
        ["Cell", "Name", "Region", "Hypothetical", "Strategy", "Period", *headings, "Closure"],
        *(
            [row.cell, row.name, row.region, row.hypothetical, *run, *each, CLOSURE_WORDS[state]]
            for row, each, state in zip(cells.rows, numbers, closed, strict=True)
        ),
    ]
