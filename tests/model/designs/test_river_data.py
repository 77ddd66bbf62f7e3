"""What the river designs make of data: a run's own planning values, and counted capture histories."""

import numpy as np
import pytest

import ss_tui
from ss_tui import InputError
from ss_tui.model import designs
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import EXPECTED, Random
from ss_tui.study.checking import require

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

CONFIGS = {
    "single-site": {},
    "single-release": {"reaches": 4},
    "paired-release": {"reaches": 3},
    "virtual-paired-release": {},
    "ricker": {},
    "dead-fish": {},
    "virdct-full": {},
    "virdct-reduced": {},
    "tributary-cohort": {"ages": 3, "arrays": 3},
}


def fit(name, *groups):
    design = designs.find(name)
    groups = [Histories(str(i), len(next(iter(counts))), counts) for i, counts in enumerate(groups, 1)]
    config = design.config_for(groups, {})
    data, as_they_were = design.read_histories(config, groups)
    estimates = design.estimate_inputs(config, {}, data)
    return {**config, **as_they_were, **{name: estimate.value[0] for name, estimate in estimates.items()}}


@pytest.mark.parametrize("name", CONFIGS)
def test_expected_counts_give_back_a_plan_with_the_same_precision(name):
    plan = require(ss_tui.example(name, config=CONFIGS[name]))
    design, config, values = plan.design, plan.config, plan.values()
    own = design.estimate_inputs(config, values, design.observe(config, values, EXPECTED))
    guesses = [field.name for field in design.inputs(config) if field.role.guessed and not field.derived]
    wrong = {name: values[name] / 2 for name in guesses}
    again = design.precision(config, {**values, **wrong, **{name: found.value for name, found in own.items()}})
    planned = design.precision(config, values)
    for parameter in plan.parameters:
        assert np.ravel(again[parameter][:2]) == pytest.approx(np.ravel(planned[parameter][:2]))


@pytest.mark.parametrize("name", ["single-site", "single-release", "virdct-full", "virdct-reduced", "tributary-cohort"])
def test_a_run_planned_on_its_own_estimates_has_its_own_error(name):
    plan = require(ss_tui.example(name, config=CONFIGS[name]))
    design, config, values = plan.design, plan.config, plan.values()
    data = design.observe(config, values, Random(np.random.default_rng(1), 200))
    own = {name: found.value for name, found in design.estimate_inputs(config, values, data).items()}
    reported = design.estimate(config, values, data).estimates[plan.headline].variance
    replanned = design.precision(config, {**values, **own})[plan.headline].variance
    assert np.median(abs(replanned / reported - 1)) < 0.01


def test_single_release_takes_later_releases_and_removals():
    found = fit("single-release", {"111": 30, "110": 20, "120": 10, "101": 20, "100": 20, "011": 6, "010": 4})
    marked_alive = 60 + 20 * 60 / 36
    assert found == pytest.approx(
        {"reaches": 2, "R0": 100, "R1": 10, "D1": 1 / 6, "S1": marked_alive / 100, "P1": 60 / marked_alive, "SP": 0.6}
    )


def test_paired_release_averages_what_the_groups_share():
    treatment = {"111": 20, "110": 20, "101": 20, "100": 140}
    control = {"111": 48, "110": 12, "101": 16, "100": 24}
    assert fit("paired-release", treatment, control) == pytest.approx(
        {"reaches": 2, "Rt": 200, "Rc": 100, "D1": 0, "St": 0.5, "Sc": 0.8, "P1": 0.625, "SP": 0.65}
    )


def test_ricker_and_dead_fish_count_a_fish_once_wherever_it_is_seen():
    often, seldom, rarely = {"111": 20, "120": 20, "101": 20, "100": 40}, {"101": 60, "100": 140}, {"110": 1, "100": 9}
    assert fit("ricker", often, seldom) == pytest.approx({"Rt": 100, "Rc": 200, "St": 2, "Sc": 1, "P": 0.3})
    assert fit("dead-fish", seldom, often, rarely) == pytest.approx(
        {"Rt": 200, "Rc": 100, "Rd": 10, "S": 0.4, "P_live": 0.6, "P_dead": 0.1}
    )


def test_a_virtual_release_forms_at_the_dam_face():
    upstream = {"111110": 40, "111101": 32, "110000": 28, "101111": 500, "120000": 50}
    tailrace = {"101111": 40, "100110": 32, "101000": 28}
    lower = {"100101": 90, "100000": 10}
    found = fit("virtual-paired-release", upstream, tailrace, lower)
    assert [found[name] for name in ("V1", "R2", "R3", "S1", "Sdam")] == pytest.approx([100, 100, 100, 0.8, 0.9])


@pytest.mark.parametrize(
    ("name", "groups", "remedy"),
    [
        ("single-release", [{"111": 1}] * 2, "--pool"),
        ("single-release", [{"11": 1}], "at least 2 sites"),
        ("single-release", [{"1" * 32: 1}], "at most 30 sites"),
        ("dead-fish", [{"11": 1}] * 2, r"3 groups \(Rt, Rc and Rd\), not 2"),
        ("ricker", [{"110": 1}, {"011": 7}], '7 of the animals in "2" start after the first site'),
        ("virtual-paired-release", [{"1111": 1}] * 3, "at least 4 sites"),
    ],
)
def test_histories_that_cannot_be_from_the_design_are_refused(name, groups, remedy):
    with pytest.raises(InputError, match=remedy):
        fit(name, *groups)
