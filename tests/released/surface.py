"""What a program can rely on in a release: its names, flags, keys, columns, rows, defaults and exit statuses.

Run against a release, this file writes that release's record: cd tests && python -m released.surface > 0.2.0.json
It records neither prose nor anything drawn at random.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import shlex
import tempfile
from pathlib import Path

from released.questions import CALLS, COMMANDS, EXPORTS, FILES, FITS, QUESTIONS

import ss_tui
from ss_tui.cli.main import main

_TABLES = ("results", "tests", "counts", "derived", "models", "arrays")
_ROW_NAMES = ("parameter", "test", "input", "x", "model")
_FIGURES = ("value", "se", "hw95", "hw90", "expected", "low", "high", "se_low", "se_high")
_MORE_FIGURES = ("power", "meets_standard", "cv_estimate", "measure_low", "measure_high")
_SAME = ("name", "design", "parameter", "test", "range", "examples", "runs", "seed")
_MAPPINGS = ("config", "inputs", "sites", "target", "pessimistic")
_TOTALS = ("value", "se", "hw95", "hw90", "power", "meets_standard", "animals", "cost", "saving", "pessimistic_se")


def run(command):
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    words = [str(FILES.get(word, word)) for word in shlex.split(command)]
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(io.StringIO()):
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
    output.seek(0)
    return status, output.read()


def keywords(name):
    """Each argument of a public name, with how it is passed and whether it is required."""
    return [[p.name, p.kind.name, p.default is p.empty] for p in _parameters(name)]


def defaults(name):
    return {p.name: repr(p.default) for p in _parameters(name) if p.default is not p.empty}


def _parameters(name):
    if name == "InputError":
        return []
    return [p for p in inspect.signature(getattr(ss_tui, name)).parameters.values() if not p.name.startswith("_")]


def flags(command):
    return sorted(set(re.findall(r"--[a-z0-9-]+", run(f"{command} --help")[1])))


def answer(question, only=None):
    status, text = run(f"{question} --format json")
    studies = [shape(study, only) for study in json.loads(text)["studies"]]
    return {"status": status, **_csv(question), "studies": studies}


def call(name, only=None):
    result = CALLS[name]()
    return [shape(study, only) for study in (result if isinstance(result, list) else [result])]


def fitted(question):
    """The estimates, and the studies that --save makes of them."""
    with tempfile.TemporaryDirectory() as folder:
        status, text = run(f"fit {question} --format json --save {shlex.quote(folder)}/saved.toml")
        saved = ss_tui.load(Path(folder, "saved.toml"))
    record = json.loads(text)
    return {
        "status": status,
        **_csv(f"fit {question}"),
        "keys": list(record),
        "facts": {
            **{key: record[key] for key in ("sites", "animals", "design", "results", "tests", "groups")},
            "left_out": [{"count": row["count"]} for row in record["left_out"]],
            "saved": [
                {"design": study.design, **{key: dict(getattr(study, key)) for key in ("config", "sites")}}
                | {key: {name: float(v) for name, v in getattr(study, key).items()} for key in ("inputs", "errors")}
                for study in saved
            ],
        },
    }


def exported(question):
    """The status, and the bytes by which the kind of file is known."""
    *words, name = question.split()
    with tempfile.TemporaryDirectory() as folder:
        status, _ = run(f"export {' '.join(words)} {shlex.quote(folder)}/{name}")
        data = Path(folder, name).read_bytes()
    return [status, bool(data) if name.endswith(".txt") else data[:4].hex()]


def _csv(question):
    table = list(csv.reader(io.StringIO(run(f"{question} --format csv")[1])))
    return {"columns": table[0] if table else [], "lines": len(table)}


def shape(study, only=None):
    """A range's rows are many, so the figures of its first few stand for all. `only` names the parameters and tests."""
    found = {key: study[key] for key in (*_SAME, *_MAPPINGS) if key in study}
    found |= {"keys": list(study), "row_keys": {}, "rows": {}, "figures": {}, "more_figures": {}}
    found["inner_keys"] = {key: list(study[key]) for key in ("recommended", "check") if study.get(key)}
    if "assurance" not in study.get("target", {}):  # With an assurance, the formula's answer is simulated too.
        found |= {key: study[key] for key in ("solution",) if key in study}
        found["totals"] = {key: _rounded(study[key]) for key in _TOTALS if key in study}
    for table in _TABLES:
        # Guesses that move nothing are ranked by rounding error, which differs between machines.
        rows = [
            row for row in study.get(table, []) if abs((row.get("se_low") or 0) - (row.get("se_high") or 1)) > 1e-12
        ]
        if only is not None and table in ("results", "tests"):
            rows = [row for row in rows if row.get("parameter", row.get("test")) in only]
        found["row_keys"][table] = list(dict.fromkeys(key for row in rows for key in row))
        found["rows"][table] = " ".join(str(row[key]) for row in rows for key in _ROW_NAMES if row.get(key) is not None)
        for group, keys in (("figures", _FIGURES), ("more_figures", _MORE_FIGURES)):
            found[group][table] = [_rounded(row[key]) for row in rows[:30] for key in keys if key in row]
    return found


def _rounded(figure):
    return None if figure is None else float(f"{figure:.7g}")


def _without_empty_tables(value):
    if isinstance(value, list):
        return [_without_empty_tables(item) for item in value]
    if isinstance(value, dict):
        is_by_table = tuple(value) == _TABLES
        return {key: _without_empty_tables(item) for key, item in value.items() if item or not is_by_table}
    return value


if __name__ == "__main__":
    record = {f"name {name}": keywords(name) for name in ss_tui.__all__}
    record |= {f"defaults {name}": defaults(name) for name in ss_tui.__all__}
    record |= {f"flags {command}": flags(command) for command in COMMANDS}
    record |= {f"ask {question}": answer(question) for question in QUESTIONS}
    record |= {f"call {name}": call(name) for name in CALLS}
    record |= {f"fit {question}": fitted(question) for question in FITS}
    record |= {f"export {question}": exported(question) for question in EXPORTS}
    lines = (f"{json.dumps(key)}: {json.dumps(_without_empty_tables(value))}" for key, value in record.items())
    print("{\n" + ",\n".join(lines) + "\n}")
