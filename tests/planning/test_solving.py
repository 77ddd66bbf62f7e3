import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.stats import norm
from studies import DAM, EXAMPLES, RIVER, VARIANTS, WITH_RELEASES, changed, errors, powers

import ss_tui
from ss_tui import InputError, example
from ss_tui.planning.formula.precision import precisions
from ss_tui.study.checking import require


def test_a_binomial_release_is_the_textbook_number():
    study = example("single-site", inputs={"SP": 0.5})
    assert ss_tui.solve(study, se=0.01)["solution"] == {"R": 2500}
    assert ss_tui.solve(study, hw95=0.03)["solution"] == {"R": 1068}
    assert ss_tui.solve(study, hw90=0.03)["solution"] == {"R": 752}
    assert ss_tui.solve(study, cv=0.1)["solution"] == {"R": 100}
    fish = ((norm.isf(0.025) * math.sqrt(0.45 * 0.55) + norm.isf(0.2) * 0.5) / 0.05) ** 2
    assert ss_tui.solve(study, power=0.8, null=0.45)["solution"] == {"R": math.ceil(fish)}


@pytest.mark.parametrize("name", VARIANTS)
def test_the_solution_meets_the_target_and_one_step_less_misses(name):
    study = VARIANTS[name]
    parameter = require(study).target.parameter
    target = errors(study)[parameter] * 0.83
    solution = ss_tui.solve(study, se=target)["solution"]
    steps = 1 if require(study).releases else 1000
    largest = max(solution, key=study.inputs.get)

    def scaled(count):
        return {key: math.ceil(round(count * study.inputs[key] / study.inputs[largest], 9)) / steps for key in solution}

    count = round(solution[largest] * steps)
    assert solution == scaled(count)
    assert (
        errors(changed(study, **solution))[parameter] <= target < errors(changed(study, **scaled(count - 1)))[parameter]
    )


@pytest.mark.parametrize(
    ("name", "test"), [("dose-response", "trend"), ("dose-response", "slope"), ("two-factor", "interaction")]
)
def test_solving_for_a_tests_power(name, test):
    solution = ss_tui.solve(EXAMPLES[name], test=test, power=0.8)["solution"]
    fewer = {key: size - 1 for key, size in solution.items()}
    assert powers(changed(EXAMPLES[name], **fewer))[test] < 0.8 <= powers(changed(EXAMPLES[name], **solution))[test]


def test_detection_is_scanned_since_removals_make_more_of_it_worse():
    study = changed(RIVER, R0=2000, D1=0.95)
    by_detection = {p / 1000: errors(changed(study, P1=p / 1000))["S2"] for p in range(1, 1001, 1)}
    passing = [p for p, se in by_detection.items() if se <= 0.09]
    assert max(passing) < 1
    assert ss_tui.solve(study, se=0.09, parameter="S2", vary="P1")["solution"] == {"P1": min(passing)}


def test_natural_variation_is_out_of_reach_until_there_are_replicates():
    study = changed(RIVER, R0=1000, sigma1=0.05)
    result = ss_tui.solve(study, se=0.02)
    assert result["solution"] is None
    assert result["se"] == pytest.approx(0.05, rel=1e-4)
    assert "Natural variation" in result["reason"]
    assert "at least 7 replicates" in result["reason"]
    needed = math.ceil((errors(study)["S1"] / 0.02) ** 2)
    solved = ss_tui.solve(study, se=0.02, vary="replicates")
    assert (solved["solution"], solved["animals"]) == ({"replicates": needed}, 1000 * needed)


def test_another_release_can_be_the_limit():
    result = ss_tui.solve(example("ricker", inputs={"Rc": 100}), se=0.02, vary="Rt")
    assert result["se"] == pytest.approx(0.92 * math.sqrt(0.24 / 0.76 / 100), rel=1e-4)
    assert "Rc = 100 limits it" in result["reason"]


def test_tributary_solves_for_the_full_variance_and_mentions_the_manuals():
    study = EXAMPLES["tributary-cohort"]
    result = ss_tui.solve(study, se=0.02)
    assert result["parameter"] == "S_full"
    assert f"{ss_tui.solve(study, se=0.02, parameter='S')['solution']['R0']:,}" in result["notes"][0]


