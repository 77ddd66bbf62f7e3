import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom
from studies import EXAMPLES, RIVER, VARIANTS, changed, powers

import ss_tui
from ss_tui import example
from ss_tui.model.fields import POPULATION, RELEASE
from ss_tui.study.checking import require


def simulated(study, runs=5000, **options):
    return {row["parameter"]: row for row in ss_tui.simulate(study, runs=runs, **options)["results"]}


def enlarged(study, factor=200):
    fields = require(study).fields
    return changed(
        study,
        **{name: size * factor for name, size in study.inputs.items() if fields[name].role in (RELEASE, POPULATION)},
    )


@pytest.mark.parametrize("name", VARIANTS)
def test_at_large_sizes_the_spread_is_the_formulas(name):
    for parameter, row in simulated(enlarged(VARIANTS[name])).items():
        if (name, parameter) != ("tributary-cohort", "S"):
            assert row["failed"] == 0
            assert row["sd"] == pytest.approx(row["se"], rel=0.05), parameter
            if name != "robust-design Mh":
                assert row["coverage95"] == pytest.approx(0.95, abs=0.015), parameter


def test_tribpits_variance_is_cautious():
    inputs = {"R0": 5000, "S": 0.55, "P1": 0.5, "P2": 0.9, "S1_1": 0.9, "S1_2": 0.9}
    rows = simulated(example("tributary-cohort", inputs=inputs), 20_000)
    assert rows["S"]["sd"] == pytest.approx(0.0096, abs=0.0002)
    assert (round(rows["S"]["se"], 4), round(rows["S_full"]["se"], 4)) == (0.0177, 0.0096)


@pytest.mark.parametrize(("samples", "cv"), [(2, 1.0), (5, 0.4), (10, 1.2)])
def test_heterogeneity_has_the_bias_and_spread_that_are_predicted(samples, cv):
    study = enlarged(
        example(
            "robust-design",
            config={"occasions": 5, "samples": samples, "closed_model": "Mh"},
            inputs={"cv": cv},
        )
    )
    rows = simulated(study)
    for row in ss_tui.analyse(study)["results"]:
        found = rows[row["parameter"]]
        assert found["sd"] == pytest.approx(row["se"], rel=0.05), row["parameter"]
        assert found["bias"] == pytest.approx(row.get("bias", 0), abs=0.1 * row["se"]), row["parameter"]


@pytest.mark.parametrize(
    ("design", "sigma", "parameter"),
    [("single-release", "sigma1", "S1"), ("paired-release", "sigma", "St"), ("dead-fish", "sigma", "S")],
)
def test_natural_variation_is_drawn_for_each_replicate(design, sigma, parameter):
    row = simulated(changed(enlarged(example(design, config={"replicates": 4})), **{sigma: 0.04}))[parameter]
    assert row["sd"] == pytest.approx(0.02, rel=0.05)
    # A t interval on four draws of a skewed beta covers a little under 95%.
    assert 0.92 < row["coverage95"] < 0.96


SMALL_EFFECTS = {
    "dose-response": {"Srel_low": 0.8, "Srel_high": 0.79},
    "dose-response chronic": {"S1_high": 0.845, "S2_high": 0.845},
    "two-factor": {"Sc1_small": 0.8, "Sc1_large": 0.81, "St1_small": 0.8, "St1_large": 0.795},
    "two-factor chronic": {
        f"S{g}{i}_{end}": 0.8 - 0.01 * (g + end == "tlarge") for g in "ct" for i in (1, 2) for end in ("small", "large")
    },
}


@pytest.mark.parametrize(("name", "test"), [(name, test) for name in SMALL_EFFECTS for test in powers(VARIANTS[name])])
def test_each_test_rejects_as_often_as_its_power(name, test):
    # The shares ever seen also show the step from the control, so for their tests that must be small too.
    effect = (
        {"Srel_low": 0.995, "Srel_high": 0.99} if name == "dose-response" and test != "slope" else SMALL_EFFECTS[name]
    )
    study = changed(VARIANTS[name], **effect)
    sizes = ss_tui.solve(study, test=test, power=0.8)["solution"]
    assert min(sizes.values()) > 10_000
    (row,) = (row for row in ss_tui.simulate(changed(study, **sizes), runs=3000)["tests"] if row["test"] == test)
    assert row["rejected"] == pytest.approx(0.8, abs=0.03)


