"""What an answer buys, in the user's own terms."""

from ss_tui.errors import listed
from ss_tui.numbers import exact, percent, significant
from ss_tui.planning.simulating.trial import Trial
from ss_tui.planning.solving.solution import Choice, Solution
from ss_tui.report.words.phrases import level, odds, share, the
from ss_tui.study.options import CONFIDENCE, Z95, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.targets import planned_value


def aim(plan: Plan) -> str:
    """What the target asks, to follow "to"."""
    target, goal = plan.target, plan.target.goal
    assert goal
    subject = the(plan, target.parameter)
    if goal.measure == "budget":
        best = "the most power" if target.test else f"the most precise estimate of {subject}"
        return f"get {best} for {exact(goal.level)}"
    if goal.measure == "power":
        return f"{_finding(plan, subject)}, with a chance of {share(goal.level)}"
    assured = f", in {share(target.assurance)} of such studies" if target.assurance else ""
    if target.standard is not None and plan.parameters[target.parameter].binomial and not goal.is_precision:
        return plan.named(f"see at least {exact(target.standard)} of the animals{assured}")
    demands = [_precision(plan, goal)] if goal.is_precision else []
    if target.standard is not None:
        demands.append(
            f"{'' if goal.measure in ('se', 'cv') else 'with '}a result of at least "
            f"{level(plan, target.parameter, target.standard)}"
        )
    return f"estimate {subject} {listed(demands)}{assured}"


def what_it_buys(solution: Solution, choice: Choice) -> str:
    """One sentence, with the simulated figure wherever there is one."""
    plan, goal, trial = choice.outcome.plan, solution.goal, choice.trial
    target = plan.target
    if target.test or goal.measure == "power":
        trial = trial if trial and trial.achieved is not None else None
        power = trial.achieved if trial else choice.result
        simulated = f" ({percent(power)} of {_studies(trial)})" if trial else f" ({percent(power)} by the formula)"
        return f"{_premise(choice)}, the study will {_finding(plan, 'it')} {odds(power or 0)}{simulated}."
    if goal.measure == "assurance":
        chance = choice.result if choice.passes is None else choice.passes
        if plan.parameters[target.parameter].binomial:
            return f"The chance of seeing at least {exact(target.standard or 0)} is then {percent(chance)}."
        standard = level(plan, target.parameter, target.standard or 0)
        return (
            f"{_premise(choice)}, the estimate will reach {standard} {odds(chance or 0)} "
            f"({percent(chance)} of simulated studies)."
        )
    se = float(choice.outcome.precision[target.parameter].se[0])
    if goal.measure in CONFIDENCE and not target.assurance:
        simulated = f" ({percent(trial.within)} of {_studies(trial)})" if trial else ""
        within = _half_width(plan, goal)
        return f"{_premise(choice)}, the estimate will be within {within} {odds(CONFIDENCE[goal.measure])}{simulated}."
    errors = f"SE {significant(se)}"
    if goal.measure == "cv":
        errors += f", CV {significant(choice.result)}"
    if trial:
        measure = "CV " if trial.goal.measure == "cv" else ""
        errors += f"; {measure}{significant(trial.achieved)} in {_studies(trial)}"
    reach = trial.reach if trial else se * Z95
    if reach is None:
        return f"Too many such studies give no estimate to say how close it will come ({errors})."
    within = _points(plan, float(f"{reach:.2g}"))
    return f"{_premise(choice)}, the estimate will be within {within} {odds(0.95)} ({errors})."


def chance_of_passing(solution: Solution, choice: Choice) -> str:
    """How the result that one study reports stands to the target. Empty where that has been said."""
    plan, goal, target = solution.plan, solution.goal, solution.plan.target
    if goal.measure == "assurance":
        return ""
    if choice.passes is not None and (target.standard is not None or target.assurance):
        text = f"The chance that the study passes, with {passing_means(plan)}, is {percent(choice.passes)}."
        return f"{text} To plan for better odds, set an assurance." if solution.assurance_helps else text
    if (chance := choice.outcome.meets_standard(target.parameter)) is not None:
        return f"The chance that the estimate alone reaches {target.standard:g} is {percent(chance[0])}."
    if choice.passes is None or not goal.is_precision:
        return ""
    reported = "a margin" if goal.measure in CONFIDENCE else "a CV" if goal.measure == "cv" else "an SE"
    if choice.passes >= 0.99:
        return ""
    if 0.35 <= choice.passes <= 0.65:
        return f"As is usual, about half of such studies will report {reported} a little wider, and half narrower."
    return (
        f"Each study reports {reported} of its own: "
        f"about {choice.passes:.0%} will be narrower than the goal, and the rest wider."
    )


def passing_means(plan: Plan) -> str:
    """What a study's own result must do."""
    target, goal, demands = plan.target, plan.target.goal, []
    if goal and goal.measure in CONFIDENCE:
        demands.append(f"its own margin within {_half_width(plan, goal)}")
    elif goal and goal.is_precision:
        demands.append(f"its own {goal}")
    elif goal and goal.measure == "power":
        demands.append("the effect detected")
    if target.standard is not None:
        demands.append(f"an estimate of at least {exact(target.standard)}")
    return listed(demands)


def _premise(choice: Choice) -> str:
    plan = choice.outcome.plan
    if plan.target.test:
        return "If the planning values are right"
    name = plan.target.parameter
    return f"If {the(plan, name)} is really {level(plan, name, float(choice.outcome.precision[name].value[0]))}"


def _finding(plan: Plan, subject: str) -> str:
    target = plan.target
    if target.test:
        return f"find that {plan.named(plan.tests[target.test].meaning)}"
    if target.side:
        return f"show that {subject} is {target.side} {_null(plan)}"
    null = plan.null_for(target.parameter) or 0
    if null == 0:
        return f"detect {subject}"
    return f"tell that {subject} is {'above' if planned_value(plan) > null else 'below'} {_null(plan)}"


def _null(plan: Plan) -> str:
    return level(plan, plan.target.parameter, plan.null_for(plan.target.parameter) or 0)


def _precision(plan: Plan, goal: Goal) -> str:
    if goal.measure in CONFIDENCE:
        return f"to within {_half_width(plan, goal)} ({CONFIDENCE[goal.measure]:.0%} confidence)"
    measure = "a coefficient of variation" if goal.measure == "cv" else "a standard error"
    return f"with {measure} of at most {exact(goal.level)}"


def _half_width(plan: Plan, goal: Goal) -> str:
    return f"{share(goal.level)} of the truth" if goal.measure in ("rel95", "rel90") else _points(plan, goal.level)


def _points(plan: Plan, half_width: float) -> str:
    """Of a percentage, since 5% could be read as a share of the value."""
    if plan.parameters[plan.target.parameter].kind == "probability":
        points = round(100 * half_width, 8)
        return "1 percentage point" if points == 1 else f"{exact(points)} percentage points"
    return exact(half_width)


def _studies(trial: Trial) -> str:
    return f"{trial.runs:,} simulated studies"
