"""Counting a closed population: Petersen, Schnabel, and the models of Otis et al. (1978)."""

import numpy as np
import pytest
from scipy import optimize
from scipy.stats import hypergeom
from studies import changed, errors

import ss_tui
from ss_tui import InputError, Study, example
from ss_tui.model.stats.closed_population import chapman, darroch, from_classes

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

PETERSEN = example("closed-population")


def census(model, samples, **inputs):
    return example("closed-population", config={"closed_model": model, "samples": samples}, inputs=inputs)


def simulated(study, runs=10_000):
    (row,) = ss_tui.simulate(study, runs=runs)["results"]
    return row


def warnings(study):
    return " ".join(ss_tui.analyse(study)["warnings"])


def arrays(*counts):
    return [np.array([float(count)]) for count in counts]


@pytest.mark.parametrize(
    ("size", "catches", "se"),
    [(16953, [1146, 2199], 1252.558371), (8851, [2147, 512, 2100, 1487], 168.0109706)],
)
def test_set_catches_match_an_independent_calculation(size, catches, se):
    inputs = {"N": size} | {f"n{j}": n for j, n in enumerate(catches, 1)}
    assert errors(Study("closed-population", config={"samples": len(catches)}, inputs=inputs))["N"] == pytest.approx(se)


def test_a_tiny_share_of_a_great_run_keeps_its_digits():
    size, first, second = 10**9, 10**5, 2 * 10**5
    expected = np.sqrt(size * (size - first) * (size - second) / (first * second))
    assert errors(changed(PETERSEN, N=size, n1=first, n2=second))["N"] == pytest.approx(expected, rel=1e-9)


def test_a_simulated_petersen_study_has_the_exact_spread_of_chapmans_estimate():
    recaptures = np.arange(41)
    chance, estimates = hypergeom.pmf(recaptures, 200, 40, 60), 41 * 61 / (recaptures + 1) - 1
    mean = chance @ estimates
    row = simulated(changed(PETERSEN, N=200, n1=40, n2=60), 40_000)
    assert (row["mean"], row["sd"]) == pytest.approx((mean, np.sqrt(chance @ (estimates - mean) ** 2)), rel=0.02)


def test_darrochs_estimate_solves_his_equation():
    catches, different = np.array([30, 45, 20, 60]), 120
    root = optimize.brentq(lambda size: 1 - different / size - np.prod(1 - catches / size), different, 1e5)
    assert darroch(arrays(*catches), np.array([float(different)])) == pytest.approx(root)


def test_without_a_recapture_only_chapman_has_an_estimate():
    assert chapman(arrays(10, 20), np.array([30.0])) == 11 * 21 - 1
    assert np.isnan(darroch(arrays(10, 20, 5), np.array([35.0])))


def test_two_passes_of_removal_are_seber_and_le_crens():
    found = from_classes("Mb", arrays(79, 28))
    assert found.value == pytest.approx(79**2 / (79 - 28))
    assert found.variance == pytest.approx(79**2 * 28**2 * (79 + 28) / (79 - 28) ** 4)


def estimate_from_animals(model, caught):
    """`caught` is runs x animals x samples."""
    samples = range(caught.shape[-1])
    if model == "Mb":
        first = np.where(caught.any(axis=-1), caught.argmax(axis=-1), -1)
        return from_classes(model, [np.sum(first == j, axis=1, dtype=float) for j in samples]).value
    return from_classes(model, [np.sum(caught.sum(axis=-1) == j + 1, axis=1, dtype=float) for j in samples]).value


@pytest.mark.parametrize("model", ["M0", "Mb", "Mh"])
def test_the_error_and_bias_are_those_of_animals_caught_one_by_one(model):
    generator, size, cv = np.random.default_rng(1), 1000, 0.5
    weight = 0.7 / (0.3 * cv**2) - 1
    chances = generator.beta(0.3 * weight, 0.7 * weight, (1500, size, 1)) if model == "Mh" else 0.3
    estimates = estimate_from_animals(model, generator.random((1500, size, 5)) < chances)
    (row,) = ss_tui.analyse(census(model, 5, N=size, P=0.3, **({"cv": cv} if model == "Mh" else {})))["results"]
    assert estimates.std() == pytest.approx(row["se"], rel=0.07)
    assert estimates.mean() - size == pytest.approx(row.get("bias", 0), abs=0.2 * row["se"])


@pytest.mark.parametrize("model", ["M0", "Mb", "Mh"])
def test_the_other_models_are_those_inside_the_robust_design(model):
    config, inputs = {"closed_model": model, "samples": 4}, {"Nc": 5000, "Pc": 0.3}
    robust = errors(example("robust-design", config=config, inputs=inputs))
    assert errors(census(model, 4))["N"] == pytest.approx(robust["Nc1"])


@pytest.mark.parametrize(("model", "samples"), [("Mt", 5), ("M0", 3), ("Mb", 4)])
def test_the_error_holds_in_simulation(model, samples):
    row = simulated(census(model, samples))
    assert row["trusted"]
    assert row["sd"] == pytest.approx(row["se"], rel=0.05)


@pytest.mark.parametrize("study", [changed(PETERSEN, n1=5000), census("M0", 3, P=1), census("Mb", 3, P=1)])
def test_catching_them_all_leaves_no_error(study):
    assert errors(study)["N"] == 0


@pytest.mark.parametrize(
    ("study", "reason"),
    [(changed(PETERSEN, n2=0), "n2 is 0, so sample 2 is empty"), (census("M0", 3, P=0), "P is 0, so no animal")],
)
def test_a_missing_estimate_has_its_reason(study, reason):
    assert errors(study)["N"] is None
    assert reason in warnings(study)


def test_a_catch_cannot_exceed_the_population():
    with pytest.raises(InputError, match="n2 cannot be above N"):
        ss_tui.analyse(changed(PETERSEN, n2=5001))
    assert ss_tui.solve(changed(PETERSEN, N=50, n1=20, n2=10), se=0.001, check=False)["solution"]["n1"] == 50


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (changed(PETERSEN, n1=100, n2=200), "recaptures is only 4"),
        (census("M0", 2, N=100, P=0.2), "animals caught more than once is only 4"),
        (census("Mb", 2, N=100, P=0.2), "beyond those in the last is only 4"),
        (census("Mh", 5), "comes out low"),
    ],
)
def test_a_doubtful_plan_draws_a_warning(study, message):
    assert message in warnings(study)
