"""A judgement, from a simulation, of whether the formula can be trusted."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.simulating.simulation import Simulation

FEWEST_RUNS = 200


class Verdict(NamedTuple):
    kind: Literal["too few runs", "no formula", "no estimates", "wrong", "cautious", "right"]
    faults: Sequence[Finding] = ()

    @property
    def trusted(self) -> bool:
        return self.kind in ("cautious", "right")


def verdict(simulation: Simulation, parameter: str) -> Verdict:
    """Each tolerance is widened by twice the simulation's own error."""
    runs, outcome = simulation.plan.checks.runs, simulation.outcomes[parameter]
    if runs < FEWEST_RUNS:
        return Verdict("too few runs")
    if outcome.se is None:
        return Verdict("no formula")
    if outcome.sd is None or outcome.bias is None or outcome.coverage is None:
        return Verdict("no estimates")
    noise = 2 / math.sqrt(runs * (1 - outcome.failed))
    faults = []
    if outcome.failed > 0.01:
        faults.append(Finding("runs fail", numbers={"share": outcome.failed}))
    if outcome.dropped > 0.01:
        faults.append(Finding("replicates dropped", numbers={"share": outcome.dropped}))
    if outcome.sd > outcome.se * (1.1 + noise) + 1e-9:
        faults.append(Finding("spread too large", numbers={"sd": outcome.sd, "se": outcome.se}))
    if abs(outcome.bias) > outcome.sd * (0.2 + noise) + 1e-9:
        faults.append(Finding("biased", numbers={"bias": outcome.bias}))
    if outcome.coverage < 0.93 - 0.22 * noise:
        faults.append(Finding("poor coverage", numbers={"share": outcome.coverage}))
    tests = [([test], power, rejected) for test, (power, rejected) in simulation.tests.items()]
    if outcome.rejected is not None:
        tests.append(([], outcome.power, outcome.rejected))
    for names, power, rejected in tests:
        if power is not None and power - rejected > 0.05 + 0.5 * noise:
            faults.append(Finding("rejects too seldom", names, {"share": rejected, "power": power}))
    if faults:
        return Verdict("wrong", faults)
    return Verdict("cautious" if outcome.sd < outcome.se * (0.9 - noise) - 1e-9 else "right")
