"""Annual survival: constant, by year, and on a trend."""

import numpy as np
import pytest
from brute_force import histories, standard_errors
from by_animal import best_fit, fitted, followed
from scipy.special import expit, logit
from studies import errors

import ss_tui
from ss_tui import InputError, Study, example
from ss_tui.model.stats.cjs import ZERO, Site
from ss_tui.model.stats.fitting import annual_survival
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import Split

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

MODELS = ["constant", "yearly", "trend"]


def banding(model, years=6, **inputs):
    return example("multi-year", config={"years": years, "model": model}, inputs=inputs)


def warnings(study):
    return " ".join(ss_tui.analyse(study)["warnings"])


def cohorts(survival, sighting, releases):
    return np.concatenate([n * histories(survival[i:], sighting[i:]) for i, n in enumerate(releases)])


@pytest.mark.parametrize(
    ("config", "inputs", "expected"),
    [
        ({"years": 11}, {"R1": 496, "S": 0.539, "P": 0.353}, {"S": 0.022246722, "P": 0.03034722983}),
        (
            {"years": 9, "model": "yearly"},
            {"R1": 331, "R": 145, "S": 0.862, "P": 0.694, "sigma": 0.022},
            {"S": 0.01044386099},
        ),
        (
            {"years": 15, "model": "trend"},
            {"R1": 273, "R": 251, "S": 0.772, "P": 0.781, "decline": 0.018},
            {"slope": 0.006597387919, "S": 0.009066854724, "P": 0.007386013248},
        ),
    ],
)
def test_errors_match_an_independent_calculation(config, inputs, expected):
    assert errors(Study("multi-year", config=config, inputs=inputs)) == pytest.approx(expected)


def test_marzolins_dippers_match_program_mark():
    """Constant survival and sighting, from the birds released each year and when they were next caught."""
    released = [22, 60, 78, 80, 88, 98]
    recaptured = {1: [11, 2], 2: [24, 1], 3: [34, 2], 4: [45, 1, 2], 5: [51], 6: [52]}
    counts = {}
    for year, animals in enumerate(released, 1):
        # The model has no memory, so a bird that is released again may as well be a new one.
        for gap, birds in enumerate(recaptured[year]):
            ending = "2" if year + gap < 6 else "1"
            counts[("0" * (year - 1) + "1" + "0" * gap + ending).ljust(7, "0")] = birds
        counts[("0" * (year - 1) + "1").ljust(7, "0")] = animals - sum(recaptured[year])
    found, _ = fitted("multi-year", [Histories("", 7, counts)])
    survival, sighting = found.estimates["S"], found.estimates["P"]
    assert (survival.value[0], sighting.value[0]) == pytest.approx((0.560243, 0.9025835), abs=2e-6)
    assert np.sqrt([survival.variance[0], sighting.variance[0]]) == pytest.approx([0.025133, 0.0285857], rel=0.03)


def test_a_rise_matches_the_likelihood():
    def cells(t):
        slope, first, sighting = t
        survival = [1 / (1 + (1 / first - 1) * np.exp(slope * year)) for year in range(4)]
        return cohorts(survival, [sighting] * 4, [200, 50, 50, 50])

    slope = logit(0.6) - logit(0.65)
    study = banding("trend", 5, R1=200, R=50, S=0.6, decline=-0.05, P=0.4)
    assert ss_tui.analyse(study)["results"][0]["value"] == pytest.approx(slope)
    assert list(errors(study).values()) == pytest.approx(list(standard_errors(cells, [slope, 0.6, 0.4])))


def test_the_yearly_mean_matches_the_likelihood_and_adds_the_years_own_spread():
    def cells(t):
        return cohorts(t[:4], [*t[4:], 1], [200, 50, 50, 50])

    (sampling,) = standard_errors(cells, [0.7, 0.7, 0.7, 0.7 * 0.4, 0.4, 0.4, 0.4], lambda t: [np.mean(t[:3])])
    found = errors(banding("yearly", 5, R1=200, R=50, S=0.7, P=0.4, sigma=0.08))
    assert found == pytest.approx({"S": np.sqrt(sampling**2 + 0.08**2 / 3)})


