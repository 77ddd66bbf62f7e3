"""What is said about a solution, a simulation, a sensitivity table and a comparison."""

from collections.abc import Collection, Iterator, Sequence

from ss_tui.errors import listed
from ss_tui.numbers import BLANK, amount, exact, headcount, money, percent, significant
from ss_tui.planning.analysis import analyse
from ss_tui.planning.comparison import Entry, sharing_a_range
from ss_tui.planning.goals import measure_of
from ss_tui.planning.sensitivity import RELATIVE_PER_MARGIN, Sensitivity
from ss_tui.planning.simulation import Simulation
from ss_tui.planning.solving import Solution, describe
from ss_tui.planning.verdict import full_verdict, verdict
from ss_tui.report.document import Block, Bullets, Heading, Histogram, Paragraph, Table
from ss_tui.report.graph import comparison_graph
from ss_tui.report.study_pages import at_start, inputs_blocks, title_blocks
from ss_tui.study.options import Z95

_MOST_GUESSES = 12


def question(solution: Solution) -> str:
    target = solution.plan.target
    subject = f"the {target.test} test" if target.test else target.parameter
    against = (
        f" against {exact(target.null)}"
        if target.null is not None and not target.test and solution.goal.measure == "power"
        else ""
    )
    return f"{'Cheapest mix' if target.cheapest else 'Target'} for {subject}: {solution.goal}{against}"


def solution_blocks(solution: Solution) -> Iterator[Block]:
    if solution.setting is None:
        yield Paragraph("Out of reach.", "strong")
        yield Paragraph(solution.reason, "warning")
        yield Bullets(solution.notes)
        return
    yield Paragraph(", ".join(f"{name} = {exact(value)}" for name, value in solution.setting.items()), "strong")
    yield Paragraph(" ".join([*_outcome_sentences(solution), *solution.notes]))
    target = solution.plan.target
    planned = solution.outcome.precision[target.parameter].value[0]
    falls_short = target.standard is not None and planned < target.standard
    shortfall = f"{target.parameter} is planned below the standard, and more animals cannot mend that."
    yield Bullets([*[shortfall] * bool(falls_short), *solution.outcome.warnings], "warning")


def _outcome_sentences(solution: Solution) -> Iterator[str]:
    target, outcome = solution.plan.target, solution.outcome
    name, found = target.parameter, outcome.precision[target.parameter]
    if target.test:
        yield f"The {target.test} test then has {percent(solution.result)} power."
    else:
        cv = f", CV {significant(solution.result)}" * (measure_of(target) == "cv")
        value, se = found.value[0], found.se[0]
        yield f"This gives {name} {amount(value)} ± {significant(se * Z95)} (95%), SE {significant(se)}{cv}."
        if (power := outcome.power(name)) is not None:
            yield f"Power to tell it from {target.null:g} is {percent(power[0])}."
        if (chance := outcome.meets_standard(name)) is not None:
            yield f"The estimate has a {percent(chance[0])} chance of reaching {target.standard:g}."
    if animals := solution.total(priced=False):
        cost = f", at a cost of {money(solution.total(priced=True) or 0)}" * bool(solution.plan.costs)
        yield f"In all that is {exact(animals)} animal{'s' * (animals != 1)}{cost}."
    if solution.saving is not None and solution.proportional_cost:
        saved = f"{money(solution.saving)} ({percent(solution.saving / solution.proportional_cost)})"
        yield (
            f"It saves {saved} over the present proportions."
            if solution.saving > 0
            else "The present proportions are as cheap."
        )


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
    if outcome.histogram.any():
        yield Histogram(f"Estimates of {parameter}", outcome.edges.tolist(), outcome.histogram.tolist(), outcome.value)
    if simulation.tests:
        rows = [[test, percent(power), percent(rejected)] for test, (power, rejected) in simulation.tests.items()]
        yield Table(["Test", "Power by the formula", "Runs that reject"], rows)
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


def sensitivity_blocks(found: Sensitivity) -> Iterator[Block]:
    plan, remedy = found.plan, found.remedy
    moving = [doubt for doubt in found.doubts if doubt.swing > 1e-9 * found.se]
    shown = moving[:_MOST_GUESSES]
    yield Heading(f"What moves the SE of {found.parameter} from {significant(found.se)}{at_start(plan)}")
    if shown:
        rows = [
            [
                plan.fields[d.name].label,
                exact(d.value),
                f"{exact(d.low)} to {exact(d.high)}",
                f"{significant(d.se_low)} to {significant(d.se_high)}",
            ]
            for d in shown
        ]
        yield Table(
            ["Guess", "Planned", "If it is", "The SE is"],
            rows,
            bars=[d.swing / shown[0].swing for d in shown],
        )
    answer = remedy.reason if remedy.setting is None else f"It takes {describe(remedy.setting)}."
    opening = "The target is still" if remedy.goal == plan.target.goal else "Keeping the present precision means"
    aim = f"{opening} {remedy.goal} for {remedy.plan.target.test or found.parameter}"
    yield Heading("The pessimistic case")
    yield Paragraph(
        f"With every guess at its worse end, the SE is {significant(found.pessimistic_se)}. {aim}. {answer}"
    )
    yield Bullets(remedy.outcome.warnings if remedy.setting else (), "warning")
    rest = [doubt.name for doubt in found.doubts if doubt not in shown]
    margin = plan.checks.margin
    yield Paragraph(
        f"Each probability is moved by {margin:g}, and at most halfway to 0 or 1; "
        f"other values by {min(RELATIVE_PER_MARGIN * margin, 0.9):.0%}."
        + f" Little or no effect: {listed(rest)}."
        * bool(rest),
        "faint",
    )


def comparison_blocks(entries: Sequence[Entry]) -> Iterator[Block]:
    headers = ["Study", "Parameter", "Value", "SE", "Animals", "Cost"]
    headers += ["Target", "Needs"] * any(entry.met is not None for entry in entries)
    rows = [
        [
            entry.plan.title,
            entry.parameter,
            amount(entry.value),
            significant(entry.se),
            *((exact(entry.animals), money(entry.cost)) if entry.plan.releases else (BLANK, BLANK)),
            {None: "", True: "met", False: "not met"}[entry.met],
            "" if entry.met is None else headcount(entry.needed).removesuffix(".0"),
        ][: len(headers)]
        for entry in entries
    ]
    yield Table(headers, rows, (0, 1))
    yield from map(comparison_graph, sharing_a_range([entry.plan for entry in entries]))
    key = ["Needs: the animals that meet the target."] * ("Needs" in headers)
    key += ["A range is tabled at its minimum."] * any(entry.plan.sweep for entry in entries)
    yield Paragraph(" ".join(key), "faint")
    yield Bullets([f"{entry.plan.title}: {warning}" for entry in entries for warning in entry.warnings], "warning")


def answer_blocks(
    answer: Solution | Simulation | Sensitivity, parameter: str, examples: Collection[str] = ()
) -> Iterator[Block]:
    """An answer that stands alone, with the inputs behind it."""
    yield from title_blocks(answer.plan)
    yield from inputs_blocks(analyse(answer.plan.at(), with_tests=False), examples)
    if isinstance(answer, Solution):
        yield Heading(question(answer))
        yield from solution_blocks(answer)
    elif isinstance(answer, Simulation):
        yield from all_outcomes_blocks(answer)
        yield from simulation_blocks(answer, parameter)
    else:
        yield from sensitivity_blocks(answer)
