"""The plans of Burnham's experiments: the model sequence, tests by reach, thresholds and unordered classes."""

import numpy as np
import pytest
from brute_force import histories, standard_errors
from by_animal import fitted
from scipy import optimize, stats
from scipy.special import expit, logit
from studies import errors

import ss_tui
from ss_tui import InputError, Study, example
from ss_tui.model.designs.experiments.logistic import EFFECTS
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import Random
from ss_tui.study.checking import require

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

SEQUENCE = ["H1phi", "H2p", "H2phi", "H3p", "full"]


def planned(study):
    plan = require(study)
    return plan.design, plan.config, plan.values()


def power(study, test, one_sided=False):
    design, config, values = planned(study)
    return design.power(config, values, test, 0.05, one_sided)[0]


def findings(study, runs):
    design, config, values = planned(study)
    return design.estimate(config, values, design.observe(config, values, Random(np.random.default_rng(1), runs)))


def chronic(model, reaches=3, **inputs):
    config = {"groups": 4, "reaches": reaches, "effect": "chronic", "model": model}
    return example("dose-response", config=config, inputs=inputs)


def power_by_brute_force(expected, null_cells, start, df):
    possible = expected > 0

    def deviance(theta):
        return 2 * np.sum(expected[possible] * np.log(expected[possible] / null_cells(theta)[possible]))

    return stats.ncx2.sf(stats.chi2.isf(0.05, df), df, optimize.minimize(deviance, start).fun)


def test_each_wider_model_costs_precision():
    design, config, values = planned(chronic("H1phi"))
    wider = design.wider_models(config, values)
    assert [model.name for model in wider] == SEQUENCE
    found = [np.sqrt(design.precision(model.config, model.values)["b1"].variance[0]) for model in wider]
    assert found == pytest.approx([0.01455, 0.01517, 0.01712, 0.01712, 0.01713], abs=5e-6)


def test_the_sequence_starts_at_the_studys_own_model():
    design, config, values = planned(chronic("H2phi", S2_high=0.6))
    assert {model.name: model.values["S2_high"][0] for model in design.wider_models(config, values)} == dict.fromkeys(
        SEQUENCE[2:], 0.6
    )
    assert not design.wider_models(*planned(chronic("full"))[1:])


@pytest.mark.parametrize(
    ("model", "curves", "sites_by_group"), [("H1phi", 1, 0), ("H2p", 1, 1), ("H2phi", 2, 1), ("H3p", 2, 2)]
)
def test_a_model_of_the_sequence_matches_its_likelihood(model, curves, sites_by_group):
    releases, doses = [500, 300, 200, 450], np.array([0, 5, 10, 15])
    study = chronic(model, reaches=4, P1=0.3, P2=0.5, **{f"R{g}": size for g, size in enumerate(releases, 1)})

    def cells(theta):
        """Three slopes, three intercepts, each group's three detections and the final chance, as far as they apply."""
        free = iter(theta)
        slopes = [next(free) if i < curves else 0 for i in range(3)]
        survival = [1 / (1 + np.exp(b * doses - next(free))) for b in slopes]
        detection = [[next(free) for _ in doses] if i < sites_by_group else [next(free)] * 4 for i in range(3)]
        final = next(free)
        return np.concatenate(
            [
                size * histories([*(s[g] for s in survival), final], [*(p[g] for p in detection), 1])
                for g, size in enumerate(releases)
            ]
        )

    theta = [(logit(0.85) - logit(0.72)) / 15] * curves + [logit(0.85)] * 3
    for i, detection in enumerate([0.3, 0.5, 0.6]):
        theta += [detection] * (4 if i < sites_by_group else 1)
    expected = standard_errors(cells, [*theta, 0.6])[:curves]
    assert list(errors(study).values()) == pytest.approx(list(expected), rel=1e-5)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"model": "H2p"}, "H2p is for a chronic effect. Set effect to chronic"),
        ({"model": "H1phi", "effect": "free"}, "H1phi is for a chronic effect"),
        ({"model": "H3p", "effect": "chronic"}, "H3p needs 3 reaches or more.*H1phi, H2p or full"),
        ({"model": "H3phi", "effect": "chronic", "reaches": 3}, "H3phi needs 4 reaches"),
    ],
)
def test_a_model_that_does_not_fit_is_refused(config, message):
    with pytest.raises(InputError, match=message):
        ss_tui.analyse(example("dose-response", config=config))