@pytest.mark.parametrize(("model", "inputs"), [("constant", {}), ("yearly", {"sigma": 0.05}), ("trend", {})])
def test_every_error_holds_in_simulation(model, inputs):
    for row in ss_tui.simulate(banding(model, 8, R=150, **inputs), runs=3000)["results"]:
        assert row["trusted"], row["parameter"]
        assert row["sd"] == pytest.approx(row["se"], rel=0.05), row["parameter"]


@pytest.mark.parametrize("model", ["constant", "trend"])
def test_histories_are_fitted_by_maximum_likelihood(model):
    def years(theta):
        slope = theta[2] if model == "trend" else 0
        return [(expit(theta[0] - slope * np.arange(5)), [expit(theta[1])] * 5)]

    truth = [1.0, -0.2, 0.2] if model == "trend" else [1.0, -0.2]
    group = followed(*years(truth)[0], [200, 40, 0, 80, 41], np.random.default_rng(1))
    best = best_fit([group], years, truth).x
    ((survival, _),) = years(best)
    found, inputs = fitted("multi-year", [group], model=model)
    expected = {"R1": 200, "R": 40, "S": survival[0], "P": expit(best[1])}
    if model == "trend":
        expected["decline"] = survival[0] - survival[1]
        assert found.estimates["slope"].value[0] == pytest.approx(best[2], abs=2e-4)
    assert inputs == pytest.approx(expected, abs=2e-4)


def test_the_yearly_model_takes_the_mean_of_the_share_that_come_back():
    group = followed([0.9, 0.5, 0.7], [1, 1, 1], [300, 100, 100], np.random.default_rng(1))

    def came_back(year):
        present = {history: n for history, n in group.counts.items() if history[year] == "1"}
        return sum(n for history, n in present.items() if history[year + 1] == "1") / sum(present.values())

    _, inputs = fitted("multi-year", [group], model="yearly")
    assert (inputs["S"], inputs["P"]) == pytest.approx(((came_back(0) + came_back(1)) / 2, 1))


def test_a_trend_with_no_deaths_lacks_only_its_slope():
    found, inputs = fitted("multi-year", [Histories("", 4, {"1111": 20, "1011": 3, "1101": 3})], model="trend")
    assert np.isnan(found.estimates["slope"].value[0])
    assert (inputs["S"], inputs["P"]) == pytest.approx((1, 72 / 78), abs=1e-4)
    slope, survival, sighting = ss_tui.simulate(banding("trend", 5, R1=30, S=0.97, P=0.9, decline=0.005))["results"]
    assert slope["failed"] > 0.05
    assert survival["failed"] == sighting["failed"] == 0


def test_two_visits_are_too_few_to_fit():
    with pytest.raises(InputError, match="For two, use single-site"):
        fitted("multi-year", [Histories("", 2, {"11": 5, "10": 5})])


def test_every_later_visit_but_the_last_counts_its_animals():
    (entry,) = ss_tui.compare([banding("constant", 10, R1=400, R=50)])
    assert entry["animals"] == 400 + 8 * 50


def test_perfect_sighting_gives_the_binomial_error_of_all_animal_years():
    animal_years = 400 * sum(0.8**year for year in range(5))
    assert errors(banding("constant", P=1))["S"] == pytest.approx(np.sqrt(0.8 * 0.2 / animal_years), rel=1e-4)


