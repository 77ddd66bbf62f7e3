"""Detection and spans, ratios above 1, and the warnings of the river designs."""

import numpy as np
import pytest
from brute_force import histories, standard_errors
from studies import EXAMPLES, changed, errors

import ss_tui
from ss_tui import InputError, Study
from ss_tui.planning.formula.analysis import analyse
from ss_tui.study.checking import require

RIVER = {"S1": 0.9, "S2": 0.7, "S3": 0.8, "S4": 0.6, "P1": 0.3, "P2": 0.5, "P3": 0.2, "P4": 0.7, "SP": 0.4}


def all_errors(study):
    return {name: found.se[0] for name, found in analyse(require(study).including_all()).precision.items()}


def warnings(study):
    return " ".join(ss_tui.analyse(study)["warnings"])


def test_detection_and_spans_match_the_likelihood():
    def cells(t):
        survival, detection, removal = [*t[:4], t[8]], [*t[4:8], 1], [0.2, 0, 0.4, 0]
        return np.concatenate(
            [n * histories(survival[i:], detection[i:], removal[i:]) for i, n in ((0, 900), (2, 300))]
        )

    spans = {f"S{i}to{j}": (i, j) for i in range(1, 4) for j in range(i + 1, 5)}
    expected = standard_errors(
        cells, list(RIVER.values()), lambda t: [*t, *(np.prod(t[i - 1 : j]) for i, j in spans.values())]
    )
    inputs = RIVER | {"R0": 900, "R2": 300, "D1": 0.2, "D3": 0.4}
    found = all_errors(Study("single-release", config={"reaches": 5}, inputs=inputs))
    assert [found[name] for name in [*RIVER, *spans]] == pytest.approx(list(expected))


def test_a_span_outlasts_a_site_that_sees_nothing():
    blind = Study("single-release", config={"reaches": 5}, inputs=RIVER | {"R0": 900, "P2": 0})
    inputs = {"R0": 900, "S1": 0.9, "S2": 0.56, "S3": 0.6, "P1": 0.3, "P2": 0.2, "P3": 0.7, "SP": 0.4}
    found = all_errors(blind)
    assert np.isnan([found["S2"], found["S3"], found["S1to2"]]).all()
    assert found["S2to3"] == pytest.approx(errors(Study("single-release", config={"reaches": 4}, inputs=inputs))["S2"])


def test_a_span_is_called_by_the_names_of_its_sites():
    sites = {"release": "Lewiston", "1": "Granite", "3": "McNary"}
    plan = require(Study("single-release", config={"reaches": 5}, inputs=RIVER | {"R0": 900}, sites=sites))
    assert [plan.meaning(name) for name in ("S2to3", "S1to2", "P3")] == [
        "survival from Granite to McNary",
        "survival from Lewiston to site 2",
        "detection at McNary",
    ]


def test_transported_fish_may_return_twice_as_often():
    study = Study("ricker", inputs={"Rt": 5000, "Rc": 8000, "St": 2, "Sc": 1, "P": 0.01})
    assert errors(study)["St"] == pytest.approx(2 * np.sqrt(1 / 100 - 1 / 5000 + 1 / 80 - 1 / 8000))
    assert not warnings(study)


def test_a_paired_ratio_above_one_is_as_precise_as_its_inverse():
    better = errors(changed(EXAMPLES["paired-release"], St=1.5, Sc=0.6))["St"]
    worse = errors(changed(EXAMPLES["paired-release"], St=0.6 / 0.9, Sc=0.9))["St"]
    assert better / 1.5 == pytest.approx(worse * 1.5)


@pytest.mark.parametrize(
    ("design", "inputs", "message"),
    [
        ("ricker", {"St": 95}, r"Did you mean 0.95 \(95%\)\?"),
        ("paired-release", {"St": 95}, r"Did you mean 0.95 \(95%\)\?"),
        ("paired-release", {"St": 1.3, "Sc": 0.8}, "Lower St to 1.25 or less"),
        ("ricker", {"St": 2.1, "Sc": 1, "P": 0.5}, "Lower St to 2 or less"),
    ],
)
def test_the_treatment_groups_own_chance_cannot_pass_one(design, inputs, message):
    with pytest.raises(InputError, match=message):
        ss_tui.analyse(changed(EXAMPLES[design], **inputs))


def test_a_percentage_that_is_a_possible_ratio_is_queried():
    assert "Did you mean 0.15 (15%)?" in warnings(changed(EXAMPLES["ricker"], St=15, P=0.005))


@pytest.mark.parametrize(
    ("design", "inputs"),
    [
        ("single-site", {"SP": 0.995}),
        ("single-release", {"S1": 0.999, "P1": 0.999}),
        ("paired-release", {"St": 0.999, "Sc": 0.999, "P1": 0.999}),
        ("virtual-paired-release", {"Sdam": 0.999, "S1": 0.999, "P1": 0.999}),
        ("ricker", {"St": 0.99, "Sc": 1, "P": 1}),
        ("dead-fish", {"S": 0.99, "P_live": 1}),
        ("virdct-reduced", {"SD": 0.999, "P1": 0.999}),
        ("tributary-cohort", {"S": 0.999, "P1": 0.999, "S1_1": 1, "S1_2": 1}),
    ],
)
def test_few_deaths_draw_a_warning(design, inputs):
    assert not warnings(EXAMPLES[design])
    assert " never " in warnings(changed(EXAMPLES[design], **inputs))


def test_the_number_seen_is_binomial_and_listed_only_when_asked_for():
    creek = ss_tui.Study("single-site", inputs={"R": 30, "SP": 0.1})
    assert [row["parameter"] for row in ss_tui.analyse(creek)["results"]] == ["SP"]
    _, seen = ss_tui.analyse(creek, all=True)["results"]
    assert (seen["value"], seen["se"]) == pytest.approx((3, (30 * 0.1 * 0.9) ** 0.5))
