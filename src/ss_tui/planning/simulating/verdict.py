"""A plain judgement, from a simulation, of whether the formula can be trusted."""

import math
from typing import NamedTuple

from ss_tui.errors import listed
from ss_tui.numbers import percent, significant
from ss_tui.planning.simulating.simulation import Simulation

_FEWEST_RUNS = 200


class Verdict(NamedTuple):
    trusted: bool
    text: str


def full_verdict(simulation: Simulation, parameter: str) -> Verdict:
    """A good verdict on one parameter must not pass for a good one on all."""
    judged = verdict(simulation, parameter)
    doubted = [name for name in simulation.outcomes if not verdict(simulation, name).trusted]
    if judged.trusted and doubted:
        return Verdict(False, f"{judged.text} Do not trust it for {listed(doubted, 'or', 6)}.")
    return judged


def verdict(simulation: Simulation, parameter: str) -> Verdict:
    """Each tolerance is widened by twice the simulation's own error."""
    runs, outcome = simulation.plan.checks.runs, simulation.outcomes[parameter]
    if runs < _FEWEST_RUNS:
        return Verdict(False, f"Too few runs to judge the formula. Use at least {_FEWEST_RUNS}.")
    if outcome.se is None:
        return Verdict(
            False,
            f"The formula gives no standard error for {parameter} here, so this study cannot be planned on it.",
        )
    if outcome.sd is None or outcome.bias is None or outcome.coverage is None:
        return Verdict(False, f"Do not trust the formula for {parameter}: almost no run gives an estimate.")
    noise = 2 / math.sqrt(runs * (1 - outcome.failed))
    faults = []
    if outcome.failed > 0.01:
        faults.append(f"{percent(outcome.failed)} of runs give no estimate")
    if outcome.sd > outcome.se * (1.1 + noise) + 1e-9:
        faults.append(f"the real spread ({significant(outcome.sd)}) is larger than its SE ({significant(outcome.se)})")
    if abs(outcome.bias) > outcome.sd * (0.2 + noise) + 1e-9:
        faults.append(f"estimates run {'high' if outcome.bias > 0 else 'low'} by {significant(abs(outcome.bias))}")
    if outcome.coverage < 0.93 - 0.22 * noise:
        faults.append(f"its 95% interval holds the truth in only {percent(outcome.coverage)} of runs")
    tests = {f"the {test} test": (power, rejected) for test, (power, rejected) in simulation.tests.items()}
    if outcome.rejected is not None:
        tests["its test against the null value"] = outcome.power, outcome.rejected
    for test, (power, rejected) in tests.items():
        if power is not None and power - rejected > 0.05 + 0.5 * noise:
            faults.append(f"{test} rejects in {percent(rejected)} of runs, not {percent(power)}")
    if faults:
        return Verdict(False, f"Do not trust the formula for {parameter} here: {'; '.join(faults)}.")
    if outcome.sd < outcome.se * (0.9 - noise) - 1e-9:
        return Verdict(
            True,
            f"The formula is cautious for {parameter}: "
            f"the real spread ({significant(outcome.sd)}) is smaller than its SE ({significant(outcome.se)}).",
        )
    return Verdict(
        True, f"The formula can be trusted for {parameter} here: spread, bias and coverage all agree with it."
    )
