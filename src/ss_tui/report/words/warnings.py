"""Warnings about a plan as it stands."""

from ss_tui.errors import listed
from ss_tui.numbers import exact, headcount, significant
from ss_tui.planning.formula.analysis import Analysis
from ss_tui.planning.formula.findings import Finding
from ss_tui.report.lettering import capitalised
from ss_tui.report.words.phrases import describe, in_words, singular
from ss_tui.study.plan import Plan
from ss_tui.study.words import animals_word


def warning_texts(analysis: Analysis, is_checked: bool = False) -> list[str]:
    return [warning_text(analysis.plan, warning, is_checked) for warning in analysis.warnings]


def warning_text(plan: Plan, warning: Finding, is_checked: bool = False) -> str:
    """`is_checked` says that the plan has been simulated already."""
    text = _sentence(plan, warning, is_checked)
    return f"At {describe(warning.setting)}: {text}" if warning.setting else text


def _sentence(plan: Plan, warning: Finding, is_checked: bool) -> str:
    where, units = _where(plan, warning), plan.design.replicate_setting
    match warning.kind:
        case "impossible":
            return f"There is no result{where}: {plan.named(warning.phrase)}"
        case "no estimate":
            return f"{listed(warning.names, most=6)} cannot be estimated{where}: {warning.phrase}."
        case "no power":
            tests = listed([f"the {name} test's power" for name in warning.names], most=6)
            return f"{capitalised(tests)} cannot be estimated{where}: {warning.phrase}."
        case "caution":
            return plan.named(warning.phrase) + (f" This holds{where}." if where else "")
        case "remark":
            return warning.phrase
        case "small count":
            return _small_count(plan, warning, is_checked)
        case "loss biases":
            return _loss_biases(plan, warning)
        case "loss fools test":
            return (
                f"Lost tags can look like “{plan.tests[warning.names[0]].label.lower()}”, so that test may find an "
                "effect that is not there. A test group, held back to measure the loss (Rtest), corrects it."
            )
        case "survival alone":
            name, best = warning.names[0], warning.numbers["best"]
            return (
                f"{name} is survival times detection at the last site, and no other site sees over {best:.0%}. "
                f"If {plan.base[name]:g} is the survival alone, multiply it by what that site sees, as in "
                f"{plan.base[name]:g}*{best:g}."
            )
        case "all or one percent":
            return f"{warning.names[0]} is 1, which means 100%. If you meant 1%, type 1%. If not, type 100%."
        case "one replicate":
            return f"One {singular(units)} cannot estimate {listed(warning.names)}, which is taken here as known."
        case "few replicates":
            return (
                f"With only {warning.numbers['replicates']} {units}, "
                "an interval taken from their spread would use Student's t and be wider than this."
            )
    raise AssertionError(warning.kind)


def _small_count(plan: Plan, warning: Finding, is_checked: bool) -> str:
    fewest, limit, more = headcount(warning.numbers["fewest"]), warning.numbers["limit"], warning.numbers["more"]
    if warning.numbers["points"] > 1:
        size = f"under {limit}{_where(plan, warning)}, and as few as {fewest}"
    else:
        size = f"only {fewest}{_where(plan, warning)}"
    opening = "Small count" if is_checked else "Small count, so check by simulation"
    verb = "is worth" if "chat" in warning.names else "is"
    text = f"{opening}: the expected number of {plan.named(warning.phrase)} {verb} {size}."
    if more:
        text += f" {more} more {'count is' if more == 1 else 'counts are'} under {limit}."
    return f"{text} The check allowed for that." if is_checked else text


def _loss_biases(plan: Plan, warning: Finding) -> str:
    bias, name = warning.numbers["bias"], warning.names[0]
    size = (
        f"{'up to' if warning.numbers['varies'] else 'about'} {significant(abs(bias), 2)} "
        f"{'high' if bias > 0 else 'low'}"
    )
    text = (
        f"{capitalised(in_words(plan, name))} will read {size}, and more {animals_word(plan.study)} will not mend that."
    )
    if plan.base.get("Rtest") or plan.parameters[name].binomial:
        return text
    return f"{text} Holding back a test group (Rtest) corrects it."


def _where(plan: Plan, warning: Finding) -> str:
    points = warning.points
    if plan.sweep is None or not points:
        return ""
    if len(points) == 1:
        return f" at {plan.sweep.name} = {exact(points[0])}"
    is_unbroken = plan.sweep.points.index(points[-1]) - plan.sweep.points.index(points[0]) + 1 == len(points)
    return f" for {'' if is_unbroken else 'some '}{plan.sweep.name} from {exact(points[0])} to {exact(points[-1])}"
