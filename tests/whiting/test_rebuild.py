"""The checks of the command that rebuilds the shipped fisheries. The command itself is tried in `tests/long`."""

from dataclasses import replace

import whitsim
from whitsim.model.building import build_fishery
from whitsim.whiting.check import check, check_present, differences
from whitsim.whiting.sources import provenance_rows


def test_the_check_marks_what_a_poorer_stock_misses():
    shipped = whitsim.load()
    sections = check(replace(shipped, recruits=0.9 * shipped.recruits))
    missed = [heading for heading, figures in sections.items() if any(figure.missed for figure in figures)]
    assert len(missed) == 1
    assert "Table 8.4" in missed[0]


def test_the_check_marks_a_projection_that_lands_other_catches():
    (figures,) = check_present(
        replace(present := whitsim.load("example:present"), recruits=1.002 * present.recruits)
    ).values()
    assert [figure.missed for figure in figures] == [True] * 26


def test_a_rebuilt_fishery_may_differ_by_rounding_and_no_more():
    shipped = whitsim.load()
    inputs = shipped.inputs

    def rebuilt(factor, days, **settings):
        recruitment = tuple(row.model_copy(update={"recruits": factor * row.recruits}) for row in inputs.recruitment)
        least = min(inputs.effort, key=lambda row: row.effort)
        effort = tuple(
            row.model_copy(update={"effort": row.effort + days}) if row is least else row for row in inputs.effort
        )
        changed = replace(
            inputs, settings=inputs.settings.model_copy(update=settings), recruitment=recruitment, effort=effort
        )
        return build_fishery(replace(changed, provenance=provenance_rows(changed, {})))

    assert differences(rebuilt(1.001, 0.1), shipped) == []
    assert differences(rebuilt(1.003, 0.2, name="Other"), shipped) == ["settings", "effort", "recruitment"]
