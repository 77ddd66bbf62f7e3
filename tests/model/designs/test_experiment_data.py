"""Dose-response and two-factor experiments fitted to counted histories, with no planning values to start from."""

from itertools import product

import by_animal
import numpy as np
import pytest
from by_animal import best_fit, chance_of
from scipy import stats
from scipy.special import expit

from ss_tui import InputError
from ss_tui.model import designs
from ss_tui.model.stats.histories import Histories

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

DOSES = np.array([0, 1, 3, 7])
LENGTHS = np.array([90, 100, 130])


def drawn(rivers, animals=300, seed=1):
    generator, groups = np.random.default_rng(seed), []
    for survival, detection in rivers:
        histories = ["".join(codes) for codes in product("01", repeat=len(survival))]
        counts = generator.multinomial(animals, [chance_of(f"1{h}", survival, detection) for h in histories])
        groups.append(Histories("", len(survival) + 1, {f"1{h}": n for h, n in zip(histories, counts, strict=True)}))
    return groups


def fitted(name, groups, levels, **given):
    prefix = "dose" if name == "dose-response" else "X"
    return by_animal.fitted(name, groups, {f"{prefix}{i}": level for i, level in enumerate(levels, 1)}, **given)


def direct_dose(theta):
    a, b = theta[:2]
    s1, p1, final = expit(theta[2:])
    return [([s1 * relative, final], [p1, 1]) for relative in (1, *expit(a - b * DOSES[1:]))]


def dose_under_h2p(theta):
    a, b = theta[:2]
    s2, p2, final, *p1 = expit(theta[2:])
    return [([s1, s2, final], [p, p2, 1]) for s1, p in zip(expit(a - b * DOSES), p1, strict=True)]


def size_and_treatment(theta):
    a, b, c, d = theta[:4]
    p1, final = expit(theta[4:])
    sizes = (LENGTHS - 100) / 10
    return [([expit(a - b * t - c * x - d * t * x), final], [p1, 1]) for t in (0, 1) for x in sizes]


@pytest.mark.parametrize(
    ("rivers", "truth", "config"),
    [
        (direct_dose, [1.5, 0.15, 1, -1, 0], {}),
        (dose_under_h2p, [0.5, 0.08, 1, 0, 0, -1, 0, 1, 0.5], {"effect": "chronic", "model": "H2p"}),
    ],
)
def test_a_dose_curve_is_the_maximum_of_its_likelihood(rivers, truth, config):
    groups = drawn(rivers(np.array(truth)))
    best = best_fit(groups, rivers, truth)
    flat = best_fit(groups, lambda theta: rivers(np.insert(theta, 1, 0)), np.delete(truth, 1))
    found, _ = fitted("dose-response", groups, DOSES, **config)
    assert found.estimates["b1"].value[0] == pytest.approx(best.x[1], rel=1e-3)
    assert found.p_values["slope"][0] == pytest.approx(stats.chi2.sf(flat.fun - best.fun, 1), rel=1e-3)


def test_a_two_factor_surface_is_the_maximum_of_its_likelihood():
    truth = [0.2, 0.5, -0.2, 0.1, 1, -0.5]
    groups = drawn(size_and_treatment(np.array(truth)))
    best = best_fit(groups, size_and_treatment, truth)
    parallel = best_fit(groups, lambda theta: size_and_treatment(np.insert(theta, 3, 0)), np.delete(truth, 3))
    found, inputs = fitted("two-factor", groups, LENGTHS)
    survival = [river[0][0] for river in size_and_treatment(best.x)]
    assert found.estimates["d1"].value[0] == pytest.approx(best.x[3] / 10, rel=1e-3)
    assert found.estimates["Srel2"].value[0] == pytest.approx(survival[4] / survival[1], rel=1e-4)
    assert found.p_values["interaction"][0] == pytest.approx(stats.chi2.sf(parallel.fun - best.fun, 1), rel=1e-3)
    assert [inputs["Sc1_small"], inputs["St1_large"]] == pytest.approx([survival[0], survival[5]], rel=1e-3)


@pytest.mark.parametrize(
    ("config", "expected"),
    [
        ({}, {"Srel_low": expit(1.35), "Srel_high": expit(0.45)}),
        ({"effect": "free"}, {"Srel2": expit(1.35), "Srel3": expit(1.05), "Srel4": expit(0.45)}),
    ],
)
def test_a_great_many_animals_give_back_every_input(config, expected):
    groups = drawn(direct_dose(np.array([1.5, 0.15, 1, -1, 0])), animals=10**8)
    releases = {f"R{g}": 10**8 for g in (1, 2, 3, 4)}
    shared = {"S1": expit(1), "P1": expit(-1), "SP": 0.5}
    assert fitted("dose-response", groups, DOSES, **config)[1] == pytest.approx(expected | shared | releases, rel=1e-3)


def first_captures(*seen):
    return [Histories("", 3, {"120": n // 2, "102": n - n // 2, "100": 200 - n}) for n in seen]


@pytest.mark.parametrize("effect", ["direct", "free"])
def test_first_captures_are_enough_for_relative_survival(effect):
    found, inputs = fitted("dose-response", first_captures(100, 80, 50), [0, 1, 2], effect=effect)
    ratio = found.estimates["Srel3"]
    assert ratio.value[0] == pytest.approx(0.5, rel=1e-4)
    assert ratio.variance[0] == pytest.approx(0.25 * (1 / 50 + 1 / 100 - 2 / 200), rel=1e-3)
    assert np.isnan(inputs["P1"])


def test_the_tests_on_the_shares_are_pearsons():
    found, _ = fitted("dose-response", first_captures(100, 90, 70), [0, 1, 2], effect="free")
    tables = {"any_difference": [[100, 100], [90, 110], [70, 130]], "step3": [[190, 210], [70, 130]]}
    for test, table in tables.items():
        assert found.p_values[test][0] == pytest.approx(stats.chi2_contingency(table, correction=False).pvalue)


def test_a_curve_that_ends_at_one_is_planned_just_inside():
    found, inputs = fitted("dose-response", first_captures(100, 110, 50), [0, 1, 2])
    assert found.estimates["Srel2"].value[0] == 1
    assert found.estimates["Srel3"].value[0] == pytest.approx(50 / 105, rel=1e-4)
    assert np.isnan(found.estimates["b1"].value[0])
    assert inputs["Srel_low"] == 0.999


@pytest.mark.parametrize(
    ("name", "groups", "occasions", "message"),
    [
        ("dose-response", 2, 3, "needs 3 to 10 groups"),
        ("dose-response", 3, 2, "at least 2 sites"),
        ("two-factor", 5, 3, "have 5 in all"),
        ("two-factor", 4, 8, "at most 6 sites"),
    ],
)
def test_histories_of_another_shape_are_refused(name, groups, occasions, message):
    with pytest.raises(InputError, match=message):
        designs.find(name).config_for([Histories("", occasions, {"1" * occasions: 5})] * groups, {})
