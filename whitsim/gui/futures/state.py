"""Saying what the future years of the results are, and why there are none if there cannot be."""

from whitsim.gui.context import AppContext
from whitsim.gui.simulator import Simulator
from whitsim.presentation.wording import sentence


def single_run_in_words(context: AppContext) -> str:
    """Of results that are not futures; empty with no future years."""
    simulator = context.simulator
    if not simulator.outcome.fishery.past:
        return ""
    if not context.document.project.horizon.is_uncertain or simulator.problem:
        return "single run, with no uncertainty"
    if simulator.running or simulator.running_futures or simulator.futures:
        return "single run; the futures are on their way"
    return "single run; press F5 to run the futures"


def problem_in_words(simulator: Simulator) -> str:
    if not (problem := simulator.problem):
        return ""
    if not simulator.out_of_date:
        return f"The futures cannot be run. {sentence(problem.cause)}"
    if problem.place.endswith("steepness"):
        why = f"{sentence(problem.cause)} Change it in Futures Settings, or undo the last edit."
    else:
        why = sentence(str(problem))
    return f"This cannot be simulated, so the faded results are not its own. {why}"
