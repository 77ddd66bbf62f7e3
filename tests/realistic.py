"""Seeded questions such as a biologist might ask of any design, and what must be true of every answer.

`python tests/realistic.py FIRST COUNT` asks many, and prints each answer with anything that is amiss.
"""

import json
import random
import re
import sys
from dataclasses import replace
from datetime import datetime

import ss_tui
from ss_tui.model import designs
from ss_tui.model.fields import DETECTION, POPULATION, RELATIVE_SURVIVAL, SURVIVAL, VARIATION
from ss_tui.planning.solving.solve import solve
from ss_tui.report.data.records import solution_record
from ss_tui.report.lettering import Lettering
from ss_tui.report.pages.full_report import report_blocks
from ss_tui.report.pages.solution import instruction, solution_page
from ss_tui.report.text.lines import plain_text
from ss_tui.study.checking import check, require
from ss_tui.study.targets import goal_in_doubt, planned_value

GOALS = ("se", "hw95", "cv", "rel95", "power", "above", "assurance", "budget", "cheapest", "vary")
CLEARLY = 0.9
"""Simulated answers are noisy, so only a fall by more than a tenth counts as fewer."""


def question(seed):
    """Successive seeds go through every design and goal."""
    rng = random.Random(seed)
    name, goal = designs.NAMES[seed % len(designs.NAMES)], GOALS[(seed + seed // len(designs.NAMES)) % len(GOALS)]
    while True:
        study = _study(rng, designs.find(name))
        if (plan := check(study).plan) and (target := _target(rng, plan, goal)):
            costs = {release: rng.choice([1, 3, 50, 230]) for release in plan.releases} if goal in GOALS[7:9] else {}
            study = replace(study, target=target, costs=costs)
            problems, plan = check(study)
            if not problems and not goal_in_doubt(plan):
                return study
        goal = goal if rng.random() < 0.9 else "cv"


def _study(rng, design):
    config = {}
    for setting in design.settings:
        if setting.name == design.replicate_setting:
            config[setting.name] = rng.choice([1, 1, 1, 4, 12])
        elif isinstance(setting.choices, range):
            config[setting.name] = rng.choice(setting.choices[: 6 if setting.name == "years" else 3])
        elif not setting.extra:
            config[setting.name] = rng.choice(setting.choices)
    inputs = {}
    for name, field in design.inputs_by_name({s.name: s.default for s in design.settings} | config).items():
        if field.replaces or field.derived:
            continue
        if field.role in (SURVIVAL, RELATIVE_SURVIVAL, DETECTION):
            odds = field.example / (1 - field.example) * 4 ** rng.uniform(-1, 1)
            inputs[name] = round(odds / (1 + odds), 3)
        elif field.role is POPULATION:
            inputs[name] = round(field.example * 5 ** rng.uniform(-1, 1))
        elif field.kind is VARIATION.kind and rng.random() < 0.25:
            inputs[name] = rng.choice([0.01, 0.03])
        elif name in ("usable", "chat", "lost") and rng.random() < 0.15:
            inputs[name] = {"usable": 0.8, "chat": 1.7, "lost": 0.03}[name]
        elif name == "Rtest" and "lost" in inputs and rng.random() < 0.6:
            inputs[name] = 100
    return ss_tui.example(design.name, config=config, inputs=inputs)


def _target(rng, plan, goal):
    parameter = rng.choice([name for name, each in plan.parameters.items() if not (each.extra or each.needs)])
    plan = plan._replace(target=plan.target._replace(parameter=parameter))
    value, each = abs(planned_value(plan)), plan.parameters[parameter]
    share = rng.choice([0.02, 0.05, 0.1, 0.2]) * (2 if each.kind == "difference" else 1)
    size = float(f"{value * share:.2g}")
    if not size:
        return None
    if goal == "power":
        if plan.tests:
            return {"power": 0.8, "test": rng.choice([name for name, test in plan.tests.items() if not test.extra])}
        null = {} if each.usual_null is not None else {"null": float(f"{value * (1 - 2 * share):.3g}")}
        return {"parameter": parameter, "power": rng.choice([0.8, 0.9]), **null}
    level = float(f"{planned_value(plan) - 2 * size:.3g}")
    return {"parameter": parameter} | {
        "se": {"se": size},
        "hw95": {"hw95": 2 * size},
        "cv": {"cv": share},
        "rel95": {"rel95": 2 * share},
        "above": {"above": level},
        "assurance": {"se": size, "assurance": 0.8, **rng.choice([{}, {"standard": level}])},
        "budget": {"budget": rng.choice([20_000, 150_000])},
        "cheapest": {"se": size, "cheapest": True},
        "vary": {"se": size, "vary": rng.choice([name for name in plan.variables if name != "Rtest"])},
    }[goal]


def effort(answer):
    """Of a solution's record: its cost or, where that is not what was varied, the largest value that was."""
    if not answer["recommended"]:
        return None
    return (
        answer["check"]["cost"]
        if answer["check"]["cost"] and "vary" not in answer["target"]
        else max(answer["recommended"].values())
    )


def faults(study, with_report=False):
    """What is wrong with the answers to this question, and to its neighbours."""
    solution = solve(require(study))
    page, answer = plain_text(solution_page(solution), Lettering()), solution_record(solution)
    json.dumps(answer, allow_nan=False)
    if re.search(r"\b(nan|inf|None)\b", page):
        yield "the page shows what is not a number"
    (compared,) = ss_tui.compare([study])
    if compared["recommended"] != answer["recommended"]:
        yield f"compare recommends {compared['recommended']}"
    needed = effort(answer)
    if needed is None:
        return
    releases = require(study).releases
    tiny = [name for name, size in answer["recommended"].items() if name in releases and 0 < size < 5]
    if unexplained := [name for name in tiny if name not in " ".join(answer["warnings"])]:
        yield f"nothing is said of how few {unexplained} are"
    if with_report and releases:
        report = plain_text(report_blocks([study], [], datetime(2027, 1, 1)), Lettering())
        if f"{answer['check']['animals']:,}" not in report and not any(
            f"{n:,}" in report for n in answer["recommended"].values()
        ):
            yield "the report asks for another number"
    if "budget" not in study.target:
        for change, other in _no_easier(study):
            if (more := effort(other)) is not None and more < CLEARLY * needed - 1 * (needed > 1):
                yield f"{change} needs {more}, not {needed}"
    if "assurance" in study.target:
        alone = {key: value for key, value in study.target.items() if key != "assurance"}
        if needed < (effort(ss_tui.solve(replace(study, target=alone))) or 0):
            yield "the assurance needs fewer than its goal"


def _no_easier(study):
    plan, harder = require(study), dict(study.target)
    for goal in {"se", "hw95", "cv", "rel95"} & set(harder):
        harder[goal] *= 0.8
    if "power" in harder or "above" in harder:
        harder["power"] = 0.95
    yield "a harder goal", ss_tui.solve(replace(study, target=harder))
    # Where detection is the effort, or part of what is estimated, a lower one is not simply worse.
    arrays = [
        name for name, field in plan.fields.items() if field.array and name not in (*plan.effects, plan.target.vary)
    ]
    if arrays and plan.releases:
        worse = {name: study.inputs[name] * 0.8 for name in arrays}
        yield "worse detection", ss_tui.solve(replace(study, inputs={**study.inputs, **worse}))
    pessimistic = ss_tui.sensitivity(study)
    yield "the pessimistic case", pessimistic | {"target": study.target}


def _command(study):
    given = " ".join(f"{name}={str(value).lower()}" for name, value in {**study.config, **study.inputs}.items())
    flags = [f"--{key}" + ("" if value is True else f" {value}") for key, value in study.target.items()]
    return " ".join([study.design, given, *flags, *(f"--cost {name}={cost}" for name, cost in study.costs.items())])


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        asked = question(seed)
        try:
            amiss, said = list(faults(asked, with_report=seed % 10 == 0)), instruction(solve(require(asked)))
        except Exception as error:
            amiss, said = [repr(error)], ""
        print(json.dumps({"seed": seed, "question": _command(asked), "answer": said, "amiss": amiss}), flush=True)
