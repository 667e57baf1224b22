"""The `whitsim fit` commands. Each loads its fit only when it is run."""

import typer

from whitsim.cli.fit import ages, assessment, growth, mortality, movement, tags, use

app = typer.Typer(help="Growth, ages, mortality, movement and stock size from your own data.", rich_markup_mode=None)

app.command()(growth.growth)
app.command()(growth.growth_models)
app.command()(growth.weight)
app.command()(growth.fecundity)
app.command()(tags.tags)
app.command()(tags.tag_models)
app.command()(tags.tag_bias)
app.command()(ages.ages)
app.command()(ages.readers)
app.command()(ages.age_length_key)
app.command()(ages.distributions)
app.command()(ages.sex_ratio)
app.command()(mortality.catch_curve)
app.command()(mortality.length_catch_curve)
app.command()(mortality.tag_mortality)
app.command()(mortality.natural_mortality)
app.command()(mortality.effort_mortality)
app.command()(movement.movement)
app.command()(use.use)
app.command()(assessment.assessment)
app.command()(assessment.simulate)
