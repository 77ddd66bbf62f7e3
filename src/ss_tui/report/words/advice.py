"""The warnings and notes that go with an answer. Every format gives the same ones."""

from typing import get_args

from ss_tui.errors import listed
from ss_tui.model.designs.years.time_models import YEARLY_VARIATION
from ss_tui.model.fields import DETECTION
from ss_tui.numbers import exact, money, percent
from ss_tui.planning.formula.findings import Finding, WarningKind
from ss_tui.planning.solving.cautions import NOTES_THAT_WARN, TINY_RELEASE, cautions, is_mix
from ss_tui.planning.solving.solution import Solution
from ss_tui.report.lettering import capitalised
from ss_tui.report.words.conditions import taken_as_known
from ss_tui.report.words.faults import faults_text
from ss_tui.report.words.phrases import describe, in_words, level
from ss_tui.report.words.reasons import reason_text, why_not
from ss_tui.report.words.request import action, breakdown
from ss_tui.report.words.testing import null_note
from ss_tui.report.words.warnings import warning_text
from ss_tui.study.plan import Plan
from ss_tui.study.study import untouched_examples
from ss_tui.study.words import animals_word

_GRAVE = (
    "below standard",
    "worse than formula",
    "poor interval",
    "loss biases",
    "loss fools test",
    "survival alone",
    "all or one percent",
    "tiny release",
    "nearly all caught",
)


def warnings_on(solution: Solution) -> list[str]:
    texts = [other_question(solution)] if solution.to_show else []
    if solution.goal.measure == "budget" and not solution.reason:
        texts += _unpriced(solution)
    return texts + [_sentence(solution, caution) for caution in cautions(solution)]


def grave_warnings(solution: Solution) -> list[str]:
    """Those that change what the answer means, for a reader who may read no further."""
    texts = [_only_the_estimate(solution.plan)] if solution.to_show else []
    return texts + [_sentence(solution, caution) for caution in cautions(solution) if caution.kind in _GRAVE]


def lesser_warnings(solution: Solution) -> list[str]:
    texts = _unpriced(solution) if solution.goal.measure == "budget" and not solution.reason else []
    return texts + [_sentence(solution, caution) for caution in cautions(solution) if caution.kind not in _GRAVE]


def notes_on(solution: Solution, names_test: bool = True) -> list[str]:
    plan, notes = (
        solution.plan,
        [_sentence(solution, note) for note in solution.notes if note.kind not in NOTES_THAT_WARN],
    )
    if solution.already_met and not set(solution.formula.setting) & set(untouched_examples(plan.study)):
        notes.append("The numbers in the study already meet the target.")
    if plan.target.cheapest and not solution.reason:
        notes += _unpriced(solution)
    if names_test and solution.goal.measure == "power" and not plan.target.test:
        notes.append(null_note((solution.answer or solution.formula).outcome.plan, plan.target.parameter))
    if known := taken_as_known((solution.answer or solution.formula).outcome.plan):
        notes.append(known)
    if solution.goal.measure == "power" and _has_even_years(plan):
        notes.append("This allows for no good and bad years, so it is hopeful. Give sigma, the SD between years.")
    if plan.standard_errors and (perfect := _never_missing(plan)):
        notes.append(f"This counts on a site that misses nothing ({listed(perfect)}). One outage would undo that.")
    if plan.standard_errors and (plan.target.assurance or plan.target.standard is not None) and solution.check:
        notes.append(
            "The chance of passing allows for the standard errors of the planning values, but not for how years differ."
        )
    return notes


def _has_even_years(plan: Plan) -> bool:
    return any(field.role is YEARLY_VARIATION and not plan.base.get(name) for name, field in plan.fields.items())


def _never_missing(plan: Plan) -> list[str]:
    return [name for name, field in plan.fields.items() if field.role is DETECTION and plan.base.get(name) == 1]


def other_question(solution: Solution) -> str:
    """A standard with an assurance is the natural way to ask to show that the standard is reached. It does not."""
    plan, other = solution.plan, solution.to_show
    assert other
    asks = _only_the_estimate(plan)
    if other.answer is None:
        return f"{asks} Showing that takes more. {why_not(other)}"
    return (
        f"{asks} To show that, {action(other.answer)}: "
        f"ask for it to be above a level (above = {exact(plan.target.standard or 0)})."
    )


