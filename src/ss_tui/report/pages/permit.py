"""The paragraph for a permit application: short for the report's first page, and in full to be pasted elsewhere."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from ss_tui._version import __version__
from ss_tui.errors import listed
from ss_tui.model.fields import Input
from ss_tui.numbers import exact, percent, significant
from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.planning.solving.solution import Solution
from ss_tui.report.pages.proposal import Proposal, propose, solved
from ss_tui.report.pages.study import heading_for
from ss_tui.report.words.advice import grave_warnings
from ss_tui.report.words.conditions import no_losses, taken_as_known
from ss_tui.report.words.faults import faults_text
from ss_tui.report.words.outcome import aim, chance_of_passing, what_it_buys
from ss_tui.report.words.phrases import singular, the
from ss_tui.report.words.reasons import why_not
from ss_tui.report.words.request import breakdown, counts_visits, effort, taking_part
from ss_tui.study.listing import listed_settings
from ss_tui.study.plan import Plan
from ss_tui.study.study import about, untouched_examples
from ss_tui.study.tags import to_tag

_MOST_VALUES = 30


def permit_paragraph(plan: Plan, parameter: str, progress: Progress = no_progress) -> str:
    return _in_full(propose(plan, parameter, progress))


def paragraph_for_solution(solution: Solution) -> str:
    """The solution must have been checked."""
    return _in_full(solved(solution))


def summary(proposal: Proposal) -> str:
    """It leaves the details to the table above it and the pages after it."""
    plan = proposal.choice.outcome.plan
    if proposal.solution.answer is None:
        return _joined([*_refusal(proposal), "What follows describes the study as it was entered."])
    basis = _owning_up(plan) or _basis(plan)
    return _joined([_request(proposal, "The study"), *_purpose(proposal), basis])


def _in_full(proposal: Proposal) -> str:
    choice, plan = proposal.choice, proposal.choice.outcome.plan
    if proposal.solution.answer is None:
        opening = [*_refusal(proposal), f"As entered, it would {effort(choice)}.", breakdown(choice)]
    else:
        opening = [_request(proposal, _the_study(plan)), breakdown(choice), taking_part(choice), about_totals(plan)]
        opening += [no_losses(plan, ""), *_purpose(proposal)]
    warnings = [proposal.trouble, *grave_warnings(proposal.solution), taken_as_known(plan)]
    return _joined([*opening, *warnings, _planning_values(plan), _owning_up(plan), _method(proposal)])


def about_totals(plan: Plan) -> str:
    """What a reader must know to trust the count and the cost."""
    counting = plan.named(plan.design.about_totals) if plan.releases else ""
    unpriced = [name for name in to_tag(plan) if name not in plan.costs] if plan.costs else []
    pricing = f"No price was given for {listed(unpriced, most=4)}, so each of those counts as 1." if unpriced else ""
    return _joined([counting, pricing])


def _joined(sentences: Iterable[str]) -> str:
    return " ".join(filter(None, sentences))


def _refusal(proposal: Proposal) -> list[str]:
    return [f"No study of this design can be recommended to {aim(proposal.solution.plan)}.", why_not(proposal.solution)]


def _the_study(plan: Plan) -> str:
    facts = "; ".join(filter(None, [about(plan.study, "species"), about(plan.study, "place")]))
    return f"The study ({facts})" if facts else "The study"


def _request(proposal: Proposal, subject: str) -> str:
    return f"{subject} will {effort(proposal.choice)}{_what_was_varied(proposal.choice.outcome.plan)}."


def _what_was_varied(plan: Plan) -> str:
    """Where that is something other than the number of animals."""
    name = plan.target.vary
    if name in plan.effort_settings:
        count = plan.config[name]
        return "" if counts_visits(plan, name) else f", over {count:,} {name if count > 1 else singular(name)}"
    if name is None or name in plan.main_effort:
        return ""
    is_effect = plan.target.goal and plan.target.goal.measure == "power" and name in plan.effects
    what, value = plan.named(plan.fields[name].meaning), _value(plan, name)
    if is_effect:
        return f", and the smallest effect that it can find is “{what}” = {value}"
    return f", and must make sure that “{what}” is at least {value}"


def _purpose(proposal: Proposal) -> Iterator[str]:
    solution, choice, plan = proposal.solution, proposal.choice, proposal.choice.outcome.plan
    if proposal.is_solved:
        yield f"The aim is to {aim(plan)}."
    else:
        yield "That effort was chosen, and not worked out from a target."
    if solution.check is None:
        yield f"It gives no estimate of {the(plan, proposal.parameter)}."
        return
    yield what_it_buys(solution, choice)
    if not proposal.is_solved and plan.focus.power_aim and (power := choice.outcome.power(proposal.parameter)):
        yield f"By the formula, the power to {plan.focus.power_aim} is {percent(power[0])}."
    if proposal.is_raised:
        yield (
            "The usual formula asks for less, but in simulated studies of its size "
            f"{faults_text(plan, solution.check.faults)}, so this is the least that met the aim."
        )
    if plan.target.standard is not None or plan.target.assurance:
        yield chance_of_passing(solution._replace(assurance_helps=False), choice)


def _planning_fields(plan: Plan) -> list[Input]:
    """What is given besides the effort. A chance of capture is a guess, unless it is what was solved for."""
    solved_for = plan.main_effort if plan.target.vary in (None, *plan.main_effort) else plan.releases
    fields = (field for name, field in plan.fields.items() if name in plan.base and name not in solved_for)
    return [field for field in fields if field.name in plan.guesses or not (field.role.guessed or field.is_release)]


def _planning_values(plan: Plan) -> str:
    fields, examples, groups = _planning_fields(plan), _examples(plan), []
    marked = examples if len(examples) < len(fields) else []
    for heading, members in groupby(fields[:_MOST_VALUES], _heading):
        values = ", ".join(
            f"{plan.named(field.meaning)} = {_value(plan, field.name)}{' [example]' if field.name in marked else ''}"
            for field in members
        )
        groups.append(f"{plan.named(heading.lower())} ({values})" if heading else values)
    if len(fields) > _MOST_VALUES:
        groups.append(f"and {len(fields) - _MOST_VALUES} more")
    return f"The planning values are: {'; '.join(groups)}." if groups else ""


def _heading(field: Input) -> str:
    return field.role.heading if field.is_field_condition else heading_for(field)


def _value(plan: Plan, name: str) -> str:
    value, error = plan.base[name], plan.standard_errors.get(name)
    text = exact(float(f"{value:.4g}") if value < 1000 else value)
    return f"{text} with SE {significant(error)}" if error else text


def _examples(plan: Plan) -> list[str]:
    untouched = untouched_examples(plan.study)
    return [
        field.name for field in _planning_fields(plan) if field.name in untouched and field.name != plan.target.vary
    ]


def _basis(plan: Plan) -> str:
    basis = "These figures rest on the planning values under “Inputs”"
    if plan.standard_errors:
        basis += ", which include estimates with standard errors"
    return f"{basis}. See “The study's notes” too." if plan.study.notes.strip() else f"{basis}."


def _owning_up(plan: Plan) -> str:
    examples, values = len(_examples(plan)), len(_planning_fields(plan))
    if examples == 0:
        return ""
    if examples == 1:
        which = "The planning value" if values == 1 else "One planning value"
        return f"{which} is the program's example, and not an estimate for this study."
    which = "All the planning values" if examples == values else f"Of the {values} planning values, {examples}"
    return f"{which} are the program's examples, and not estimates for this study."


def _method(proposal: Proposal) -> str:
    plan = proposal.choice.outcome.plan
    details = [*_shape(plan), f"after {listed([source.short for source in plan.design.sources])}"]
    text = f"The calculation used the “{plan.design.title}” design of ss-tui {__version__} ({'; '.join(details)})"
    if proposal.solution.check:
        text += f", and the simulated studies were analysed with {plan.named(plan.design.estimator(plan.config))}"
    return f"{text}."


def _shape(plan: Plan) -> Iterator[str]:
    for setting in listed_settings(plan):
        value = plan.config[setting.name]
        if isinstance(setting.choices, range) and value > 1:
            yield f"{value} {setting.label.lower()}"
        elif isinstance(value, str):
            yield f"{setting.label.lower()}: {plan.named(setting.labels.get(value, value))}"
