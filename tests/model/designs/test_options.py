"""Ranges and limits, in the configurations that the examples leave out."""

from itertools import product

import pytest
from studies import changed

import ss_tui
from ss_tui import InputError, example

CONFIGS = {
    "thresholds": ("dose-response", {"groups": 4, "effect": "free"}),
    "unordered classes": ("two-factor", {"reaches": 3, "effect": "free"}),
    "H1phi": ("dose-response", {"groups": 4, "reaches": 3, "effect": "chronic", "model": "H1phi"}),
    "H2phi": ("dose-response", {"groups": 4, "reaches": 3, "effect": "chronic", "model": "H2phi"}),
    "separate detection": ("two-groups", {"reaches": 3}),
    "shared detection": ("two-groups", {"reaches": 3, "detection": "shared"}),
    "yearly survival": ("multi-year", {"years": 5, "model": "yearly"}),
    "a trend": ("multi-year", {"years": 5, "model": "trend"}),
    "Schnabel": ("closed-population", {"samples": 3}),
    "unequal catching": ("closed-population", {"samples": 4, "closed_model": "Mh"}),
}
OPTIONS = {name: example(design, config=config) for name, (design, config) in CONFIGS.items()}


@pytest.mark.parametrize("name", OPTIONS)
def test_a_range_of_any_input_gives_the_answers_of_its_points(name):
    study = OPTIONS[name]
    for key, value in study.inputs.items():
        end = value + 1 if key.startswith(("R", "N", "n", "dose")) else value - 0.1
        ranged = ss_tui.analyse(changed(study, **{key: f"{min(value, end)}:{max(value, end)}"}))
        alone = ss_tui.analyse(study)
        for table, figure in (("results", "se"), ("tests", "power")):
            at_value = [row[figure] for row in ranged[table] if row["x"] == pytest.approx(value)]
            assert at_value == pytest.approx([row[figure] for row in alone[table]], rel=1e-5), key


@pytest.mark.parametrize("name", OPTIONS)
def test_any_input_at_its_limit_gives_an_answer_or_a_reason(name):
    study = OPTIONS[name]
    for key, limit in product(study.inputs, (0, 1)):
        try:
            result = ss_tui.analyse(changed(study, **{key: limit}))
        except InputError as error:
            assert key in str(error)
            continue
        figures = [row["se"] for row in result["results"]] + [row["power"] for row in result["tests"]]
        if None in figures:
            assert f"{key} is 0" in " ".join(result["warnings"]), key
        assert all(0 <= figure < 1000 for figure in figures if figure is not None)
