"""Probabilities of 0 and 1, missing estimates, ranges and warnings."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from studies import DAM, RIVER, VARIANTS, changed, errors

import ss_tui
from ss_tui import InputError, example
from ss_tui.model.stats.fitting.information import covariance_root
from ss_tui.study.checking import require


def warnings(study):
    return " ".join(ss_tui.analyse(study)["warnings"])


def test_a_perfect_array_gives_the_binomial_error():
    assert errors(changed(RIVER, R0=1500, S1=0.9, P1=1, S2=0))["S1"] == pytest.approx(math.sqrt(0.9 * 0.1 / 1500))


@pytest.mark.parametrize(
    ("name", "edge", "parameter"),
    [
        ("virdct-full", {"omega": 0}, "SD"),
        ("virdct-full", {"psi": 0, "P1": 1}, "SD"),
        ("virdct-reduced", {"phi": 0}, "SD"),
        ("single-release", {"P1": 0}, "S_overall"),
        ("dose-response", {"P1": 1, "SP": 1}, "b1"),
        ("dose-response", {"P1": 0}, "Srel4"),
        ("jolly-seber", {"Pc": 1}, "Sc1"),
        ("jolly-seber", {"Sc": 0}, "Sc1"),
        ("robust-design", {"Sc": 0}, "Bc1"),
        ("robust-design Mb", {"Pc": 1}, "Sc1"),
    ],
)
def test_an_edge_gives_the_limit_of_its_neighbours(name, edge, parameter):
    near = {key: abs(value - 1e-6) for key, value in edge.items()}
    assert errors(changed(VARIANTS[name], **edge))[parameter] == pytest.approx(
        errors(changed(VARIANTS[name], **near))[parameter], rel=1e-3
    )


@pytest.mark.parametrize(
    ("name", "edge", "parameter", "reason"),
    [
        ("single-release", {"P1": 0}, "S1", "P1 is 0, so no animal is seen at site 1"),
        ("single-release", {"D1": 1}, "S_overall", "D1 is 1"),
        ("ricker", {"Rc": 0}, "St", "Rc is 0"),
        ("virdct-full", {"omega": 1, "PD": 0.95}, "SD", "cannot be told apart"),
        ("dead-fish", {"P_live": 0.4, "P_dead": 0.4}, "S", "P_live equals P_dead"),
        ("dose-response chronic", {"P1": 0, "R1": 10**9, "R2": 10**9, "R3": 10**9, "SP": 0}, "b2", "SP is 0"),
        ("two-factor", {"Rt1": 0, "Rt2": 0}, "d1", "Rt1 is 0"),
        ("jolly-seber", {"Pt": 0}, "dN2", "Pt is 0"),
        ("robust-design Mh", {"Pc": 0}, "Nc1", "Pc is 0"),
        ("dose-response chronic", {"P2": 1, "SP": 0}, "b2", "SP is 0"),
    ],
)
def test_a_missing_estimate_has_its_reason(name, edge, parameter, reason):
    study = changed(VARIANTS[name], **edge)
    assert errors(study)[parameter] is None
    assert reason in warnings(study)


@pytest.mark.parametrize(
    ("name", "inputs", "message"),
    [
        ("dose-response", {"dose3": 5}, "dose3 must be above dose2"),
        ("dose-response", {"Srel_low": 1}, "Srel_low cannot be exactly 0 or 1"),
        ("two-factor", {"St1_large": 0}, "St1_large cannot be exactly 0 or 1"),
        ("single-release", {"sigma1": 0.31}, "sigma1 must be under 0.3"),
        ("robust-design Mh", {"cv": 2}, "cv must be under 1.73"),
    ],
)
def test_impossible_combinations_name_the_cause(name, inputs, message):
    with pytest.raises(InputError, match=message):
        ss_tui.analyse(changed(VARIANTS[name], **inputs))


def test_shares_past_one_say_what_is_left():
    with pytest.raises(InputError, match=r"add up to 1\.2, which leaves -0\.2"):
        ss_tui.analyse(example("tributary-cohort", config={"ages": 3}, inputs={"pi1": 0.7, "pi2": 0.5}))


def test_a_singular_matrix_is_noticed_whatever_its_units():
    with np.errstate(all="ignore"):
        roots = covariance_root(np.array([[[1e12, 1], [1, 1e-12]], [[1e12, 0], [0, 1e-12]]]))
    assert np.isnan(roots[0]).all()
    assert np.diag(roots[1] @ roots[1].T) == pytest.approx([1e-12, 1e12])


def test_the_rest_of_a_range_still_shows():
    result = ss_tui.analyse(changed(RIVER, R0=1000, P1="0:1"))
    first = [row["se"] for row in result["results"] if row["parameter"] == "S1"]
    assert len(first) == 101
    assert first[0] is None
    assert None not in first[1:]
    assert "at P1 = 0" in result["warnings"][0]


def test_a_range_of_counts_is_rounded_without_repeats():
    assert [row["x"] for row in ss_tui.analyse(example("single-site", inputs={"R": "5:9"}))["results"]] == [
        5,
        6,
        7,
        8,
        9,
    ]


def test_a_linked_release_follows_along_a_range():
    last = ss_tui.analyse(changed(DAM, R2="1000:3000"))["results"][-1]
    assert last["se"] == pytest.approx(errors(changed(replace(DAM, config={}), R2=3000, R3=3000))["Sdam"])
    assert "R3 is linked to R2" in warnings(changed(DAM, R3=5))


def test_warnings_appear_only_when_they_apply():
    assert not any(warnings(study) for name, study in VARIANTS.items() if "Mh" not in name)
    assert "come out low" in warnings(VARIANTS["robust-design Mh"])
    assert "Rt fish seen at the site is only 3.5" in warnings(example("ricker", inputs={"Rt": 10, "P": 0.4}))
    assert "Student's t" in warnings(example("dead-fish", config={"replicates": 3}))
    assert "add up to more than 1" in warnings(example("tributary-cohort", inputs={"S": 0.6}))


@pytest.mark.parametrize("name", VARIANTS)
@settings(max_examples=40)
@given(data=st.data())
def test_any_inputs_give_a_finite_error_or_a_stated_reason(name, data):
    inputs = {}
    for key, field in require(VARIANTS[name]).fields.items():
        low, high = field.kind.low, field.kind.high
        anything = st.integers(low, high) if field.kind.whole else st.floats(low, high)
        if not field.derived and data.draw(st.integers(0, 2)) == 0:
            inputs[key] = data.draw(st.one_of(st.sampled_from([low, high]), anything))
    try:
        result = ss_tui.analyse(changed(VARIANTS[name], **inputs))
    except InputError as error:
        assert any(key in str(error) for key in VARIANTS[name].inputs | inputs)
        return
    text = json.dumps(result, allow_nan=False)
    assert " nan" not in text
    assert " inf" not in text
    if any(row["se"] is None for row in result["results"]):
        assert any("cannot be estimated" in warning for warning in result["warnings"])
    assert all(row["se"] is None or row["se"] >= 0 for row in result["results"])


@pytest.mark.parametrize(
    ("design", "inputs"), [("single-site", {"R": 100, "SP": 0.97}), ("virdct-reduced", {"V1": 100, "D1": 20})]
)
def test_too_few_deaths_draw_a_warning_as_the_interval_fails(design, inputs):
    study = changed(ss_tui.example(design), **inputs)
    assert "never seen is only" in " ".join(ss_tui.analyse(study)["warnings"])
    assert ss_tui.simulate(study)["results"][0]["coverage95"] < 0.92
