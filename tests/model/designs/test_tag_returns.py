"""Harvest and survival from tags that are sent back."""

import numpy as np
import pytest
from brute_force import standard_errors
from scipy import optimize
from studies import errors

import ss_tui
from ss_tui import InputError, example
from ss_tui.model.stats.cjs import Site
from ss_tui.model.stats.fitting import recoveries
from ss_tui.model.stats.sampling import Split

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def tagging(years, model="constant", **inputs):
    return example("tag-returns", config={"years": years, "model": model}, inputs=inputs)


def warnings(study):
    return " ".join(ss_tui.analyse(study)["warnings"])


def fates(survival, returned):
    """For one tag: the chance of coming back in each year, and then of never coming back."""
    chances = np.cumprod([1, *survival]) * returned
    return np.append(chances, 1 - chances.sum())


def drawn(releases, survival, harvest, reporting, generator, runs):
    """Runs x year put out x year returned, from animals followed one by one."""
    years = len(releases)
    returns = np.zeros((runs, years, years))
    for first, tags in enumerate(releases):
        alive = np.ones((runs, tags), bool)
        for year in range(first, years):
            fate, reported = generator.random(alive.shape), generator.random(alive.shape) < reporting
            returns[:, first, year] = (alive & (fate < harvest) & reported).sum(axis=1)
            alive &= fate > 1 - survival
    return returns


def tally(releases, returns):
    sites = []
    for year, tags in enumerate(releases):
        ever, earlier = returns[:, year].sum(axis=1), returns[:, :year]
        seen = earlier[..., year - 1].sum(axis=1)
        sites.append(Site(seen, earlier[..., year:].sum(axis=(1, 2)), Split(ever, tags - ever)))
    return sites


@pytest.mark.parametrize(
    ("study", "expected"),
    [
        (tagging(1, R1=1723, Rr=84, u=0.135, reporting=0.58), {"u": 0.03728509852, "reporting": 0.1672076487}),
        (tagging(6, R1=1217, R=516, S=0.494, u=0.227, reporting=0.93), {"u": 0.006421252166, "S": 0.0132732952}),
        (
            tagging(5, "yearly", R1=829, R=2255, S=0.579, u=0.239, reporting=0.369),
            {"u": 0.008061285946, "S": 0.02088390535},
        ),
    ],
)
def test_errors_match_an_independent_calculation(study, expected):
    assert errors(study) == pytest.approx(expected, rel=1e-5)


def test_a_thousand_bands_a_year_give_mean_survival_to_three_points():
    study = tagging(5, "yearly", R1=1000, R=1000, S=0.6, u=0.07, reporting=1)
    assert errors(study)["S"] == pytest.approx(0.0290, abs=5e-5)


def test_constant_rates_match_the_likelihood():
    def cells(t):
        u, survival, reporting = t
        ordinary = [tags * fates([survival] * left, u * reporting) for tags, left in ((700, 2), (300, 1), (300, 0))]
        return np.concatenate([*ordinary, 80 * fates([survival] * 2, u)])

    found = errors(tagging(3, R1=700, R=300, Rr=80, S=0.5, u=0.25, reporting=0.4))
    assert list(found.values()) == pytest.approx(standard_errors(cells, [0.25, 0.5, 0.4]))


def test_yearly_rates_match_the_likelihood():
    def cells(t):
        survival, harvest = t[:3], t[3:]
        return np.concatenate([n * fates(survival[i:], harvest[i:] * 0.7) for i, n in enumerate((900, 400, 400, 400))])

    expected = standard_errors(cells, [0.6] * 3 + [0.2] * 4, lambda t: [t[3:].mean(), t[:3].mean()])
    found = errors(tagging(4, "yearly", R1=900, R=400, S=0.6, u=0.2, reporting=0.7))
    assert list(found.values()) == pytest.approx(expected)


