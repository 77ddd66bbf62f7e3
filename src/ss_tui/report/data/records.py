"""Results as plain data. These shapes are the JSON output and the Python API's results: keys are only ever added."""

import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from ss_tui.model.kinds import Span
from ss_tui.numbers import Num, finite
from ss_tui.planning.formula.analysis import Analysis
from ss_tui.planning.formula.wider_models import wider_models
from ss_tui.report.words.warnings import warning_texts
from ss_tui.study.listing import listed_inputs, listed_settings
from ss_tui.study.options import Z90, Z95
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, site_names, title_of, untouched_examples
from ss_tui.study.tags import handled, has_shares, to_tag, total

if TYPE_CHECKING:
    from ss_tui.planning.advice.comparison import Entry
    from ss_tui.planning.advice.sensitivity import Sensitivity
    from ss_tui.planning.simulating.simulation import Outcome, Simulation
    from ss_tui.planning.solving.solution import Choice, Solution

Record: TypeAlias = dict[str, Any]


def to_json(records: Iterable[Record]) -> str:
    return json.dumps({"studies": list(records)}, allow_nan=False) + "\n"


def error_record(study: Study, message: str) -> Record:
    typed = {"config": dict(study.config), "inputs": dict(study.inputs)}
    return {"name": title_of(study), "design": study.design, **typed, "warnings": [], "error": message}


def analysis_record(analysis: Analysis) -> Record:
    plan = analysis.plan
    points = plan.sweep.points if plan.sweep else (None,)

    def rows(label: Record, **columns: Num | None) -> list[Record]:
        lists = {key: column.tolist() for key, column in columns.items() if column is not None}
        return [
            {**label, "x": x, **{key: finite(cells[i]) for key, cells in lists.items()}} for i, x in enumerate(points)
        ]

    results = []
    for name, found in analysis.precision.items():
        results += rows(
            {"parameter": name},
            value=found.value,
            se=found.se,
            hw95=found.se * Z95,
            hw90=found.se * Z90,
            power=analysis.power(name),
            meets_standard=analysis.meets_standard(name),
            bias=found.bias,
            cv_estimate=found.cv,
        )
    record = _head(plan, warning_texts(analysis)) | {
        "range": plan.sweep.name if plan.sweep else None,
        "results": results,
        "tests": [row for test, power in analysis.tests.items() for row in rows({"test": test}, power=power)],
        "counts": [row for c in analysis.counts for row in rows({"row": c.row, "column": c.column}, expected=c.value)],
        "derived": [row for name, value in analysis.derived.items() for row in rows({"input": name}, value=value)],
    }
    if models := wider_models(plan, plan.headline):
        record["models"] = [{"model": model.name, "parameter": plan.headline, "se": model.se} for model in models]
    return record


def solution_record(solution: "Solution") -> Record:
    """All but `recommended` and `check` describe the formula's answer."""
    from ss_tui.report.words.advice import notes_on, warnings_on
    from ss_tui.report.words.reasons import why_not

    target, formula = solution.plan.target, solution.formula
    found, is_reached = formula.outcome.precision[target.parameter], not solution.reason
    record = _head(solution.plan, warnings_on(solution)) | {
        "parameter": target.parameter,
        "solution": dict(formula.setting) if is_reached else None,
        **_errors(finite(found.se[0])),
    }
    if target.test:
        record |= {"test": target.test, "power": formula.result}
    elif (power := formula.outcome.power(target.parameter)) is not None:
        record["power"] = finite(power[0])
    if (chance := formula.outcome.meets_standard(target.parameter)) is not None:
        record["meets_standard"] = finite(chance[0])
    record |= {"animals": formula.animals if is_reached else None, "cost": formula.cost if is_reached else None}
    if target.cheapest:
        record["saving"] = solution.saving
    if solution.reason:
        record["reason"] = why_not(solution)
    record |= {"notes": notes_on(solution), "target": _target(solution.plan), **_recommendation(solution)}
    if found.bias is not None:
        record["bias"] = finite(found.bias[0])
    return record | {"passes": formula.passes, **_tags(solution.answer), **_other_answers(solution)}


def simulation_record(simulation: "Simulation") -> Record:
    from ss_tui.planning.simulating.verdict import verdict
    from ss_tui.report.words.faults import full_verdict

    plan = simulation.plan
    return _head(plan, [*warning_texts(simulation.formula), *_range_warning(plan)]) | {
        "runs": plan.checks.runs,
        "seed": plan.checks.seed,
        "results": [
            _outcome(name, outcome, verdict(simulation, name).trusted) for name, outcome in simulation.outcomes.items()
        ],
        "tests": [
            {"test": test, "power": power, "rejected": rejected} for test, (power, rejected) in simulation.tests.items()
        ],
        "verdict": full_verdict(simulation, plan.headline)[1],
    }


