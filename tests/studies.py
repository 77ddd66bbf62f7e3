"""Studies and short cuts that many tests use."""

from dataclasses import replace

import ss_tui
from ss_tui import Study
from ss_tui.model import designs
from ss_tui.study.checking import require
from ss_tui.study.study import example_study

RIVER = Study(
    "single-release",
    name="Upper river",
    config={"reaches": 3},
    inputs={"R0": "1000:2000", "S1": 0.92, "S2": 0.85, "SP": 0.6, "P1": 0.3, "P2": 0.4, "D1": 0.05},
)
DAM = ss_tui.example("virtual-paired-release", config={"link": True})
DAM = replace(DAM, name="Dam passage")

EXAMPLES = {name: example_study(name) for name in designs.NAMES}
VARIANTS = EXAMPLES | {
    "dose-response chronic": ss_tui.example("dose-response", config={"effect": "chronic", "reaches": 3}),
    "two-factor chronic": ss_tui.example("two-factor", config={"effect": "chronic", "reaches": 3}),
    "robust-design Mb": ss_tui.example("robust-design", config={"occasions": 4, "samples": 5, "closed_model": "Mb"}),
    "robust-design Mh": ss_tui.example("robust-design", config={"occasions": 4, "samples": 5, "closed_model": "Mh"}),
}
WITH_RELEASES = [name for name, study in EXAMPLES.items() if require(study).releases]


def largest(name):
    settings = designs.find(name).settings
    config = {s.name: s.choices[-1] for s in settings if s.name != "replicates" and not s.extra}
    hardest = {"effect": "chronic"}
    return ss_tui.example(name, config={key: hardest.get(key, value) for key, value in config.items()})


def changed(study, **inputs):
    return replace(study, inputs={**study.inputs, **inputs})


def errors(study):
    return {row["parameter"]: row["se"] for row in ss_tui.analyse(study)["results"]}


def powers(study):
    return {row["test"]: row["power"] for row in ss_tui.analyse(study)["tests"]}
