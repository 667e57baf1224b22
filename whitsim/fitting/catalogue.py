"""The older way to run a fit. Use `FitMethod.run`."""

from typing import Any

from whitsim.fitting.core.methods import FitMethod
from whitsim.fitting.methods import FITS

kinds, guessed = FITS.copy, FitMethod.guess_columns


def run(name: str, *arguments: Any, **more: Any) -> Any:
    return FITS[name].run(*arguments, **more)
