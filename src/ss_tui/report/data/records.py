"""Results as plain data. These shapes are the JSON output and the Python API's results: keys are only ever added."""

import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from ss_tui.model.kinds import Span
from ss_tui.numbers import Num, finite
from ss_tui.planning.analysis import Analysis
from ss_tui.study.options import Z90, Z95
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, title_of

if TYPE_CHECKING:
    from ss_tui.planning.comparison import Entry
    from ss_tui.planning.sensitivity import Sensitivity
    from ss_tui.planning.simulation import Simulation
    from ss_tui.planning.solving import Solution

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
        )
    return _head(plan, analysis.warnings) | {
        "range": plan.sweep.name if plan.sweep else None,
        "results": results,
        "tests": [row for test, power in analysis.tests.items() for row in rows({"test": test}, power=power)],
        "counts": [row for c in analysis.counts for row in rows({"row": c.row, "column": c.column}, expected=c.value)],
        "derived": [row for name, value in analysis.derived.items() for row in rows({"input": name}, value=value)],
    }


def solution_record(solution: "Solution") -> Record:
    target, outcome = solution.plan.target, solution.outcome
    record = _head(solution.plan, [*outcome.warnings]) | {
        "parameter": target.parameter,
        "solution": None if solution.setting is None else dict(solution.setting),
        **_errors(finite(outcome.precision[target.parameter].se[0])),
    }
    if target.test:
        record |= {"test": target.test, "power": solution.result}
    elif (power := outcome.power(target.parameter)) is not None:
        record["power"] = finite(power[0])
    if (chance := outcome.meets_standard(target.parameter)) is not None:
        record["meets_standard"] = finite(chance[0])
    animals = solution.total(priced=False)
    record |= {"animals": None if animals is None else int(animals), "cost": solution.total(priced=True)}
    if target.cheapest:
        record["saving"] = solution.saving
    if solution.setting is None:
        record["reason"] = solution.reason
    return record | {"notes": list(solution.notes)}


def simulation_record(simulation: "Simulation") -> Record:
    from ss_tui.planning.verdict import full_verdict, verdict

    plan = simulation.plan
    results = [
        {
            "parameter": name,
            "value": o.value,
            "se": o.se,
            "mean": o.mean,
            "sd": o.sd,
            "bias": o.bias,
            "coverage95": o.coverage,
            "failed": o.failed,
            "above_one": o.above_one,
            "meets_target": o.meets_target,
            "trusted": verdict(simulation, name).trusted,
        }
        for name, o in simulation.outcomes.items()
    ]
    return _head(plan, [*simulation.formula.warnings, *_range_warning(plan)]) | {
        "runs": plan.checks.runs,
        "seed": plan.checks.seed,
        "results": results,
        "tests": [
            {"test": test, "power": power, "rejected": rejected} for test, (power, rejected) in simulation.tests.items()
        ],
        "verdict": full_verdict(simulation, plan.headline).text,
    }


def sensitivity_record(found: "Sensitivity") -> Record:
    remedy = found.remedy
    return _head(found.plan, [*found.plan.warnings, *_range_warning(found.plan)]) | {
        "parameter": found.parameter,
        "se": found.se,
        "results": [
            {
                "input": d.name,
                "value": d.value,
                "low": d.low,
                "high": d.high,
                "se_low": d.se_low,
                "se_high": d.se_high,
            }
            for d in found.doubts
        ],
        "pessimistic": dict(found.pessimistic),
        "pessimistic_se": found.pessimistic_se,
        "solution": None if remedy.setting is None else dict(remedy.setting),
        **({"reason": remedy.reason} if remedy.setting is None else {}),
    }


def comparison_record(entry: "Entry") -> Record:
    return _head(entry.plan, [*entry.warnings, *_range_warning(entry.plan)]) | {
        "parameter": entry.parameter,
        "value": entry.value,
        **_errors(entry.se),
        "animals": int(entry.animals),
        "cost": entry.cost,
        "meets_target": entry.met,
    }


def _head(plan: Plan, warnings: Sequence[str]) -> Record:
    inputs: Record = {name: value for name, value in plan.base.items() if name in plan.fields}
    if plan.sweep:
        inputs[plan.sweep.name] = str(Span(plan.sweep.points[0], plan.sweep.points[-1]))
    if plan.design.link and plan.design.link[1] not in inputs:
        inputs[plan.design.link[1]] = inputs[plan.design.link[0]]
    ordered = {name: inputs[name] for name in plan.listed_inputs if name in inputs}
    return {
        "name": plan.title,
        "design": plan.design.name,
        "config": {setting.name: plan.config[setting.name] for setting in plan.listed_settings},
        "inputs": ordered,
        "warnings": list(warnings),
    }


def _errors(se: float | None) -> Record:
    return {"se": se, "hw95": se and se * Z95, "hw90": se and se * Z90}


def _range_warning(plan: Plan) -> list[str]:
    return [f"{plan.sweep.name} is held at {plan.sweep.points[0]}, the start of its range."] if plan.sweep else []
