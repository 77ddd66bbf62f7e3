"""The report's curve. It is simulated wherever simulation, and not the formula, settled the number."""

import math

import numpy as np

from ss_tui.planning.simulating.draws import Progress
from ss_tui.planning.solving.simulator import Simulator
from ss_tui.report.graph import Graph, Series, decision_curve, decision_range
from ss_tui.report.lettering import capitalised
from ss_tui.report.pages.proposal import Proposal
from ss_tui.study.scaling import setting_at

_SIMULATED_POINTS = 9


def decision_graph(proposal: Proposal, progress: Progress) -> Graph:
    plan, answer = proposal.choice.outcome.plan, proposal.solution.answer
    target = plan.target
    subject = plan.named(plan.tests[target.test].label) if target.test else plan.meaning(proposal.parameter)
    graph = decision_curve(plan, proposal.parameter)._replace(
        title=capitalised(subject), planned_label="the request" if answer else "as entered"
    )
    if answer and target.assurance:
        return graph._replace(
            y_label="Chance that the study passes",
            series=[_simulated(proposal, graph.series[0], progress)],
            target=(target.assurance, f"target {target.assurance:g}"),
            shows_chances=True,
        )
    if proposal.is_raised:
        formula = graph.series[0]
        return graph._replace(series=[_simulated(proposal, formula, progress), formula._replace(planned=None)])
    return graph


@np.errstate(all="ignore")
def _simulated(proposal: Proposal, formula: Series, progress: Progress) -> Series:
    """At a few of the formula's points. The plan's own is the figure that the text gives."""
    choice, goal, simulator = proposal.choice, proposal.solution.goal, Simulator(progress)
    plan, sweep = choice.outcome.plan, decision_range(choice.outcome.plan).sweep
    assert sweep and choice.trial and formula.planned is not None

    def height(index: int) -> float | None:
        point = plan.at(setting_at(sweep, index))
        if any(point.conflicts(point.values())):
            return None
        if plan.target.assurance:
            return simulator.passes(point)
        trial = simulator.trial(point, goal)
        if trial.achieved is None or trial.holds:
            return trial.achieved
        # A size that fails its check for another cause, as when runs give no estimate, must not look good enough.
        seems_met = trial.achieved <= goal.level if goal.is_precision else trial.achieved >= goal.level
        return None if seems_met else trial.achieved

    indices = np.unique(np.linspace(0, len(formula.x) - 1, _SIMULATED_POINTS).round().astype(int)).tolist()
    heights = {float(formula.x[index]): height(index) for index in indices}
    heights[formula.planned] = choice.passes if plan.target.assurance else choice.trial.achieved
    x = sorted(heights)
    y = [math.nan if heights[each] is None else heights[each] for each in x]
    label = "simulated, where reliable" if None in heights.values() else "in simulated studies"
    return Series(label, np.array(x), np.array(y), formula.planned)