def test_a_tiny_ricker_study_matches_exact_enumeration():
    treated, control = np.arange(7)[:, None], np.arange(1, 6)
    chance = binom.pmf(treated, 6, 0.8 * 0.3) * binom.pmf(control, 5, 0.3)
    estimate = (treated / 6) / (control / 5)
    row = simulated(example("ricker", inputs={"Rt": 6, "Rc": 5, "St": 0.8, "Sc": 0.6, "P": 0.5}), 400_000)["St"]
    assert row["failed"] == pytest.approx(0.7**5, abs=0.002)
    assert row["mean"] == pytest.approx((chance * estimate).sum() / chance.sum(), abs=0.005)
    assert row["above_one"] == pytest.approx(chance[estimate > 1].sum() / chance.sum(), abs=0.003)
    assert not row["trusted"]


def test_drawn_counts_match_following_each_fish():
    generator, runs, fish = np.random.default_rng(1), 60_000, 40

    def happens(chance):
        return generator.random((runs, fish)) < chance

    alive = happens(0.8)
    seen = alive & happens(0.4)
    returned = seen & ~happens(0.3)
    later = alive & (returned | ~seen) & happens(0.35)
    m, released, r, z = (x.sum(axis=1) for x in (seen, returned, returned & later, later & ~seen))
    estimate = (m + z * released / np.maximum(r, 1))[r > 0] / fish

    row = simulated(example("single-release", inputs={"R0": fish, "S1": 0.8, "P1": 0.4, "D1": 0.3, "SP": 0.35}), runs)[
        "S1"
    ]
    assert row["failed"] == pytest.approx(np.mean(r == 0), abs=0.004)
    assert (row["mean"], row["sd"]) == pytest.approx((estimate.mean(), estimate.std()), abs=0.007)


def test_jolly_seber_matches_following_each_animal():
    generator, runs, first, recruits = np.random.default_rng(2), 20_000, 150, 40
    alive = np.tile(np.arange(first + 2 * recruits) < first, (runs, 1))
    caught, sizes = [], []
    for occasion in range(3):
        caught.append(alive & (generator.random(alive.shape) < 0.5))
        sizes.append(alive.sum(axis=1))
        alive &= generator.random(alive.shape) < 0.7
        alive[:, first + occasion * recruits : first + (occasion + 1) * recruits] = True
    a, b, c = caught
    n, m, r, z = (x.sum(axis=1) for x in (b, a & b, b & c, a & ~b & c))
    error = n * (m + z * n / r) / m - sizes[1]

    row = simulated(example("jolly-seber", inputs={"Nc": first, "Bc": recruits, "Sc": 0.7, "Pc": 0.5}), runs)["Nc2"]
    assert (row["bias"], row["sd"]) == pytest.approx((error.mean(), error.std()), abs=0.8)


def test_a_study_sized_to_its_target_meets_it_about_half_the_time():
    study = replace(EXAMPLES["ricker"], target={"se": 0.01})
    assert simulated(changed(study, **ss_tui.solve(study)["solution"]))["St"]["meets_target"] == pytest.approx(
        0.5, abs=0.04
    )


def test_a_seed_repeats_its_runs():
    assert simulated(RIVER, seed=7) == simulated(RIVER, seed=7) != simulated(RIVER, seed=8)


def test_memory_does_not_grow_with_runs():
    def peak(runs):
        tracemalloc.start()
        simulated(changed(RIVER, R0=10**9), runs)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(400_000) < 1.2 * peak(40_000)


def test_null_models_converge_from_a_perfect_array():
    inputs = {"P1": 1, "SP": 0.2, "Sc1_small": 0.9, "Sc1_large": 0.7, "St1_small": 0.6, "St1_large": 0.5}
    study = example("two-factor", config={"classes": 3, "effect": "chronic"}, inputs=inputs)
    for row in ss_tui.simulate(study, runs=500)["tests"]:
        assert row["rejected"] == pytest.approx(row["power"], abs=0.03)


def test_overall_survival_outlives_a_site_that_sees_nothing():
    rows = simulated(changed(RIVER, R0=20_000, P1=0))
    assert rows["S1"]["failed"] == 1
    assert rows["S_overall"]["sd"] == pytest.approx(rows["S_overall"]["se"], rel=0.05)


def test_a_good_verdict_names_the_parameters_that_it_does_not_cover():
    assert "Do not trust it for Nc1" in ss_tui.simulate(VARIANTS["robust-design Mh"], runs=1000)["verdict"]