def test_the_fit_is_the_maximum_of_the_likelihood():
    generator, releases = np.random.default_rng(2), ([400, 200, 200], [100, 0, 0])
    data = [drawn(tags, 0.5, 0.25, rate, generator, 1) for tags, rate in zip(releases, (0.5, 1), strict=True)]

    def deviance(t):
        total = 0
        for tags, (returns,), reporting in zip(releases, data, (t[2], 1), strict=True):
            for i, row in enumerate(returns):
                total -= np.append(row[i:], tags[i] - row.sum()) @ np.log(fates([t[1]] * (2 - i), t[0] * reporting))
        return total

    best = optimize.minimize(deviance, [0.25, 0.5, 0.5], method="Nelder-Mead", options={"xatol": 1e-7})
    found = recoveries.fitted(recoveries.Returns(*map(tally, releases, data)), reporting=np.full(1, np.nan))
    assert [found[name].value[0] for name in ("u", "S", "reporting")] == pytest.approx(best.x, abs=1e-4)


@pytest.mark.parametrize("model", ["constant", "yearly"])
def test_errors_match_animals_followed_one_by_one(model):
    releases, runs, reporting = [600, 400, 400], 3000, np.full(1, 0.7)
    ordinary = tally(releases, drawn(releases, 0.55, 0.3, 0.7, np.random.default_rng(1), runs))
    if model == "yearly":
        found = recoveries.yearly(ordinary, reporting)
    else:
        found = recoveries.fitted(recoveries.Returns(ordinary, recoveries.no_tags(3)), reporting)
    study = tagging(3, model, R1=600, R=400, S=0.55, u=0.3, reporting=0.7)
    for row in ss_tui.simulate(study, runs=runs, seed=1)["results"]:
        estimates = found[row["parameter"]].value
        assert estimates.mean() == pytest.approx(row["value"], abs=0.006)
        assert (row["se"], row["sd"]) == pytest.approx([estimates.std()] * 2, rel=0.07)


@pytest.mark.parametrize("years", [1, 3])
def test_a_range_of_reward_tags_may_start_from_none(years):
    rows = [row for row in ss_tui.analyse(tagging(years, Rr="0:100"))["results"] if row["parameter"] == "u"]
    ends = [errors(tagging(years, Rr=tags))["u"] for tags in (0, 100)]
    assert [rows[0]["se"], rows[-1]["se"]] == pytest.approx(ends)


def test_reward_tags_alone_give_the_harvest():
    assert errors(tagging(1, R1=0, Rr=100, u=0.2)) == {"u": pytest.approx(0.04), "reporting": None}
    assert "only reward tags measure the harvest" in warnings(tagging(1, R1=1, Rr=100))


@pytest.mark.parametrize(
    ("study", "message"),
    [
        (tagging(3, S=0.7, u=0.31), "u must be at most 0.3"),
        (tagging(1, "yearly"), "needs two years or more"),
        (tagging(3, "yearly", R=0), "R must be above 0"),
        (tagging(3, "yearly", Rr=50), "has no use for Rr"),
    ],
)
def test_impossible_inputs_are_refused(study, message):
    with pytest.raises(InputError, match=message):
        ss_tui.analyse(study)


@pytest.mark.parametrize(
    ("study", "count"),
    [
        (tagging(1, Rr=20, u=0.2), "reward tags that come back is only 4"),
        (tagging(3, R1=300, R=100, S=0.1, u=0.2, reporting=0.5), "after their first year is only 4.3"),
    ],
)
def test_few_returns_draw_a_warning(study, count):
    assert count in warnings(study)


def test_a_study_in_which_every_reward_tag_comes_back_is_a_fit():
    heavy = tagging(5, R1=300, Rr=10, S=0.4, u=0.55)
    assert [row["failed"] for row in ss_tui.simulate(heavy, runs=500, seed=1)["results"]] == [0, 0, 0]


def test_a_harvest_that_takes_every_death_has_an_error():
    """Each tag's year of return is then geometric, which gives S the variance S(1 - S)²/R."""
    found = errors(tagging(40, R1=400, S=0.3, u=0.7, reporting=1))
    assert found == pytest.approx(dict.fromkeys(["u", "S"], (0.3 * 0.7**2 / 400) ** 0.5), rel=1e-3)