def _only_the_estimate(plan: Plan) -> str:
    standard = level(plan, plan.target.parameter, plan.target.standard or 0)
    return f"This only asks for the estimate to come out above {standard}, which does not show that the truth is."


def _unpriced(solution: Solution) -> list[str]:
    plan = solution.plan
    unpriced = [name for name, size in solution.formula.setting.items() if size and name not in plan.costs]
    if not is_mix(solution) or not unpriced:
        return []
    if not plan.costs:
        return ["No costs were given, so each animal counts as 1."]
    return [f"No cost was given for {listed(unpriced)}, so each of those counts as 1."]


def _sentence(solution: Solution, finding: Finding) -> str:
    plan, names, animals = solution.plan, listed(finding.names), animals_word(solution.plan.study)
    if finding.kind in get_args(WarningKind):
        return warning_text((solution.answer or solution.formula).outcome.plan, finding, bool(solution.check))
    match finding.kind:
        case "free releases":
            return f"Releases that cost 0 stay as they are: {names}."
        case "other variance":
            asks = f"would ask for {describe(finding.setting)}" if finding.setting else "could not reach the target"
            return f"{capitalised(in_words(plan, names))} {asks}."
        case "occasions stay":
            return f"Values given for one occasion stay as they are: {names}."
        case "range start":
            return f"This is for {describe(finding.setting)}, the start of its range."
        case "mix did not hold":
            return "The cheapest mix leaves a release too small to hold, so this keeps your present proportions."
        case "mix takes too many":
            return (
                "A cheapest mix takes at most half of the guessed population in one sample. This goal needs more, "
                "so the samples keep your present proportions."
            )
        case "unspent":
            return (
                f"{money(finding.numbers['amount'])} is left unspent: no sample takes over half of the guessed "
                "population, since more looks precise only while the guess is exact."
            )
        case "loss cancels":
            return "The loss cancels from this result, so it costs only precision and needs no test group."
        case "no test group needed" if plan.parameters[plan.target.parameter].binomial:
            return "No test group changes the number that is seen, so Rtest is set to 0."
        case "no test group needed":
            return (
                "The loss cancels from this result, so it costs only precision, and the test group (Rtest) is set to 0."
            )
        case "goal sets the floor":
            return "The precision alone takes this many, and they already give the assurance."
        case "replicates pooled":
            pool, units = finding.numbers["pool"], plan.design.replicate_setting
            return f"To save time, each simulated study took its {units} from one pool of {pool:,}."
        case "search cut short":
            fewer = f" A smaller study may do, though {describe(finding.setting)} did not." if finding.setting else ""
            return f"The search by simulation was cut short to save time.{fewer}"
        case "worse than formula":
            assert solution.check
            return f"Simulated, it does worse than the formula says: {faults_text(plan, solution.check.faults)}."
        case "poor interval":
            text = (
                f"The usual 95% interval would hold the truth in only "
                f"{percent(finding.numbers['share'])} of such studies"
            )
            if "Rtest" in finding.names:
                return f"{text}, partly because so small a test group often shows no loss."
            if finding.numbers["is_biased"]:
                return f"{text}, because of the bias."
            return f"{text}. Report a likelihood or Wilson interval instead."
        case "vanished":
            groups = listed([f"“{in_words(plan, name)}”" for name in finding.names], most=16)
            loss = listed([f"the {in_words(plan, name)}" for name in finding.others], "or", 4)
            loss = loss or f"whether those {animals} fare as the model assumes"
            return f"This all but does away with {groups}, so you could no longer learn {loss}."
        case "nearly all caught":
            return (
                f"This takes {finding.numbers['share']:.0%} of a whole population on one visit ({names}), which few "
                "studies manage. More visits, or a looser goal, would ask for less."
            )
        case "test group is cheaper" if solution.remedy:
            plan_with_one = f"{action(solution.remedy)}. {breakdown(solution.remedy)}".strip()
            return (
                f"It takes so many only to outweigh the bias from lost tags. With a test group (Rtest), {plan_with_one}"
            )
        case "cheaper split":
            return (
                f"The test group has merely been scaled with the releases. Dividing the tags better would save about "
                f"{finding.numbers['share']:.0%}: ask for the cheapest mix."
            )
        case "tiny release":
            return (
                f"The goal is so loose, or the guesses so near certain, "
                f"that {names} can be under {TINY_RELEASE}. So few {animals} give no error "
                "worth reporting, and one accident ends the study: check both."
            )
    return reason_text(plan, finding)
