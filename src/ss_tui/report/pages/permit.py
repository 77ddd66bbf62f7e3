"""The paragraph for a permit application: how many animals, for what goal, on what values, and how we know."""

import re
from collections.abc import Iterator
from itertools import groupby

from ss_tui._version import __version__
from ss_tui.errors import listed
from ss_tui.model.fields import RELEASE, Input
from ss_tui.numbers import amount, exact, finite, money, percent, significant
from ss_tui.planning.formula.goals import below_standard
from ss_tui.planning.formula.precision import precisions
from ss_tui.planning.simulating.trial import try_plan
from ss_tui.planning.solving.cautions import POOR_COVERAGE
from ss_tui.planning.solving.solution import Solution
from ss_tui.planning.solving.solve import solve
from ss_tui.report.pages.symbols import explained
from ss_tui.report.words.conditions import no_losses
from ss_tui.report.words.faults import faults_text
from ss_tui.report.words.outcome import aim, chance_of_passing
from ss_tui.report.words.reasons import why_not
from ss_tui.study.listing import listed_settings
from ss_tui.study.options import Z95, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.study import untouched_examples
from ss_tui.study.tags import total

_MOST_VALUES = 30
_CITATION = re.compile(r"(?P<first>[^,.]+)(?P<others>.*?)\b(?P<year>(?:19|20)\d\d)\b")


def permit_paragraph(plan: Plan, parameter: str) -> str:
    return paragraph_for_solution(solve(plan)) if plan.target.goal else paragraph_for_plan(plan, parameter)


def paragraph_for_solution(solution: Solution) -> str:
    """The solution must have been checked."""
    answer, plan = solution.answer, solution.plan
    if answer is None:
        sentences = [f"No study of this design can be recommended to {aim(plan)}.", why_not(solution)]
        return explained(" ".join([*sentences, *_basis(plan.at())]), plan)
    sized = answer.outcome.plan
    verb = "uses" if plan.target.vary in plan.effects else "needs"
    sentences = [
        _animals(sized, verb),
        plan.design.about_totals,
        no_losses(plan, ""),
        f"The goal is to {aim(sized)}.",
        *_what_was_varied(solution),
    ]
    sentences += [*_expectation(sized, plan.target.parameter), *_basis(sized), *_check(solution)]
    return explained(" ".join(filter(None, sentences)), plan)


def paragraph_for_plan(plan: Plan, parameter: str) -> str:
    """For a study with no target. It is simulated, and held to the precision that the formula predicts."""
    plan = plan.at()._replace(target=plan.target._replace(parameter=parameter, test=None))
    sentences = [
        _animals(plan, "uses"),
        plan.design.about_totals,
        no_losses(plan, ""),
        "These numbers were chosen, and not solved for a goal.",
    ]
    sentences += [*_expectation(plan, parameter), *_basis(plan)]
    if se := finite(precisions(plan, plan.values(), parameter)[parameter].se[0]):
        trial = try_plan(plan, Goal("se", se))
        found = (
            "that precision held" if trial.holds else f"that precision did not hold: {faults_text(plan, trial.faults)}"
        )
        sentences += [f"In {trial.runs:,} simulated studies {found}.", *_poor_interval(trial.coverage)]
    return explained(" ".join(filter(None, sentences)), plan)


def _animals(plan: Plan, verb: str) -> str:
    values = plan.values()
    releases = [field for field in plan.fields.values() if field.role is RELEASE and values[field.name][0]]
    if not releases:
        efforts = [_value(plan, plan.fields[name]) for name in plan.main_effort]
        return f"The study {verb} a capture probability of {listed(efforts)}." if efforts else "Nothing is released."
    parts = [
        f"{exact(values[field.name][0])} {plan.named(field.meaning)}"
        + (f" ({field.times} times)" if field.times > 1 else "")
        for field in releases
    ]
    replicates = int(plan.base["replicates"])
    each = f", in each of {replicates:,} replicates" if replicates > 1 else ""
    cost = f", at a cost of {money(total(plan, priced=True))}" if plan.costs else ""
    if len(parts) == 1 and not each and releases[0].times == 1:
        return f"The study {verb} {parts[0]}{cost}."
    return f"The study {verb} {exact(total(plan))} animals in all{cost}{each}: {'; '.join(parts)}."


def _what_was_varied(solution: Solution) -> Iterator[str]:
    plan, answer = solution.plan, solution.answer
    assert answer
    if plan.target.cheapest and not solution.keeps_proportions:
        yield "The releases are the cheapest mix that meets it."
    elif (field := plan.fields.get(plan.target.vary or "")) and field.role is not RELEASE:
        yield f"With these releases, that takes a value of {_value(answer.outcome.plan, field)}."