@pytest.mark.parametrize("model", ["constant", "yearly"])
def test_no_deaths_give_the_limit_of_few(model):
    assert errors(banding(model, S=1))["S"] == pytest.approx(errors(banding(model, S=0.99999))["S"], rel=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_no_sightings_give_no_survival(model):
    study = banding(model, P=0)
    assert errors(study)["S"] is None
    assert "P is 0, so no animal is seen again" in warnings(study)


@pytest.mark.parametrize(
    ("model", "inputs", "message"),
    [
        ("trend", {"S": 1}, "S cannot be exactly 0 or 1"),
        ("trend", {"decline": 0.8}, "decline is too large"),
        ("trend", {"decline": -0.2}, "decline is too large"),
        ("yearly", {"sigma": 0.4}, "sigma must be under 0.4"),
    ],
)
def test_impossible_plans_name_the_cause(model, inputs, message):
    with pytest.raises(InputError, match=message):
        ss_tui.analyse(banding(model, **inputs))


def test_a_cohort_that_dwindles_draws_a_warning_only_where_each_year_needs_its_own():
    assert "animals seen again after year 19 is only" in warnings(banding("yearly", 20))
    assert not warnings(banding("constant", 20))


def test_the_smallest_decline_is_the_first_with_the_power():
    def power(decline):
        return ss_tui.analyse(banding("trend", R=100, decline=decline), null=0)["results"][0]["power"]

    least = ss_tui.solve(banding("trend", R=100), power=0.8, vary="decline", check=False)["solution"]["decline"]
    assert power(least) >= 0.8 > power(least - 0.0001)


def stepped(years, before, **inputs):
    return example("multi-year", config={"years": years, "model": "step", "years_before": before}, inputs=inputs)


def test_a_step_matches_the_likelihood():
    def cells(t):
        before, after, sighting = t
        return cohorts([before] * 2 + [after] * 3, [sighting] * 5, [200, 80, 80, 80, 80])

    expected = standard_errors(cells, [0.7, 0.55, 0.4], lambda t: [t[1] - t[0], *t])
    assert list(errors(stepped(6, 2, R1=200, R=80, S=0.7, S_after=0.55, P=0.4)).values()) == pytest.approx(expected)


def test_the_warblers_step_is_found_in_two_studies_of_three():
    change, *_ = ss_tui.analyse(stepped(10, 4, R1=60, R=60, P=0.5, S=0.55, S_after=0.45))["results"]
    assert change["power"] == pytest.approx(0.65, abs=0.005)


def test_a_fitted_step_is_the_maximum_of_the_likelihood():
    birds = followed(np.array([0.8, 0.8, 0.6, 0.6]), np.full(4, 0.5), [200, 100, 100, 100], np.random.default_rng(1))
    best = best_fit([birds], lambda t: [(expit(t[[0, 0, 1, 1]]), expit(t[[2] * 4]))], [0, 0, 0])
    _, inputs = fitted("multi-year", [birds], model="step", years_before=2)
    assert [inputs[name] for name in ("S", "S_after", "P")] == pytest.approx(expit(best.x), abs=1e-4)
    with pytest.raises(InputError, match="years_before must be at most 3"):
        fitted("multi-year", [birds], model="step", years_before=4)


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        (banding("constant", 12, R1=54, R=129, S=0.614, P=0.709, sigma=0.025), {"S": 0.0128954227, "P": 0.01508048909}),
        (
            banding("trend", 8, R1=343, R=182, S=0.59, decline=0.011, P=0.361, sigma=0.048),
            {"slope": 0.04903323123, "S": 0.04254940675, "P": 0.02062879278},
        ),
    ],
)
def test_good_and_bad_years_match_an_independent_calculation(study, expected):
    assert errors(study) == pytest.approx(expected, rel=1e-4)


def test_good_and_bad_years_in_a_step_match_birds_followed_one_by_one():
    generator, planned = np.random.default_rng(1), np.array([0.7, 0.7, 0.6, 0.6])
    tallies = [
        followed(generator.normal(planned, 0.06), np.full(4, 0.7), [150] * 4, generator).tally() for _ in range(600)
    ]
    counts = np.array([[(site.seen, site.missed, *site.again) for site in tally] for tally in tallies])[..., 0]
    together = [Site(seen, missed, Split(yes, no)) for seen, missed, yes, no in counts.transpose(1, 2, 0)]
    changes = annual_survival.fitted(annual_survival.Course("step", 4, 2), together, ZERO)["change"].value
    study = stepped(5, 2, R1=150, R=150, S=0.7, S_after=0.6, P=0.7, sigma=0.06)
    assert errors(study)["change"] == pytest.approx(np.std(changes), rel=0.12)


def test_good_and_bad_years_do_not_pass_for_a_trend():
    study = banding("trend", 10, R=200, decline=0, sigma=0.03)
    assert ss_tui.simulate(study, runs=1000, seed=1)["results"][0]["rejected"] == pytest.approx(0.05, abs=0.025)


def test_a_decline_that_compounds_draws_a_warning():
    assert "Survival falls to 0.36 by the last year" in warnings(banding("trend", 9, S=0.8, decline=0.0484))
    assert "last year" not in warnings(banding("trend", 9, S=0.8, decline=0.03))


def test_a_step_needs_a_year_after_it():
    with pytest.raises(InputError, match="years_before must be at most 3"):
        ss_tui.analyse(stepped(5, 4))
