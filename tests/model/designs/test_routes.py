"""Shares and survivals of the routes past a fork."""

import numpy as np
import pytest
from studies import errors

import ss_tui
from ss_tui import InputError, example
from ss_tui.model.stats.route_survival import Passage, RouteEstimator, TwoLines
from ss_tui.model.stats.sampling import Split

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def fork(routes=2, **inputs):
    return example("routes", config={"routes": routes}, inputs=inputs)


def warnings(study):
    return " ".join(ss_tui.analyse(study)["warnings"])


def test_errors_match_an_independent_calculation():
    study = fork(
        R0=436, S0=0.782, P=0.509, SP=0.773, psi1=0.116, Pa1=0.949, Pb1=0.72, S1=0.92, Pa2=0.934, Pb2=0.576, S2=0.878
    )
    expected = {"S0": 0.02185912634, "S_routes": 0.03246506465, "S_overall": 0.03188344369, "d2": 0.07476957429}
    expected |= {"psi1": 0.01755360617, "psi2": 0.01755360617, "S1": 0.07274490826, "S2": 0.03384915795}
    assert errors(study) == pytest.approx(expected, rel=1e-6)


def test_the_san_joaquin_matches_buchanans_simulations():
    """Buchanan (2015) found SDs of 0.028 and 0.044."""
    found = errors(fork(R0=324, S0=0.4, psi1=0.4, Pa1=0.9, Pb1=0.9, Pa2=0.9, Pb2=0.9))
    assert (found["S0"], found["psi1"]) == pytest.approx((0.028, 0.044), abs=0.001)


def test_errors_match_fish_followed_one_by_one():
    generator, shape = np.random.default_rng(1), (3000, 900)
    shares, line_a, line_b, survival = np.array([[0.5, 0.2, 0.3], [0.6, 0.8, 0.9], [0.7, 0.7, 0.5], [0.9, 0.6, 0.8]])
    route = generator.choice(3, shape, p=shares)
    at_fork = generator.random(shape) < 0.85
    a, b, at_join = (at_fork & (generator.random(shape) < chance[route]) for chance in (line_a, line_b, survival))
    first, last = (at_join & (generator.random(shape) < chance) for chance in (0.6, 0.55))

    def count(fish):
        return fish.sum(axis=1)

    detection, final = count(first & last) / count(last), count(first & last) / count(first)
    took, survived = [], []
    for inside in (route == j for j in range(3)):
        took.append(count(a & inside) * count(b & inside) / count(a & b & inside))
        seen = (a | b) & inside
        survived.append(count(seen & (first | last)) / count(seen) / (detection + (1 - detection) * final))
    through = np.sum(np.multiply(took, survived), axis=0)
    by_fish = {"S_routes": through / sum(took), "S_overall": through / 900, "S0": sum(took) / 900}
    by_fish |= {"psi3": took[2] / sum(took), "S2": survived[1], "d3": survived[2] - survived[0]}

    inputs = {"R0": 900, "S0": 0.85, "P": 0.6, "SP": 0.55, "psi1": 0.5, "psi2": 0.2}
    for j in range(3):
        inputs |= {f"Pa{j + 1}": line_a[j], f"Pb{j + 1}": line_b[j], f"S{j + 1}": survival[j]}
    rows = {row["parameter"]: row for row in ss_tui.simulate(fork(3, **inputs), runs=3000, seed=1)["results"]}
    for name, estimates in by_fish.items():
        assert rows[name]["mean"] == pytest.approx(estimates.mean(), abs=0.006), name
        assert (rows[name]["se"], rows[name]["sd"]) == pytest.approx([estimates.std()] * 2, rel=0.07), name


def estimator(second_route):
    def counts(*numbers):
        return [np.array([float(number)]) for number in numbers]

    lines = [TwoLines(*counts(80, 0, 0)), TwoLines(*counts(*second_route))]
    seen_below = [Split(*counts(60, 20)), Split(*counts(sum(second_route), 0))]
    return RouteEstimator(Passage(lines, seen_below, *counts(20), TwoLines(*counts(60, 0, 0))))


def test_a_route_that_no_fish_takes_leaves_the_rest_estimable():
    found = estimator(second_route=(0, 0, 0))
    assert (found.share(2).value[0], found.through_routes().value[0]) == pytest.approx((0, 0.75))
    assert np.isnan(found.survival(2).value)


def test_a_route_with_no_fish_seen_twice_leaves_every_share_unknown():
    found = estimator(second_route=(0, 1, 1))
    assert np.isnan([found.share(1).value, found.share(2).value]).all()


@pytest.mark.parametrize("parameter", ["psi1", "psi2", "S2"])
def test_a_share_or_a_survival_can_be_tested_against_a_null(parameter):
    null = 0.75 if parameter == "S2" else 0.5
    assert ss_tui.solve(fork(), power=0.8, parameter=parameter, null=null)["recommended"]["R0"] in range(150, 450)


def test_shares_over_1_are_refused_and_an_empty_route_is_explained():
    with pytest.raises(InputError, match=r"add up to 1\.2"):
        ss_tui.analyse(fork(3, psi1=0.7, psi2=0.5))
    assert "S2 and d2 cannot be estimated: psi2 is 0" in warnings(fork(psi1=1))
    assert "seen by both lines in route 1 is only 3.6" in warnings(fork(psi1=0.1, S1=0.5, Pa1=0.2, Pb1=0.2))