@pytest.mark.parametrize(
    ("test", "dropped"), [("treatment2", [5, 7]), ("interaction1", [3]), ("any_effect2", [5, 6, 7])]
)
def test_a_test_of_one_reach_matches_its_likelihood(test, dropped):
    study = example("two-factor", config={"classes": 2, "reaches": 3, "effect": "chronic"}, inputs={"St2_large": 0.6})
    terms = np.array([[1, treated, large, treated * large] for treated in (0, 1) for large in (0, 1)])

    def cells(theta):
        first, second, own = expit(terms @ theta[:4]), expit(terms @ theta[4:8]), expit(theta[8:].reshape(4, 3))
        return np.concatenate([400 * histories([first[g], second[g], own[g, 2]], [*own[g, :2], 1]) for g in range(4)])

    curves = [np.linalg.solve(terms, logit([0.78, 0.86, 0.74, last])) for last in (0.72, 0.6)]
    theta = np.array([*curves[0], *curves[1], *[logit(0.6)] * 12])
    kept = np.delete(np.arange(len(theta)), dropped)

    def null_cells(free):
        whole = np.zeros(len(theta))
        whole[kept] = free
        return cells(whole)

    expected = power_by_brute_force(cells(theta), null_cells, theta[kept], len(dropped))
    assert power(study, test) == pytest.approx(expected, abs=1e-4)


THRESHOLD = Study(
    "dose-response",
    config={"groups": 3, "effect": "free"},
    inputs={"R1": 653, "R2": 269, "R3": 239, "dose1": 0, "dose2": 5, "dose3": 6}
    | {"S1": 0.881, "P1": 0.737, "SP": 0.362, "Srel2": 0.993, "Srel3": 0.876},
)
SEXES = Study(
    "two-factor",
    config={"effect": "free"},
    inputs={"Rc1": 286, "Rc2": 319, "Rt1": 258, "Rt2": 210, "P1": 0.505, "SP": 0.718}
    | {"Sc1_1": 0.821, "Sc1_2": 0.839, "St1_1": 0.711, "St1_2": 0.747},
)


def test_thresholds_match_an_independent_calculation():
    assert errors(THRESHOLD) == pytest.approx({"Srel2": 0.04380449, "Srel3": 0.04707534})
    powers = [power(THRESHOLD, test) for test in ("trend", "any_difference", "step2", "step3")]
    assert powers == pytest.approx([0.49436008, 0.68419195, 0.05293314, 0.77756592])


def test_unordered_classes_match_an_independent_calculation():
    assert errors(SEXES) == pytest.approx({"Srel1": 0.05417389, "Srel2": 0.05527846})
    assert [power(SEXES, "treatment"), power(SEXES, "interaction")] == pytest.approx([0.776083, 0.052114], abs=1e-5)


def test_a_free_dose_may_do_no_harm_or_even_help():
    study = example("dose-response", config={"effect": "free"}, inputs={"Srel2": 1, "Srel3": 1.1})
    assert power(study, "step2") == pytest.approx(0.05)
    with pytest.raises(InputError, match="Srel3 times S1"):
        ss_tui.analyse(example("dose-response", config={"effect": "free"}, inputs={"Srel3": 1.2}))


def test_a_free_class_may_lose_no_animal():
    study = example("two-factor", config={"effect": "free"}, inputs={"Sc1_1": 1, "St1_1": 0.9, "P1": 1})
    assert errors(study)["Srel1"] == pytest.approx(np.sqrt(0.9 * 0.1 / 400), rel=1e-5)


@pytest.mark.parametrize(
    ("study", "test"),
    [
        (example("dose-response", inputs={"Srel_low": 0.96, "Srel_high": 0.9}), "trend"),
        (example("dose-response", inputs={"Srel_low": 0.7, "Srel_high": 0.8}), "slope"),
        (chronic("H2phi", S2_high=0.9), "slope2"),
        (THRESHOLD, "step3"),
    ],
)
def test_a_one_sided_test_rejects_as_often_as_its_power(study, test):
    found = findings(study, 3000)
    direction = found.directions[test]
    rejected = (found.p_values[test] / 2 < 0.05) & (np.sign(direction) == np.sign(np.median(direction)))
    assert rejected.mean() == pytest.approx(power(study, test, one_sided=True), abs=0.025)
    assert power(study, test, one_sided=True) > power(study, test) + 0.05


