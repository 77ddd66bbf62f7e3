"""Power against a null value, held against exact enumeration and against tests written out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from studies import EXAMPLES, changed

import ss_tui
from ss_tui import InputError, example


def exact_ricker_power(fish, treated, control, null=1, one_sided=False):
    """Every pair of recovery counts, and the test on the log of their ratio."""
    counts = np.arange(1, min(fish, int(fish * max(treated, control) * 3 + 30)) + 1)
    x, y = np.meshgrid(counts, counts, indexing="ij")
    with np.errstate(all="ignore"):
        z = np.log(x / y / null) / np.sqrt(1 / x + 1 / y - 2 / fish)
    side = math.copysign(1, treated / control - null)
    rejects = z * side > stats.norm.isf(0.05) if one_sided else abs(z) > stats.norm.isf(0.025)
    return (stats.binom.pmf(x, fish, treated) * stats.binom.pmf(y, fish, control))[rejects].sum()


def exact_score_power(fish, chance, null):
    seen = np.arange(fish + 1)
    rejects = abs(seen / fish - null) > stats.norm.isf(0.025) * math.sqrt(null * (1 - null) / fish)
    return stats.binom.pmf(seen, fish, chance)[rejects].sum()


def first_row(study, **options):
    return ss_tui.analyse(study, **options)["results"][0]


def test_a_rare_recovery_needs_the_published_number():
    answer = ss_tui.solve(example("ricker", inputs={"St": 0.5, "Sc": 1, "P": 0.02}), power=0.8)
    assert answer["solution"] == answer["recommended"] == {"Rt": 2418, "Rc": 2418}
    assert exact_ricker_power(2418, 0.01, 0.02) == pytest.approx(0.8, abs=0.025)
    assert "log scale" in " ".join(answer["notes"])


@pytest.mark.parametrize(
    ("fish", "ratio", "recovery", "null", "one_sided"),
    [(500, 0.92, 0.76, 1, False), (3000, 2, 0.005, 1, False), (400, 0.97, 0.8, 0.9, True), (800, 0.7, 0.1, 1, True)],
)
def test_a_ratio_is_tested_on_the_log_scale(fish, ratio, recovery, null, one_sided):
    study = example("ricker", inputs={"Rt": fish, "Rc": fish, "St": ratio, "Sc": 1, "P": recovery})
    exact = exact_ricker_power(fish, ratio * recovery, recovery, null, one_sided)
    assert first_row(study, null=null, one_sided=one_sided)["power"] == pytest.approx(exact, abs=0.015)
    (row,) = ss_tui.simulate(study, null=null, one_sided=one_sided, runs=40_000)["results"]
    assert row["rejected"] == pytest.approx(exact, abs=0.008)


@pytest.mark.parametrize(("fish", "chance", "null"), [(492, 0.96, 0.93), (900, 0.9, 0.93), (2000, 0.03, 0.02)])
def test_a_proportion_gets_the_score_test(fish, chance, null):
    study = example("single-site", inputs={"R": fish, "SP": chance})
    exact = exact_score_power(fish, chance, null)
    assert first_row(study, null=null)["power"] == pytest.approx(exact, abs=0.035)
    assert ss_tui.simulate(study, null=null, runs=40_000)["results"][0]["rejected"] == pytest.approx(exact, abs=0.008)


def test_a_null_that_is_an_estimate_is_sent_to_two_groups():
    answer = ss_tui.solve(example("single-site", inputs={"SP": 0.96}), power=0.8, null=0.93)
    assert answer["solution"] == {"R": 492}
    assert "score test" in " ".join(answer["notes"])
    assert "two-groups" in " ".join(answer["notes"])


@pytest.mark.parametrize("design", ["single-release", "virdct-full", "virdct-reduced", "tributary-cohort"])
def test_a_runs_score_test_rejects_as_often_as_the_formula_says(design):
    parameter = ss_tui.solve(EXAMPLES[design], se=0.1, check=False)["parameter"]
    planned = next(row for row in ss_tui.analyse(EXAMPLES[design])["results"] if row["parameter"] == parameter)
    result = ss_tui.simulate(EXAMPLES[design], null=planned["value"] - 2.5 * planned["se"])
    row = next(row for row in result["results"] if row["parameter"] == parameter)
    assert row["rejected"] == pytest.approx(row["power"], abs=0.04)


def test_replicates_that_vary_get_students_t():
    study = example("paired-release", inputs={"St": 0.9, "sigma": 0.04})
    assert ss_tui.solve(study, power=0.8, vary="replicates")["solution"] == {"replicates": 4}
    sd = first_row(study)["se"]
    for replicates, tolerance in ((2, 0.01), (4, 0.01), (6, 0.005)):
        estimates = np.random.default_rng(5).normal(0.9, sd, (40_000, replicates))
        by_hand = np.mean(stats.ttest_1samp(estimates, 1, axis=1).pvalue < 0.05)
        power = first_row(replace(study, config={"replicates": replicates}), null=1)["power"]
        assert power == pytest.approx(by_hand, abs=tolerance)
    assert "One replicate cannot estimate sigma" in ss_tui.analyse(study)["warnings"][0]


def test_a_bias_is_not_power():
    study = example("robust-design", config={"samples": 5, "closed_model": "Mh"})
    assert first_row(study, null=2000)["power"] == pytest.approx(0.05)
    answer = ss_tui.solve(study, power=0.8, null=2000)
    assert (answer["solution"], answer["recommended"]) == (None, None)
    assert "no effect" in answer["reason"]


def test_a_probability_has_no_usual_null_and_a_chi_square_no_side():
    with pytest.raises(InputError, match="needs a null value"):
        ss_tui.solve(EXAMPLES["single-site"], power=0.8)
    with pytest.raises(InputError, match="cannot be one-sided"):
        ss_tui.solve(EXAMPLES["dose-response"], power=0.8, test="any_difference", one_sided=True)


def test_a_one_sided_trend_test_rejects_as_often_as_its_power():
    study = changed(EXAMPLES["dose-response"], Srel_low=0.98, Srel_high=0.92)
    one, two = (ss_tui.simulate(study, one_sided=side, runs=4000)["tests"][0] for side in (True, False))
    assert one["power"] > two["power"] + 0.05
    assert one["rejected"] == pytest.approx(one["power"], abs=0.025)


def test_the_smallest_effect_is_the_nearest_that_is_detected():
    study = example("ricker", inputs={"Rt": 500, "Rc": 500, "Sc": 1, "P": 0.4})
    for planned in (0.9, 1.1):
        effect = ss_tui.solve(changed(study, St=planned), power=0.8, vary="St")["solution"]["St"]
        assert (effect > 1) == (planned > 1)
        assert exact_ricker_power(500, effect * 0.4, 0.4) == pytest.approx(0.8, abs=0.015)
        nearer = effect - math.copysign(0.001, effect - 1)
        powers = [first_row(changed(study, St=ratio), null=1)["power"] for ratio in (nearer, effect)]
        assert powers[0] < 0.8 <= powers[1]
    with pytest.raises(InputError, match="planned to have no effect"):
        ss_tui.solve(changed(study, St=1), power=0.8, vary="St")
