"""What is said about a simulation."""

from collections.abc import Iterator

from ss_tui.numbers import amount, exact, percent, significant
from ss_tui.planning.simulating.simulation import Simulation
from ss_tui.planning.simulating.verdict import full_verdict, verdict
from ss_tui.report.blocks import Block, Heading, Histogram, Paragraph, Table
from ss_tui.report.pages.solution import passing_means
from ss_tui.report.pages.study import at_start, opening_blocks


def simulation_page(simulation: Simulation, parameter: str) -> Iterator[Block]:
    yield from opening_blocks(simulation.plan)
    yield from all_outcomes_blocks(simulation)
    yield from simulation_blocks(simulation, parameter)


def simulation_blocks(simulation: Simulation, parameter: str) -> Iterator[Block]:
    plan, outcome = simulation.plan, simulation.outcomes[parameter]
    yield Heading(f"{plan.checks.runs:,} simulated studies{at_start(plan)}, seed {plan.checks.seed}")
    facts = [
        (
            "SE by the formula",
            significant(outcome.se),
            "95% intervals that hold the truth",
            percent(outcome.coverage),
        ),
        ("SD of the estimates", significant(outcome.sd), "Runs with no estimate", percent(outcome.failed)),
        ("Planned value", amount(outcome.value), "Estimates above 1", percent(outcome.above_one)),
        (
            "Bias",
            significant(outcome.bias),
            "Runs whose own SE meets the target",
            percent(outcome.meets_target),
        ),
    ]
    yield Table(["", "", "", ""], facts, (0, 2))
    if outcome.passes is not None and (plan.target.standard is not None or plan.standard_errors):
        drawn = (
            " It allows for last season's sampling error, but not for how years differ." if plan.standard_errors else ""
        )
        yield Paragraph(f"{percent(outcome.passes)} of runs pass, with {passing_means(plan)}.{drawn}")
    if outcome.histogram.any():
        yield Histogram(f"Estimates of {parameter}", outcome.edges.tolist(), outcome.histogram.tolist(), outcome.value)
    rows = [[plan.tests[test].label, test, *map(percent, found)] for test, found in simulation.tests.items()]
    if (null := plan.null_for(parameter)) is not None:
        rows.append([f"{parameter} is not {exact(null)}", "", percent(outcome.power), percent(outcome.rejected)])
    if rows:
        yield Table(["Test", "", "Power by the formula", "Runs that reject"], rows, (0, 1))
    judged = full_verdict(simulation, parameter)
    yield Paragraph(judged.text, "good" if judged.trusted else "warning")


def all_outcomes_blocks(simulation: Simulation) -> Iterator[Block]:
    if len(simulation.outcomes) > 1:
        rows = [
            [
                name,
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
