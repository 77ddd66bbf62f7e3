"""What is said about a simulation."""

from collections.abc import Iterator

from ss_tui.numbers import amount, exact, percent, significant
from ss_tui.planning.simulating.simulation import Outcome, Simulation
from ss_tui.planning.simulating.verdict import verdict
from ss_tui.report.blocks import Block, Heading, Histogram, Paragraph, Table
from ss_tui.report.lettering import capitalised
from ss_tui.report.pages.study import at_start, opening_blocks
from ss_tui.report.words.faults import full_verdict
from ss_tui.report.words.outcome import passing_means
from ss_tui.report.words.phrases import in_words
from ss_tui.study.plan import Plan


def simulation_page(simulation: Simulation, parameter: str) -> Iterator[Block]:
    yield from opening_blocks(simulation.plan)
    yield from simulation_blocks(simulation, parameter)
    yield from all_outcomes_blocks(simulation)


def simulation_blocks(simulation: Simulation, parameter: str) -> Iterator[Block]:
    plan, outcome = simulation.plan, simulation.outcomes[parameter]
    yield Heading(f"{plan.checks.runs:,} simulated studies{at_start(plan)}, seed {plan.checks.seed}")
    is_trusted, text = full_verdict(simulation, parameter)
    yield Paragraph(text, "good" if is_trusted else "warning")
    facts = [
        (
            "SE by the formula",
            significant(outcome.se),
            "95% intervals that hold the truth",
            percent(outcome.coverage),
        ),
        ("SD of the estimates", significant(outcome.sd), "Runs with no estimate", percent(outcome.failed)),
        ("Planned value", amount(outcome.value), "Estimates above 1", percent(outcome.above_one)),
        ("Bias", significant(outcome.bias), "", ""),
    ]
    yield Table(["", "", "", ""], facts, (0, 2))
    yield Paragraph(" ".join(_passing(plan, outcome)))
    if outcome.histogram.any():
        yield Histogram(
            f"Estimates of {in_words(plan, parameter)}",
            outcome.edges.tolist(),
            outcome.histogram.tolist(),
            outcome.value,
        )
    rows = [[plan.tests[test].label, test, *map(percent, found)] for test, found in simulation.tests.items()]
    if (null := plan.null_for(parameter)) is not None:
        rows.append(
            [
                f"{capitalised(plan.meaning(parameter))} is not {exact(null)}",
                parameter,
                percent(outcome.power),
                percent(outcome.rejected),
            ]
        )
    if rows:
        yield Table(["Test", "", "Power by the formula", "Runs that reject"], rows, (0, 1))


def _passing(plan: Plan, outcome: Outcome) -> Iterator[str]:
    """Where there are two rates, the second asks more, or allows for more doubt."""
    if outcome.meets_target is not None:
        yield f"{percent(outcome.meets_target)} of runs report an error of their own that is within the goal."
    if outcome.passes is None or (plan.target.standard is None and not plan.standard_errors):
        return
    doubt = ", and with each guess as unsure as its standard error says" if plan.standard_errors else ""
    if outcome.meets_target is None:
        yield f"{percent(outcome.passes)} of runs pass, with {passing_means(plan)}{doubt}."
    elif plan.target.standard is None:
        yield f"With each guess as unsure as its standard error says, {percent(outcome.passes)} do."
    else:
        yield (
            f"To pass, the estimate must reach {exact(plan.target.standard)} as well: "
            f"{percent(outcome.passes)} do both{doubt}."
        )
    if plan.standard_errors:
        yield "That does not allow for how years differ."


def all_outcomes_blocks(simulation: Simulation) -> Iterator[Block]:
    if len(simulation.outcomes) > 1:
        rows = [
            [
                capitalised(in_words(simulation.plan, name)),
                amount(o.value),
                significant(o.se),
                significant(o.sd),
                significant(o.bias),
                *map(percent, (o.coverage, o.failed)),
                "yes" if verdict(simulation, name).trusted else "NO",
            ]
            for name, o in simulation.outcomes.items()
        ]
        yield Heading("Every parameter")
        yield Table(["Parameter", "Value", "SE", "SD", "Bias", "Coverage", "Failed", "Trust"], rows)