def small_case(name):
    """The design at its smallest, with costs, and its precision and cost at every point of a grid."""
    study = example(name)
    plan = require(study)
    names = [release for release in plan.releases if release in study.inputs]
    costs = dict(zip(names, [1, 3, 2, 1.5], strict=False))
    most = {1: 400, 2: 150, 3: 36, 4: 14}[len(names)]
    grid = np.array(list(product(range(1, most + 1), repeat=len(names))))
    se = precisions(plan, plan.values(dict(zip(names, grid.T, strict=True))))[plan.target.parameter].se
    target = errors(changed(study, **dict.fromkeys(names, most // 3)))[plan.target.parameter]
    return study, costs, target * 1.001, se, grid @ [costs[n] * plan.fields[n].times for n in names]


@pytest.mark.parametrize("name", WITH_RELEASES)
def test_the_cheapest_mix_and_the_budget_match_a_grid_search(name):
    study, costs, target, se, cost = small_case(name)
    cheapest = ss_tui.solve(study, se=target, cheapest=True, costs=costs)
    assert cheapest["se"] <= target
    assert cheapest["cost"] == cost[se <= target].min()
    assert cheapest["saving"] == ss_tui.solve(study, se=target, costs=costs)["cost"] - cheapest["cost"]

    bought = ss_tui.solve(study, budget=cheapest["cost"], costs=costs)
    assert bought["cost"] <= cheapest["cost"]
    assert bought["se"] == pytest.approx(np.nanmin(se[cost <= cheapest["cost"]]))


def test_a_large_mix_is_near_the_square_root_rule():
    # For a variance of a/x + b/y, the least cost is (sqrt(a cx) + sqrt(b cy))^2 / variance.
    a, b = (0.92**2 * (1 - rate) / rate for rate in (0.92 * 0.76, 0.76))
    ideal = (math.sqrt(a * 9) + math.sqrt(b * 2)) ** 2 / 0.002**2
    assert (
        ideal
        <= ss_tui.solve(EXAMPLES["ricker"], se=0.002, cheapest=True, costs={"Rt": 9, "Rc": 2})["cost"]
        <= ideal * 1.0001
    )


def test_the_mix_respects_links_and_counts_both_releases():
    result = ss_tui.solve(DAM, se=0.015, cheapest=True, costs={"R3": 4})
    mix = result["solution"]
    assert mix["R2"] == mix["R3"]
    assert (result["animals"], result["cost"]) == (sum(mix.values()), mix["V1"] + 5 * mix["R2"])


def test_a_mix_that_leans_on_a_tiny_release_is_warned_of():
    result = ss_tui.solve(example("virdct-reduced", inputs={"phi": 0.01}), se=0.02, cheapest=True)
    assert any("dead fish released is only" in warning for warning in result["warnings"])


def test_age_specific_releases_count_on_each_occasion_in_each_group():
    assert ss_tui.compare([EXAMPLES["age-specific"]])[0]["animals"] == (200 + 200) * 4 * 2


def test_power_and_the_chance_of_a_standard():
    (row,) = ss_tui.analyse(example("single-site", inputs={"R": 400, "SP": 0.8}), null=0.75, alpha=0.1, standard=0.77)[
        "results"
    ]
    hurdle = norm.isf(0.05) * math.sqrt(0.75 * 0.25 / 400) / 0.02
    assert row["power"] == pytest.approx(norm.cdf(2.5 - hurdle) + norm.cdf(-2.5 - hurdle))
    assert row["meets_standard"] == pytest.approx(norm.cdf(1.5))


def test_sensitivity_ranks_guesses_and_covers_the_pessimistic_case():
    study = replace(EXAMPLES["ricker"], target={"se": 0.03})
    result = ss_tui.sensitivity(study)
    by_hand = {"St": (0.87, 0.96), "Sc": (0.9, 0.975), "P": (0.75, 0.85)}
    moved = {name: [errors(changed(study, **{name: end}))["St"] for end in ends] for name, ends in by_hand.items()}
    assert {row["input"]: pytest.approx([row["se_low"], row["se_high"]]) for row in result["results"]} == moved
    assert [row["input"] for row in result["results"]] == sorted(
        moved, key=lambda name: -max(abs(se - result["se"]) for se in moved[name])
    )
    gloomy = changed(study, **result["pessimistic"])
    assert (
        errors(changed(gloomy, **result["solution"]))["St"]
        <= 0.03
        < errors(changed(gloomy, **ss_tui.solve(study)["solution"]))["St"]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"se": 0}, "se must be a number above 0"),
        ({"se": 0.1, "costs": {"Rt": -1}}, "The cost of Rt must be"),
        ({"se": 0.1, "parameter": "Sx"}, "parameter must be St"),
        ({"se": 0.1, "vary": "Sc"}, "vary must be Rt, Rc or P"),
        ({"power": 0.01}, "must be above alpha"),
        ({"se": 0.1, "cv": 0.1}, "one goal"),
        ({"budget": 1}, "cannot buy"),
        ({}, "no target"),
    ],
)
def test_a_bad_target_is_explained(options, message):
    with pytest.raises(InputError, match=message):
        ss_tui.solve(EXAMPLES["ricker"], **options)


def test_the_lower_capture_probability_goes_on_rising_once_the_higher_is_one():
    solution = ss_tui.solve(example("jolly-seber", inputs={"Pc": 0.3, "Pt": 0.6}), se=10)["solution"]
    assert solution == {"Pt": 1, **ss_tui.solve(example("jolly-seber"), se=10, vary="Pc")["solution"]}


def test_an_optional_release_that_is_not_needed_stays_at_zero():
    assert ss_tui.solve(RIVER, se=0.05, vary="R2")["solution"] == {"R2": 0}
