"""Two groups: return rates, and survival with detection apart or shared."""

import numpy as np
import pytest
from brute_force import histories, standard_errors
from by_animal import best_fit, drawn, fitted
from scipy.special import expit
from scipy.stats import binom, norm, ttest_rel
from studies import changed, errors

import ss_tui
from ss_tui import InputError, Study, example

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def river(reaches, detection, **inputs):
    return example("two-groups", config={"reaches": reaches, "detection": detection}, inputs=inputs)


def warnings(study):
    return " ".join(ss_tui.analyse(study)["warnings"])


@pytest.mark.parametrize(("one_sided", "published"), [(False, 31_197), (True, 24_574)])
def test_return_rates_need_the_tags_that_dfosamplestats_gives(one_sided, published):
    study = example("two-groups", inputs={"SPa": 0.005, "SPb": 0.0075})
    releases = ss_tui.solve(study, power=0.8, one_sided=one_sided, check=False)["solution"]
    assert sum(releases.values()) == pytest.approx(published, rel=0.002)


def test_the_power_is_that_of_every_possible_pair_of_returns():
    size, a, b = 8000, *np.ogrid[1:400, 1:400]
    chance = binom.pmf(a, size, 0.01) * binom.pmf(b, size, 0.015)
    z = (b - a) / np.sqrt(a * (1 - a / size) + b * (1 - b / size))
    difference, *_ = ss_tui.analyse(example("two-groups"))["results"]
    assert difference["power"] == pytest.approx(chance[abs(z) > norm.isf(0.025)].sum(), abs=0.005)


@pytest.mark.parametrize(
    ("config", "inputs", "expected"),
    [
        (
            {"reaches": 1},
            {"Ra": 295, "Rb": 1030, "SPa": 0.158, "SPb": 0.812},
            {"difference": 0.02447813719, "ratio": 0.695025546, "Sa": 0.02123604228, "Sb": 0.01217414099},
        ),
        (
            {"reaches": 2, "detection": "shared"},
            {"Ra": 1615, "Rb": 509, "Sa1": 0.62, "Sb1": 0.944, "P1": 0.507, "SP": 0.405},
            {"difference": 0.03536583794, "ratio": 0.06413853147, "Sa": 0.02383585645, "Sb": 0.03851228002},
        ),
    ],
)
def test_errors_match_an_independent_calculation(config, inputs, expected):
    assert errors(Study("two-groups", config=config, inputs=inputs)) == pytest.approx(expected)


@pytest.mark.parametrize("detection", ["separate", "shared"])
def test_three_reaches_match_the_likelihood(detection):
    inputs = {"Sa1": 0.7, "Sa2": 0.9, "Sb1": 0.8, "Sb2": 0.6}
    if detection == "shared":
        inputs |= {"P1": 0.3, "P2": 0.5, "SP": 0.4}
    else:
        inputs |= {"Pa1": 0.3, "Pa2": 0.5, "SPa": 0.4, "Pb1": 0.6, "Pb2": 0.2, "SPb": 0.7}

    def cells(t):
        a = 900 * histories([t[0], t[1], t[6]], [t[4], t[5], 1])
        b = 400 * histories([t[2], t[3], t[-1]], [t[-3], t[-2], 1])
        return np.concatenate([a, b])

    def compared(t):
        a, b = t[0] * t[1], t[2] * t[3]
        return [b - a, b / a, a, b, t[2] - t[0], t[3] - t[1]]

    expected = standard_errors(cells, list(inputs.values()), compared)
    assert list(errors(river(3, detection, Ra=900, Rb=400, **inputs)).values()) == pytest.approx(list(expected))


@pytest.mark.parametrize(("reaches", "detection"), [(3, "separate"), (2, "shared"), (4, "shared")])
def test_every_error_and_power_holds_in_simulation(reaches, detection):
    for row in ss_tui.simulate(river(reaches, detection, Sb1=0.85), runs=3000)["results"]:
        assert row["trusted"], row["parameter"]
        assert row["sd"] == pytest.approx(row["se"], rel=0.05), row["parameter"]
        if row.get("power"):
            assert row["rejected"] == pytest.approx(row["power"], abs=0.03), row["parameter"]


@pytest.mark.parametrize("reaches", [2, 4])
def test_shared_detection_is_fitted_by_maximum_likelihood(reaches):
    def rivers(theta):
        a, b, detection = np.split(expit(theta[:-1]), 3)
        return [([*survival, expit(theta[-1])], [*detection, 1]) for survival in (a, b)]

    truth = np.array([*np.repeat([0.6, 1.0, 0.0], reaches - 1), 0.3])
    groups = drawn(rivers(truth), animals=600)
    best = expit(best_fit(groups, rivers, truth).x)
    found, inputs = fitted("two-groups", groups, detection="shared")
    names = [*(f"{prefix}{i}" for prefix in ("Sa", "Sb", "P") for i in range(1, reaches)), "SP"]
    assert [inputs[name] for name in names] == pytest.approx(list(best), abs=2e-4)
    a, b, _ = np.split(best[:-1], 3)
    assert found.estimates["difference"].value[0] == pytest.approx(b.prod() - a.prod(), abs=2e-4)
    assert (inputs["Ra"], inputs["Rb"]) == (600, 600)


