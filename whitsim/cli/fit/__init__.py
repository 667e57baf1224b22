"""The `whitsim fit` commands. Each loads its fit only when it is run."""

import typer

from whitsim.cli.fit import ages, assessment, growth, mortality, movement, tags, use

app = typer.Typer(help="Growth, ages, mortality, movement and stock size from your own data.", rich_markup_mode=None)

for each in (*growth.COMMANDS, *tags.COMMANDS, *ages.COMMANDS, *mortality.COMMANDS):
    app.command()(each)
app.command()(movement.movement)
app.command()(use.use)
app.command()(assessment.assessment)
app.command()(assessment.simulate)
