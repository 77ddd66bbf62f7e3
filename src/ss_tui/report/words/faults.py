"""Where simulation disagrees with the formula, and the verdict on a simulation."""

from collections.abc import Sequence

from ss_tui.errors import listed
from ss_tui.numbers import percent, significant
from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.simulating.simulation import Simulation
from ss_tui.planning.simulating.verdict import FEWEST_RUNS, verdict
from ss_tui.report.words.phrases import in_words, margin, share
from ss_tui.study.options import RELATIVE_GOALS
from ss_tui.study.plan import Plan


def faults_text(plan: Plan, faults: Sequence[Finding]) -> str:
    """A clause."""
    return listed([_clause(plan, fault) for fault in faults])


def full_verdict(simulation: Simulation, parameter: str) -> tuple[bool, str]:
    """Whether to trust the formula, and why. A good verdict on one parameter must not pass for a good one on all."""
    text = _verdict_text(simulation, parameter)
    doubted = [name for name in simulation.outcomes if not verdict(simulation, name).trusted]
    if doubted and parameter not in doubted:
        text += f" Do not trust it for {listed(doubted, 'or', 6)}."
    return not doubted, text


def _verdict_text(simulation: Simulation, parameter: str) -> str:
    plan, outcome, judged = simulation.plan, simulation.outcomes[parameter], verdict(simulation, parameter)
    subject = in_words(plan, parameter)
    return {
        "too few runs": f"Too few runs to judge the formula. Use at least {FEWEST_RUNS}.",
        "no formula": f"The formula gives no standard error for {subject} here, so this study cannot be planned on it.",
        "no estimates": f"Do not trust the formula for {subject}: almost no run gives an estimate.",
        "wrong": f"Do not trust the formula for {subject} here: {'; '.join(_clause(plan, f) for f in judged.faults)}.",
        "cautious": f"The formula is cautious for {subject}: "
        f"the real spread ({significant(outcome.sd)}) is smaller than its SE ({significant(outcome.se)}).",
        "right": f"The formula can be trusted for {subject} here: spread, bias and coverage all agree with it.",
    }[judged.kind]


def _clause(plan: Plan, fault: Finding) -> str:
    numbers, units = fault.numbers, plan.design.replicate_setting
    how_often = percent(numbers.get("share"))
    match fault.kind:
        case "runs fail":
            return f"{how_often} of studies give no estimate"
        case "replicates dropped":
            return f"{how_often} of {units} give no estimate and are dropped"
        case "error too large":
            return f"the real {'CV' if 'cv' in fault.names else 'error'} is {significant(numbers['error'])}"
        case "too few within":
            wanted = share(numbers["margin"]) if fault.names[0] in RELATIVE_GOALS else f"{numbers['margin']:g}"
            return f"{how_often} of estimates fall within {wanted} of the truth"
        case "interval too wide":
            return f"a typical study reports a margin of {margin(fault.names[0], numbers['margin'])}"
        case "power too low":
            return f"the real power is {how_often}"
        case "passes too seldom":
            return f"only {how_often} pass"
        case "false alarms":
            return f"the test would also reject the truth in {how_often} of studies"
        case "biased":
            return f"estimates run {'high' if numbers['bias'] > 0 else 'low'} by {significant(abs(numbers['bias']))}"
        case "student's t":
            return f"{numbers['replicates']} {units} call for Student's t"
        case "spread too large":
            return (
                f"the real spread ({significant(numbers['sd'])}) is larger than its SE ({significant(numbers['se'])})"
            )
        case "poor coverage":
            return f"its 95% interval holds the truth in only {how_often} of runs"
        case "rejects too seldom":
            test = f"the {fault.names[0]} test" if fault.names else "its test against the null value"
            return f"{test} rejects in {how_often} of runs, not {percent(numbers['power'])}"
    raise AssertionError(fault.kind)