@pytest.mark.parametrize(("study", "test"), [(SEXES, "treatment"), (SEXES, "interaction"), (chronic("H2p"), "slope")])
def test_a_likelihood_ratio_test_rejects_as_often_as_its_power(study, test):
    assert np.mean(findings(study, 3000).p_values[test] < 0.05) == pytest.approx(power(study, test), abs=0.025)


def test_a_best_fit_at_a_survival_of_one_is_a_fit():
    inputs = {"Sc1_small": 0.95, "Sc1_large": 0.98, "St1_small": 0.85, "St1_large": 0.9}
    found = findings(example("two-factor", inputs=inputs), 2000)
    assert np.mean(found.p_values["treatment"] < 0.05) == pytest.approx(0.91, abs=0.025)
    ratio = found.estimates["Srel2"]
    assert np.mean(abs(ratio.value - 0.9 / 0.98) < 1.96 * np.sqrt(ratio.variance)) == pytest.approx(0.95, abs=0.02)
    assert np.isnan(found.estimates["d1"].value).mean() == pytest.approx(0.25, abs=0.04)


def test_only_the_infinite_coefficients_lack_an_estimate():
    """Every large treated animal dies, which says nothing against the controls' line."""
    found = findings(example("two-factor", inputs={"St1_large": 1e-9}), 50).estimates
    assert np.isfinite(found["c1"].value).all()
    assert np.isnan(found["b1"].value).all()
    assert np.isnan(found["d1"].value).all()
    assert (found["Srel2"].value == 0).all()


def test_a_fit_that_fails_does_not_reject():
    """With nothing seen at the last site, a chronic dose's survival cannot be told from its detection."""
    found = findings(example("dose-response", config={"effect": "chronic"}, inputs={"SP": 0}), 50)
    assert np.isnan(found.estimates["b1"].value).all()
    assert not (found.p_values["slope"] < 0.05).any()
    assert (found.p_values["trend"] < 0.05).any()


@pytest.mark.parametrize(
    ("study", "parameter"),
    [
        (example("dose-response", config={"groups": 3}), "Srel3"),
        (example("dose-response", config={"groups": 4}), "Srel4"),
        (example("two-factor", config={"classes": 3}), "Srel1"),
        (example("age-specific", config={"occasions": 5}), "Srel_young"),
    ],
)
def test_an_examples_headline_passes_its_simulation(study, parameter):
    (row,) = (row for row in ss_tui.simulate(study, runs=2000)["results"] if row["parameter"] == parameter)
    assert row["trusted"]
    assert row["failed"] == 0
    assert np.hypot(row["sd"], row["bias"]) < 1.1 * row["se"]


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (example("dose-response", inputs={"Srel_low": 0.99}), "R2 animals that the treatment kills is only 3.4"),
        (example("two-factor", inputs={"Sc1_large": 0.98}), "Rc2 animals that die in reach 1 is only 8.0"),
        (
            example("dose-response", config={"effect": "free"}, inputs={"S1": 0.99, "P1": 1}),
            "R1 animals never seen is only 4.0",
        ),
        (example("age-specific", inputs={"Sc_adult": 0.98, "P": 1}), "control adults never seen again is only 4.0"),
    ],
)
def test_few_deaths_draw_a_warning(study, message):
    assert message in " ".join(ss_tui.analyse(study)["warnings"])


@pytest.mark.parametrize(
    ("name", "effect"), [(name, effect) for name in ("dose-response", "two-factor") for effect in EFFECTS]
)
@pytest.mark.parametrize("history", ["111", "100"])
def test_a_study_in_which_all_animals_fare_alike_rejects_nothing(name, effect, history):
    sizes = [50, 50, 50] if name == "dose-response" else [50, 40, 30, 50]
    levels = {"dose1": 0, "dose2": 1, "dose3": 3, "X1": 100, "X2": 130}
    with np.errstate(all="ignore"):
        found, _ = fitted(name, [Histories("", 3, {history: size}) for size in sizes], levels, effect=effect)
        assert {float(p[0]) for p in found.p_values.values()} == {1}
