"""What a program can rely on in a release: its names, flags, keys, columns, rows and exit statuses.

Run against a release, this file writes that release's record: python tests/released/surface.py > 0.1.0.json
"""

import contextlib
import csv
import inspect
import io
import json
import re
import shlex
from pathlib import Path

import ss_tui
from ss_tui.cli.main import main

SESSION = Path(__file__).with_name("format-1.toml")
COMMANDS = ("", "designs", "new", "run", "solve", "simulate", "sensitivity", "compare", "export")
DESIGNS = {
    "single-site": "--se 0.02",
    "single-release": "--se 0.02",
    "single-release reaches=4 replicates=3 sigma1=0.01": "--hw95 0.05 --parameter S_overall",
    "paired-release": "--se 0.02",
    "virtual-paired-release": "--se 0.015 --standard 0.93",
    "ricker": "--cv 0.03 --cheapest --cost Rt=2",
    "virdct-full": "--se 0.01",
    "virdct-reduced": "--budget 2000",
    "tributary-cohort": "--hw90 0.02",
    "dead-fish": "--se 0.04 --vary Rt",
    "dose-response": "--power 0.9 --test trend",
    "dose-response effect=chronic reaches=3": "--se 0.015",
    "two-factor": "--se 0.05 --parameter Srel1",
    "two-factor effect=chronic reaches=3": "--se 0.05 --parameter Srel2",
    "age-specific occasions=4": "--se 0.06",
    "jolly-seber occasions=5": "--se 100",
    "robust-design occasions=4 samples=5": "--se 40",
    "robust-design samples=5 closed_model=Mh": "--se 60",
}
QUESTIONS = [
    *(f"{command} {design}" for design in DESIGNS for command in ("run", "sensitivity", "compare")),
    *(f"simulate {design} --runs 20" for design in DESIGNS),
    *(f"solve {design} {goal}" for design, goal in DESIGNS.items()),
    *(f"{command} SESSION" for command in ("run", "solve", "sensitivity", "compare")),
    "simulate SESSION --runs 20 --seed 3 --alpha 0.1",
    "run ricker Rt=500:502 --null 1 --standard 0.9",
    "run ricker Rt=many",
    "solve ricker --se 1e-9",
]
_ROW_NAMES = ("parameter", "test", "input", "x")
_FIGURES = ("value", "se", "hw95", "hw90", "expected", "low", "high", "se_low", "se_high")


def run(command):
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    words = [str(SESSION) if word == "SESSION" else word for word in shlex.split(command)]
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(io.StringIO()):
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
    output.seek(0)
    return status, output.read()


def keywords(name):
    """Each argument of a public name, with how it is passed and its default."""
    if name == "InputError":
        return []
    parameters = inspect.signature(getattr(ss_tui, name)).parameters.values()
    return [[p.name, p.kind.name, p.default is p.empty] for p in parameters if not p.name.startswith("_")]


def flags(command):
    return sorted(set(re.findall(r"--[a-z0-9-]+", run(f"{command} --help")[1])))


def answer(question):
    status, text = run(f"{question} --format json")
    table = list(csv.reader(io.StringIO(run(f"{question} --format csv")[1])))
    studies = [_shape(study) for study in json.loads(text)["studies"]]
    return {"status": status, "columns": table[0] if table else [], "lines": len(table), "studies": studies}


def _shape(study):
    """A range's rows are many, so the figures of its first few stand for all."""
    shape = {key: study[key] for key in ("name", "design", "config", "inputs", "parameter", "solution") if key in study}
    shape |= {"keys": list(study), "row_keys": {}, "rows": {}, "figures": {}}
    for table in ("results", "tests", "counts", "derived"):
        # Guesses that move nothing are ranked by rounding error, which differs between machines.
        rows = [
            row for row in study.get(table, []) if abs((row.get("se_low") or 0) - (row.get("se_high") or 1)) > 1e-12
        ]
        shape["row_keys"][table] = list(dict.fromkeys(key for row in rows for key in row))
        shape["rows"][table] = " ".join(str(row[key]) for row in rows for key in _ROW_NAMES if row.get(key) is not None)
        figures = [row[key] for row in rows[:30] for key in _FIGURES if key in row]
        shape["figures"][table] = [None if figure is None else float(f"{figure:.7g}") for figure in figures]
    return shape


if __name__ == "__main__":
    record = {f"name {name}": keywords(name) for name in ss_tui.__all__}
    record |= {f"flags {command}": flags(command) for command in COMMANDS}
    record |= {f"ask {question}": answer(question) for question in QUESTIONS}
    print("{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items()) + "\n}")
