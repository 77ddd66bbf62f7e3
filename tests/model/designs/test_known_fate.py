"""Collars: survival from animals whose fates are all known."""

import numpy as np
import pytest
from brute_force import standard_errors
from scipy import optimize
from scipy.special import expit, logit
from studies import errors

import ss_tui
from ss_tui import InputError, example
from ss_tui.model.stats.cjs import ZERO
from ss_tui.model.stats.fitting import known_fates
from ss_tui.model.stats.fitting.annual_survival import Course
from ss_tui.model.stats.sampling import Split

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def collars(years, model="constant", before=1, topped_up=False, **inputs):
    config = {"years": years, "model": model, "topped_up": topped_up}
    return example("known-fate", config=config | ({"years_before": before} if model == "step" else {}), inputs=inputs)


def warnings(study):
    return " ".join(ss_tui.analyse(study)["warnings"])


def splits(survived, died):
    return [Split(np.array([float(yes)]), np.array([float(no)])) for yes, no in zip(survived, died, strict=True)]


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        (collars(1, R1=59, S=0.821), {"S": 0.04990822085}),
        (
            collars(7, "step", 3, True, R1=193, S=0.529, S_after=0.436, failure=0.031),
            {"S": 0.02107352172, "S_after": 0.0181306034, "change": 0.02779949815, "S_overall": 0.001095669779},
        ),
        (
            collars(11, "trend", R1=187, S=0.697, decline=0.014, sigma=0.019, failure=0.11),
            {"S": 0.03202828559, "slope": 0.06282350319},
        ),
    ],
)
def test_errors_match_an_independent_calculation(study, expected):
    assert {name: errors(study)[name] for name in expected} == pytest.approx(expected, rel=1e-5)


def test_a_trend_matches_the_likelihood_of_the_years_of_death():
    def cells(t):
        alive = np.cumprod(1 / (1 + np.exp(t[0] * np.arange(5) - t[1])))
        return 120 * np.array([1 - alive[0], *(alive[:-1] - alive[1:]), alive[-1]])

    (expected,) = standard_errors(cells, [logit(0.8) - logit(0.76), logit(0.8)], lambda t: t[:1])
    assert errors(collars(5, "trend", R1=120, S=0.8, decline=0.04))["slope"] == pytest.approx(expected)


@pytest.mark.parametrize("topped_up", [False, True])
def test_a_step_matches_collars_followed_one_by_one(topped_up):
    generator, runs, size, sigma = np.random.default_rng(1), 4000, 150, 0.04
    working, at_risk, survived = np.ones((runs, size), bool), [], []
    for mean in (0.85, 0.85, 0.7, 0.7, 0.7):
        weight = mean * (1 - mean) / sigma**2 - 1
        survival = generator.beta(mean * weight, (1 - mean) * weight, (runs, 1))
        working = (working | topped_up) & (generator.random(working.shape) > 0.1)
        at_risk.append(working.sum(axis=1))
        working &= generator.random(working.shape) < survival
        survived.append(working.sum(axis=1))
    change = sum(survived[2:]) / sum(at_risk[2:]) - sum(survived[:2]) / sum(at_risk[:2])
    overall = np.prod(np.divide(survived, at_risk), axis=0)

    study = collars(5, "step", 2, topped_up, R1=size, S=0.85, S_after=0.7, failure=0.1, sigma=sigma)
    simulated = {row["parameter"]: row["sd"] for row in ss_tui.simulate(study, runs=runs, seed=1)["results"]}
    for found in (errors(study), simulated):
        assert (found["change"], found["S_overall"]) == pytest.approx((change.std(), overall.std()), rel=0.06)


def test_a_fitted_trend_is_the_logistic_regression():
    survived, died = np.array([45, 40, 41, 30]), np.array([5, 9, 8, 17])

    def deviance(t):
        survival = expit(t[1] - t[0] * np.arange(4))
        return -np.sum(survived * np.log(survival) + died * np.log(1 - survival))

    slope, level = optimize.minimize(deviance, [0, 0], jac="3-point").x
    found = known_fates.fitted(Course("trend", 4, 1), splits(survived, died), ZERO)
    assert (found["slope"].value[0], found["S"].value[0]) == pytest.approx((slope, expit(level)), abs=1e-4)


def test_the_leukaemia_trial_gives_its_published_kaplan_meier_estimate():
    """The 6-MP group of Freireich et al. (1963), to week 23: 0.448 with Greenwood's SE of 0.135."""
    at_risk, died = np.array([21, 17, 15, 12, 11, 7, 6]), np.array([3, 1, 1, 1, 1, 1, 1])
    found = known_fates.kaplan_meier(splits(at_risk - died, died), ZERO)
    assert (found.value[0], np.sqrt(found.variance[0])) == pytest.approx((0.448, 0.135), abs=5e-4)


def test_survival_to_the_end_is_0_if_all_die_and_unknown_if_all_collars_fail():
    assert known_fates.kaplan_meier(splits([3, 0, 0], [2, 3, 0]), ZERO)[:2] == (0, 0)
    assert np.isnan(known_fates.kaplan_meier(splits([3, 0, 0], [2, 0, 0]), ZERO).value)


def test_one_year_takes_the_binomial_sample_size():
    assert ss_tui.solve(collars(1, S=0.8), hw95=0.08, check=False)["solution"] == {"R1": 97}


@pytest.mark.parametrize(("topped_up", "animals"), [(True, 106), (False, 50)])
def test_totals_count_the_replacement_collars(topped_up, animals):
    study = collars(5, topped_up=topped_up, R1=50, S=0.8, failure=0.1)
    solved = ss_tui.solve(study, se=errors(study)["S"] * 1.0001, check=False)
    assert (solved["solution"], solved["animals"]) == ({"R1": 50}, animals)


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (collars(1, "trend"), "A trend needs two years or more"),
        (collars(1, "step"), "A step needs two years or more"),
        (collars(4, "step", 4), "years_before must be at most 3"),
        (collars(4, "step", 2, S=0.5, S_after=0.99, sigma=0.2), "sigma must be under 0.0995"),
    ],
)
def test_impossible_inputs_are_refused(study, message):
    with pytest.raises(InputError, match=message):
        ss_tui.analyse(study)


def test_few_deaths_and_no_collars_are_explained():
    assert "deaths before the change is only 5" in warnings(collars(2, "step", R1=100, S=0.95))
    assert "no collar lasts a year" in warnings(collars(2, failure=1))
