"""Open populations: values by occasion, losses on capture, ponds, and a single population."""

import numpy as np
import pytest
from brute_force import histories, standard_errors
from studies import EXAMPLES, VARIANTS, changed, errors

import ss_tui
from ss_tui import InputError, Study
from ss_tui.model.stats.sampling import Random
from ss_tui.study.checking import require
from ss_tui.study.study import edited

JOLLY = EXAMPLES["jolly-seber"]
MODELS = ["jolly-seber", "robust-design", "robust-design Mb", "robust-design Mh"]
UNEVEN = {"Nc": 20000, "Bc": 5000, "D": 0.3, "Sc2": 0.5, "Sc3": 0.6, "Pc3": 0.45, "Bc2": 0}


def results(study):
    return {row["parameter"]: row for row in ss_tui.analyse(study, all=True)["results"]}


def configured(study, **config):
    return edited(study, "config", config)


def single(study):
    return edited(configured(study, populations=1), "inputs", dict.fromkeys(["Nt", "Bt", "St", "Pt"]))


def test_values_by_occasion_match_an_independent_calculation():
    inputs = {
        "Nc": 1978,
        "Sc": 0.89,
        "Pc": 0.453,
        "Bc": 744,
        "Nt": 3958,
        "St": 0.713,
        "Pt": 0.497,
        "Bt": 513,
        "Sc2": 0.768,
        "Pc1": 0.452,
        "Pt3": 0.204,
        "St1": 0.498,
        "Bt2": 139,
    }
    found = results(Study("jolly-seber", config={"occasions": 4}, inputs=inputs))
    expected = {
        "Nc3": (2667.39456, 106.2664353),
        "dN3": (-757.242668, 174.6573038),
        "Bt2": (139.0, 84.6646607),
        "Sc2": (0.768, 0.0293327215),
        "dS_mean": (-0.2235, 0.02924071659),
        "Pt3": (0.204, 0.01743977372),
        "dP2": (0.044, 0.0329138226),
    }
    for name, figures in expected.items():
        assert (found[name]["value"], found[name]["se"]) == pytest.approx(figures)


def test_survival_and_capture_with_losses_match_the_likelihood():
    survival, capture, loss = [0.8, 0.6, 0.7], [0.5, 0.3, 0.4, 0.6], 0.25
    unmarked = [1000]
    for s, p in zip(survival[:2], capture[:2], strict=True):
        unmarked.append(unmarked[-1] * (1 - p) * s + 200)

    def cells(t):
        cohorts = [histories(t[i:3], [*t[3:], 1][i:], [loss] * (2 - i)) for i in range(3)]
        return np.concatenate([u * p * (1 - loss) * c for u, p, c in zip(unmarked, capture, cohorts, strict=False)])

    theta = [0.8, 0.6, 0.7 * 0.6, 0.3, 0.4]
    expected = standard_errors(cells, theta, lambda t: [t[0], t[1], (t[0] + t[1]) / 2, t[3], t[4]])
    inputs = {"Nc": 1000, "Bc": 200, "Sc": 0.8, "Sc2": 0.6, "Sc3": 0.7, "Pc": 0.5, "Pc2": 0.3, "Pc3": 0.4, "Pc4": 0.6}
    found = results(Study("jolly-seber", config={"occasions": 4, "populations": 1}, inputs=inputs | {"D": loss}))
    assert [found[name]["se"] for name in ("Sc1", "Sc2", "Sc_mean", "Pc2", "Pc3")] == pytest.approx(list(expected))
    assert found["Nc2"]["value"] == pytest.approx((1000 - 500 * loss) * 0.8 + 200)


@pytest.mark.parametrize("model", MODELS)
def test_every_error_and_bias_holds_in_simulation_with_losses(model):
    study = changed(single(VARIANTS[model]), **UNEVEN)
    formula = results(study)
    for row in ss_tui.simulate(study, runs=4000, all=True)["results"]:
        assert row["sd"] == pytest.approx(row["se"], rel=0.05), row["parameter"]
        assert row["bias"] == pytest.approx(formula[row["parameter"]].get("bias") or 0, abs=0.12 * row["se"])


def test_only_numbers_and_recruits_are_biased_under_unequal_catching():
    biased = {name[:2] for name, row in results(VARIANTS["robust-design Mh"]).items() if row.get("bias")}
    assert biased == {"Nc", "Nt", "dN", "Bc", "Bt", "dB"}


def test_an_occasions_zero_is_zero_and_its_absence_is_the_constant():
    assert errors(changed(JOLLY, Sc2=JOLLY.inputs["Sc"])) == errors(JOLLY)
    assert results(changed(JOLLY, Bc1=0))["Nc2"]["value"] == pytest.approx(2000 * 0.8)
    skipped = changed(JOLLY, Pc3=0)
    assert errors(skipped)["Nc3"] is None
    assert errors(skipped)["Nc2"] > errors(JOLLY)["Nc2"]
    assert "Pc3 (control capture, occasion 3) is 0" in " ".join(ss_tui.analyse(skipped)["warnings"])


def test_ponds_divide_the_variance_and_add_their_own():
    one = results(JOLLY)
    several = results(changed(configured(JOLLY, ponds=4), pond_sigma=0.05))
    for name, varying in (("Sc2", 1), ("Sc_mean", 1), ("dS_mean", 2), ("Pc2", 0)):
        assert several[name]["se"] == pytest.approx(np.sqrt((one[name]["se"] ** 2 + varying * 0.05**2) / 4))


def test_a_survival_given_for_one_occasion_differs_between_ponds_too():
    ponds = changed(configured(JOLLY, ponds=4), pond_sigma=0.05)
    assert errors(changed(ponds, Sc2=JOLLY.inputs["Sc"])) == pytest.approx(errors(ponds))
    for row in ss_tui.simulate(changed(ponds, Sc2=0.5), runs=4000)["results"]:
        assert row["sd"] == pytest.approx(row["se"], rel=0.06), row["parameter"]


@pytest.mark.parametrize("model", MODELS)
def test_a_single_population_is_the_control_alone(model):
    both = errors(VARIANTS[model])
    assert errors(single(VARIANTS[model])) == {name: se for name, se in both.items() if name[1] == "c"}


def test_an_occasions_capture_also_limits_how_much_animals_can_differ():
    with pytest.raises(InputError, match=r"cv must be under 0\.333.* Pt2 "):
        ss_tui.analyse(changed(VARIANTS["robust-design Mh"], Pt2=0.9))


@pytest.mark.parametrize("study", [JOLLY, single(JOLLY), Study("robust-design", inputs=JOLLY.inputs)])
def test_the_app_leads_with_a_few_parameters_that_exist(study):
    plan = require(study)
    featured = plan.focus.featured
    assert len(featured) <= 6
    assert {*featured, plan.headline} <= set(plan.parameters)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_seeds_runs_do_not_depend_on_what_is_asked_for_first():
    plan = require(ss_tui.example("robust-design", config={"occasions": 4, "samples": 5}))
    names = ["Nc1", "Nt3", "Sc1", "Bc2"]

    def runs(order):
        sampler, found = Random(np.random.default_rng(1), 20), {}
        for batch in range(2):
            data = plan.design.observe(plan.config, plan.values(), sampler)
            estimates = plan.design.estimate(plan.config, plan.values(), data).estimates
            found |= {(batch, name): estimates[name].value.tolist() for name in order}
        return found

    assert runs(names) == runs(names[::-1])
    assert runs(["Nt3"]).items() <= runs(names).items()