def _expectation(plan: Plan, parameter: str) -> Iterator[str]:
    if plan.target.test:
        return
    found = precisions(plan, plan.values(), parameter)[parameter]
    se = finite(found.se[0])
    if se is None:
        yield f"It gives no estimate of “{plan.meaning(parameter)}”."
        return
    subject = "" if plan.target.goal else f" of “{plan.meaning(parameter)}”"
    bias = "" if found.bias is None else f", with a bias of {significant(found.bias[0])}"
    yield (
        f"The expected estimate{subject} is {amount(found.value[0])} ± {significant(se * Z95)} "
        f"(95% interval; standard error {significant(se)}){bias}."
    )


def _basis(plan: Plan) -> Iterator[str]:
    yield from _planning_values(plan)
    shape = "; ".join(_shape(plan))
    citations = "; ".join(map(_citation, plan.design.sources))
    shape = f"{shape}; " if shape else ""
    yield (
        f"The calculation was made with ss-tui {__version__}, from the large-sample variances of its "
        f"“{plan.design.title}” design ({shape}after {citations})."
    )


def _planning_values(plan: Plan) -> Iterator[str]:
    efforts = plan.main_effort if not plan.releases else ()
    fields = [
        field
        for name, field in plan.fields.items()
        if name not in efforts and (name in plan.guesses or (name in plan.base and not field.role.guessed))
        if field.role is not RELEASE
    ]
    groups = [
        f"{heading.lower()} {listed([_value(plan, field) for field in group], most=_MOST_VALUES)}"
        for heading, group in groupby(fields[:_MOST_VALUES], lambda field: field.role.heading)
    ]
    if len(fields) > _MOST_VALUES:
        groups.append(f"and {len(fields) - _MOST_VALUES} more, in the report's table of inputs")
    yield f"The planning values are: {'; '.join(groups)}."
    if all(field.name in plan.standard_errors for field in fields):
        yield "All were estimated from earlier data."
    elif plan.standard_errors:
        count = len(plan.standard_errors)
        yield f"Of these, {count} {'was' if count == 1 else 'were'} estimated from earlier data."
    untouched = untouched_examples(plan.study)
    examples = [field for field in fields if field.name in untouched and plan.base[field.name] == field.example]
    if len(examples) == len(fields) > 0:
        yield "All are the program's example values, and not estimates for this study."
    elif examples:
        named = listed([f"“{plan.named(field.meaning)}”" for field in examples], most=6)
        yield f"The program's example values, not estimates for this study, stand in for {named}."


def _value(plan: Plan, field: Input) -> str:
    value = plan.base[field.name]
    return f"{exact(float(f'{value:.4g}') if value < 1000 else value)} ({plan.named(field.meaning)})"


def _shape(plan: Plan) -> Iterator[str]:
    for setting in listed_settings(plan):
        value = plan.config[setting.name]
        if isinstance(setting.choices, range) and value > 1:
            yield f"{value} {setting.label.lower()}"
        elif isinstance(value, str):
            yield f"{setting.label.lower()}: {setting.labels.get(value, value)}"


def _citation(source: str) -> str:
    parts = _CITATION.match(source)
    if parts is None:
        return source.partition(".")[0]
    return f"{parts['first']}{' et al.' if ' and ' in parts['others'] else ''} {parts['year']}"


def _check(solution: Solution) -> Iterator[str]:
    check, answer, target = solution.check, solution.answer, solution.plan.target
    assert check and answer
    studies = f"{check.runs:,} simulated studies"
    if answer is not solution.formula and not check.holds:
        yield (
            f"The formula alone asks for {_size(solution)}, "
            f"but in {studies} of that size {faults_text(solution.plan, check.faults)}, "
            "so the figure given here is the least that met the goal in simulation."
        )
    elif not check.holds:
        yield f"In {studies} the expected precision did not hold: {faults_text(solution.plan, check.faults)}."
    elif target.assurance or solution.goal.measure == "budget":
        yield f"In {studies} the expected {'power' if target.test else 'precision'} held."
    else:
        found = "the scatter of the estimates" if solution.goal.is_precision else "the share that found the effect"
        yield (
            f"In {studies}, each analysed with {solution.plan.design.estimator(solution.plan.config)}, "
            f"{found} bore this out."
        )
    yield chance_of_passing(solution, answer)
    if below_standard(answer.outcome)[0]:
        yield "The planning value is below the standard, which more animals cannot mend."
    yield from _poor_interval(answer.trial.coverage if answer.trial else None)


def _size(solution: Solution) -> str:
    plan, setting = solution.plan, solution.formula.setting
    if any(name in plan.releases for name in setting):
        return f"{solution.formula.animals:,} animals"
    sized = solution.formula.outcome.plan
    return listed(
        [
            f"{x} {name}" if name in plan.effort_settings else _value(sized, plan.fields[name])
            for name, x in setting.items()
        ]
    )


def _poor_interval(coverage: float | None) -> Iterator[str]:
    if coverage is not None and coverage < POOR_COVERAGE:
        yield (
            f"The usual 95% interval held the truth in only {percent(coverage)} of them, "
            "so a likelihood or Wilson interval should be reported."
        )