def test_a_reach_that_loses_no_fish_is_a_fit():
    acoustic = river(4, "shared", Ra=50, Rb=50, Sa2=0.99, Sb2=0.99, P1=0.99, P2=0.99, P3=0.99, SP=0.95)
    difference, *_ = ss_tui.simulate(acoustic, runs=1000)["results"]
    assert difference["failed"] == 0
    assert difference["coverage95"] == pytest.approx(0.95, abs=0.025)


def test_one_site_of_histories_gives_return_rates():
    groups = drawn([([0.2], [1]), ([0.3], [1])])
    a, b = (group.counts["11"] / 300 for group in groups)
    found, inputs = fitted("two-groups", groups)
    assert (inputs["SPa"], inputs["SPb"], found.estimates["ratio"].value[0]) == pytest.approx((a, b, b / a))
    with pytest.raises(InputError, match="with shared detection needs at least 2 sites"):
        fitted("two-groups", groups, detection="shared")


def test_one_reach_cannot_share_detection():
    with pytest.raises(InputError, match="Set detection to separate, or add a reach"):
        ss_tui.analyse(river(1, "shared"))


@pytest.mark.parametrize("reaches", [2, 3])
def test_perfect_shared_arrays_give_binomial_errors(reaches):
    perfect = {f"P{i}": 1 for i in range(1, reaches)}
    a, b = 0.8 * 0.9 ** (reaches - 2), 0.9 ** (reaches - 1)
    expected = np.sqrt((a * (1 - a) + b * (1 - b)) / 1500)
    assert errors(river(reaches, "shared", **perfect))["difference"] == pytest.approx(expected, rel=1e-4)


def test_a_blind_site_loses_its_reaches_and_not_the_comparison():
    for detection, blind in (("separate", {"Pa1": 0, "Pb1": 0}), ("shared", {"P1": 0})):
        study = river(3, detection, **blind)
        without = errors(river(2, detection, Sa1=0.8 * 0.9, Sb1=0.9 * 0.9))
        assert errors(study)["difference"] == pytest.approx(without["difference"], rel=1e-3)
        assert "d1 and d2 cannot be estimated" in warnings(study)


def test_no_returns_in_group_a_leave_a_difference_and_no_ratio():
    study = changed(example("two-groups"), SPa=0)
    assert errors(study)["difference"] == pytest.approx(np.sqrt(0.015 * 0.985 / 8000))
    assert "ratio cannot be estimated: SPa is 0" in warnings(study)


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (river(1, "separate", Ra=500), "of group a that are ever seen is only 5"),
        (river(2, "separate", Pb1=0.01), "of group b seen at site 1 and later is only 8.1"),
        (river(2, "shared", P1=0.004), "of animals seen at site 1 and later is only 6.1"),
    ],
)
def test_small_counts_draw_a_warning(study, message):
    assert message in warnings(study)


def tanks(blocks=1):
    inputs = {"Ra": 10, "Rb": 10, "SPa": 0.731, "SPb": 0.576, "block_sigma": 0.11}
    return example("two-groups", config={"blocks": blocks}, inputs=inputs)


def test_blocks_match_an_independent_calculation():
    inputs = {"Ra": 81, "Rb": 46, "Sa1": 0.823, "Sb1": 0.543, "Pa1": 0.657, "Pb1": 0.851, "SPa": 0.752, "SPb": 0.498}
    found = errors(example("two-groups", config={"reaches": 2, "blocks": 19}, inputs=inputs | {"block_sigma": 0.032}))
    assert (found["difference"], found["Sa"]) == pytest.approx((0.02623150897, 0.01551189733))


def test_pairs_of_tanks_have_the_power_of_a_paired_t_test():
    assert ss_tui.solve(tanks(), power=0.8, vary="blocks", check=False)["solution"] == {"blocks": 25}
    generator, shares = np.random.default_rng(1), []
    for mean in (0.731, 0.576):
        weight = mean * (1 - mean) / 0.11**2 - 1
        survival = generator.beta(mean * weight, (1 - mean) * weight, (4000, 25, 1))
        shares.append((generator.random((4000, 25, 10)) < survival).mean(axis=-1))
    by_fish = np.mean(ttest_rel(*shares, axis=1).pvalue < 0.05)
    assert ss_tui.simulate(tanks(25), runs=4000, seed=1)["results"][0]["rejected"] == pytest.approx(by_fish, abs=0.035)