def sensitivity_record(found: "Sensitivity") -> Record:
    from ss_tui.report.words.reasons import why_not

    remedy = found.remedy
    record = _head(found.plan, [*found.plan.warnings, *_range_warning(found.plan)]) | {
        "parameter": found.parameter,
        "se": found.se,
        "results": [
            {
                "input": guess.name,
                "value": guess.value,
                "low": guess.low,
                "high": guess.high,
                "se_low": guess.se_low,
                "se_high": guess.se_high,
                "measure_low": guess.measure_low,
                "measure_high": guess.measure_high,
            }
            for guess in found.guesses
        ],
        "pessimistic": dict(found.pessimistic),
        "pessimistic_se": found.pessimistic_se,
        "solution": None if remedy.setting is None else dict(remedy.setting),
    }
    if remedy.reason:
        record["reason"] = why_not(remedy)
    return record | {
        "measure": found.measure,
        "measure_name": found.measure_name,
        **_recommendation(remedy),
        "arrays": [array._asdict() for array in found.arrays],
    }


def comparison_record(entry: "Entry") -> Record:
    from ss_tui.report.words.comparing import entry_warnings

    answer = entry.solution.answer if entry.solution else None
    return _head(entry.plan, [*entry_warnings(entry), *_range_warning(entry.plan)]) | {
        "parameter": entry.parameter,
        "value": entry.value,
        **_errors(entry.se),
        "animals": round(total(entry.plan)),
        "cost": total(entry.plan, priced=True),
        "meets_target": entry.met,
        "needs": answer.animals if answer and entry.plan.releases else None,
        **_recommendation(entry.solution),
        **(_tags(answer) if entry.solution else _tags_of(entry.plan)),
    }


def _head(plan: Plan, warnings: Sequence[str]) -> Record:
    config = {setting.name: plan.config[setting.name] for setting in listed_settings(plan)}
    inputs: Record = {name: value for name, value in plan.base.items() if name in plan.fields}
    if plan.sweep:
        ranged = config if plan.sweep.name in plan.config else inputs
        ranged[plan.sweep.name] = str(Span(plan.sweep.points[0], plan.sweep.points[-1]))
    if plan.design.link and plan.design.link[1] not in inputs:
        inputs[plan.design.link[1]] = inputs[plan.design.link[0]]
    head = {
        "name": plan.title,
        "design": plan.design.name,
        "config": config,
        "inputs": {name: inputs[name] for name in listed_inputs(plan) if name in inputs},
        "warnings": list(warnings),
    }
    optional = {"examples": untouched_examples(plan.study), "sites": site_names(plan.study)}
    return head | {key: value for key, value in optional.items() if value}


def _target(plan: Plan) -> Record:
    """With the keys of a session's target, and without those that play no part."""
    target = plan.target
    assert target.goal
    is_tested = target.goal.measure == "power" or bool(target.test)
    parts = {
        target.goal.measure: target.goal.level,
        "parameter": None if target.test else target.parameter,
        "test": target.test,
        "vary": target.vary,
        "cheapest": target.cheapest or None,
        "null": None if target.test or target.side else plan.null_for(target.parameter),
        "alpha": target.alpha if is_tested or target.null is not None else None,
        "one_sided": target.one_sided or None,
        "standard": target.standard,
        "assurance": target.assurance,
        target.side: target.null if target.side else None,
    }
    return {key: value for key, value in parts.items() if value is not None}


def _recommendation(solution: "Solution | None") -> Record:
    from ss_tui.planning.simulating.trial import SEED
    from ss_tui.report.words.faults import faults_text

    if solution is None or solution.check is None:
        return {"recommended": None, "check": None}
    choice = solution.recommended
    trial, reason = solution.check, faults_text(solution.plan, solution.check.faults)
    check = {
        "runs": trial.runs,
        "seed": SEED,
        "holds": trial.holds,
        "achieved": trial.achieved,
        "reason": reason or None,
    }
    if choice is None:
        return {"recommended": None, "check": check | {"animals": None, "cost": None, "passes": None}}
    totals = {"animals": choice.animals, "cost": choice.cost, "passes": choice.passes}
    return {"recommended": dict(choice.setting), "check": check | totals}


def _tags(choice: "Choice | None") -> Record:
    return _tags_of(choice.outcome.plan) if choice else {}


def _tags_of(plan: Plan) -> Record:
    return {"to_tag": to_tag(plan)} if has_shares(plan) else {}


def _other_answers(solution: "Solution") -> Record:
    """Each only where it applies."""
    record: Record = {}
    if solution.remedy:
        record["remedy"] = dict(solution.remedy.setting)
        record |= {f"remedy_{key}": tags for key, tags in _tags(solution.remedy).items()}
    if solution.to_show and solution.to_show.answer:
        record["to_show"] = dict(solution.to_show.answer.setting)
    if solution.answer and (expected := handled(solution.answer.outcome.plan)):
        record["handled"] = expected
    return record


def _outcome(name: str, outcome: "Outcome", trusted: bool) -> Record:
    row = {
        "parameter": name,
        "value": outcome.value,
        "se": outcome.se,
        "mean": outcome.mean,
        "sd": outcome.sd,
        "bias": outcome.bias,
        "coverage95": outcome.coverage,
        "failed": outcome.failed,
        "above_one": outcome.above_one,
        "meets_target": outcome.meets_target,
        "trusted": trusted,
        "passes": outcome.passes,
    }
    return row if outcome.rejected is None else row | {"power": outcome.power, "rejected": outcome.rejected}


def _errors(se: float | None) -> Record:
    return {"se": se, "hw95": se and se * Z95, "hw90": se and se * Z90}


def _range_warning(plan: Plan) -> list[str]:
    return [f"{plan.sweep.name} is held at {plan.sweep.points[0]}, the start of its range."] if plan.sweep else []
