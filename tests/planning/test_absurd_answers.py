"""Questions that are easily given an absurd answer. The right one is from a formula or by enumeration."""

import math
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from scipy import stats
from studies import changed

import ss_tui
from ss_tui import InputError, example
from ss_tui.planning.formula.findings import FaultKind, Finding, NoteKind, ReasonKind, WarningKind
from ss_tui.planning.simulating.workload import workload
from ss_tui.planning.solving.solution import applied
from ss_tui.planning.solving.solve import solve
from ss_tui.report.words import advice
from ss_tui.report.words.faults import faults_text
from ss_tui.study.checking import require

LAKE = example("closed-population", inputs={"N": 500, "n1": 100, "n2": 100})
TANKS = example(
    "paired-release", inputs={"Rt": 10, "Rc": 10, "Sc": 0.731, "St": 0.788, "P1": 1, "SP": 1, "sigma": 0.16}
)


def said(cli, *words):
    return " ".join(cli(*words)[1].split())


def chapmans_cv(size, first, second):
    marked = np.arange(min(first, second) + 1)
    errors = (first + 1) * (second + 1) / (marked + 1) - 1 - size
    return math.sqrt(stats.hypergeom.pmf(marked, size, first, second) @ errors**2) / size


def test_an_assurance_never_needs_fewer_than_its_goal():
    answer = ss_tui.solve(example("single-site", inputs={"SP": 0.98}), se=0.05, assurance=0.8)
    assert answer["recommended"] == {"R": math.ceil(0.98 * 0.02 / 0.05**2)}


def test_a_mix_takes_at_most_half_of_a_guessed_population():
    mix = ss_tui.solve(LAKE, cv=0.1, cheapest=True, costs={"n1": 5, "n2": 1})["recommended"]
    assert mix == pytest.approx({"n1": 84, "n2": 250}, abs=4)
    assert mix["n2"] <= 250
    bought = ss_tui.solve(LAKE, budget=600, costs={"n1": 1, "n2": 1})
    assert bought["recommended"] == {"n1": 250, "n2": 250}
    assert "100 is left unspent" in " ".join(bought["warnings"])


def test_a_goal_that_needs_more_than_half_keeps_the_proportions():
    answer = ss_tui.solve(LAKE, cv=0.02, cheapest=True, costs={"n1": 5, "n2": 1})
    assert answer["recommended"]["n1"] == answer["recommended"]["n2"] > 250
    assert "present proportions" in " ".join(answer["warnings"])


def test_no_example_value_blocks_a_question(cli):
    assert "Catch 155 animals in each of 2 samples" in said(cli, "solve", "closed-population", "N=500", "--cv", "0.1")
    assert cli("solve", "closed-population", "closed_model=Mh", "P=0.9", "--cv", "0.1")[0] == 0
    assert cli("run", "dose-response", "dose2=20")[0] == 0
    status, _, error = cli("solve", "closed-population", "N=500", "n1=700", "--cv", "0.1")
    assert (status, "n1 cannot be above N" in error) == (2, True)


def test_the_slack_is_two_in_a_hundred():
    answer = ss_tui.solve(changed(LAKE, N=5000), cv=0.25)
    assert chapmans_cv(5000, 268, 268) == pytest.approx(0.269, abs=0.001)
    assert (answer["solution"]["n1"], answer["check"]["holds"]) == (268, False)
    assert chapmans_cv(5000, *answer["recommended"].values()) == pytest.approx(0.25, abs=0.012)


@pytest.mark.parametrize(
    ("study", "null"),
    [
        (example("ricker", inputs={"St": 1.34, "Sc": 1, "P": 0.02}), 1),
        (example("two-groups", inputs={"SPa": 0.005, "SPb": 0.0075}), 0),
        (example("two-groups", inputs={"SPa": 0.6, "SPb": 0.58}), 0),
    ],
)
def test_the_pessimistic_case_keeps_three_quarters_of_the_effect(study, null):
    study = replace(study, target={"power": 0.8})
    found = ss_tui.sensitivity(study, check=False)
    planned, worst = (
        ss_tui.analyse(each)["results"][0]["value"] for each in (study, changed(study, **found["pessimistic"]))
    )
    assert (worst - null) / (planned - null) == pytest.approx(0.75, abs=0.002)
    assert 1.5 < max(found["solution"].values()) / max(ss_tui.solve(study, check=False)["solution"].values()) < 4
    assert all(
        0.75 * row["value"] - 1e-9 <= row["low"] <= row["high"] <= 1.25 * row["value"] + 1e-9
        for row in found["results"]
    )


def test_the_pessimistic_case_of_a_test_keeps_most_of_its_effect():
    study = replace(
        example("dose-response", inputs={"Srel_low": 0.97, "Srel_high": 0.93}), target={"power": 0.8, "test": "trend"}
    )
    ratio = (
        ss_tui.sensitivity(study, check=False)["solution"]["R1"] / ss_tui.solve(study, check=False)["solution"]["R1"]
    )
    assert 1 / 0.75**2 < ratio < 4


def test_a_wrong_reporting_rate_is_a_bias():
    study = example("tag-returns", inputs={"R1": 100_000, "u": 0.2, "reporting": 0.6})
    first = ss_tui.sensitivity(study, check=False)["results"][0]
    assert first["input"] == "reporting"
    assert first["measure_high"] == pytest.approx(0.2 * 0.05 / 0.6, rel=0.02)


def test_natural_variation_takes_at_least_two_replicates():
    answer = ss_tui.solve(example("paired-release", inputs={"St": 0.8, "sigma": 0.04}), power=0.8, vary="replicates")
    assert answer["recommended"] == {"replicates": 3}
    assert "already meet" not in " ".join(answer["notes"])


def test_a_replicate_with_no_estimate_is_dropped():
    assert 28 <= ss_tui.solve(TANKS, power=0.8, vary="replicates")["recommended"]["replicates"] <= 42
    sparse = replace(changed(TANKS, Rc=2, sigma=0), config={"replicates": 30})
    assert ss_tui.simulate(sparse)["results"][0]["failed"] == 0
    assert (
        "replicates give no estimate and are dropped"
        in ss_tui.solve(sparse, se=0.1, vary="replicates")["check"]["reason"]
    )


def test_a_run_with_no_variation_rejects_nothing():
    study = example("two-groups", inputs={"Ra": 3, "Rb": 3, "SPa": 0.001, "SPb": 0.999})
    assert ss_tui.simulate(study, null=0)["results"][0]["rejected"] < 0.02


def test_a_standard_alone_points_to_the_question_of_showing_it(cli):
    answer = ss_tui.solve(example("single-site", inputs={"SP": 0.8}), standard=0.7, assurance=0.8)
    assert answer["to_show"] == {"R": 119}
    assert answer["warnings"][0].startswith("This only asks for the estimate to come out above 70%")
    assert "Only for the estimate to come out above 70%, tag" in said(
        cli, "solve", "single-site", "SP=0.8", "--standard", "0.7", "--assurance", "0.8"
    )


@pytest.mark.parametrize("target", [{"standard": 2, "se": 0.1}, {"null": 70, "power": 0.8}, {"above": 70}])
def test_a_level_that_cannot_be_meant_is_refused_but_its_session_runs(target):
    study = replace(example("single-site"), target=target)
    with pytest.raises(InputError, match="Did you mean 0"):
        ss_tui.solve(study)
    assert "cannot be" in ss_tui.analyse(study)["warnings"][0]


def test_another_effort_is_named_where_it_would_do(cli):
    words = ("solve", "single-release", "R0=40", "P1=0.2", "SP=0.3", "--se", "0.05", "--vary", "replicates")
    assert "More animals would mend that" in said(cli, *words)


def test_an_assurance_is_offered_only_where_it_can_help(cli):
    def offers(*words):
        return "set an assurance" in said(cli, "solve", "single-site", *words)

    assert offers("SP=0.97", "--se", "0.015", "--standard", "0.96")
    assert not offers("SP=0.96", "--se", "0.015", "--standard", "0.96")
    assert not offers("SP=0.97±0.03", "--se", "0.015", "--standard", "0.96")
    assert not offers("--rel90", "25%")


def test_a_chance_of_capture_comes_with_the_animals_handled():
    answer = ss_tui.solve(
        example("closed-population", config={"closed_model": "M0", "samples": 5}, inputs={"N": 500}), cv=0.05
    )
    chance = answer["recommended"]["P"]
    assert answer["handled"] == {"captures": round(500 * 5 * chance), "animals": round(500 * (1 - (1 - chance) ** 5))}


def test_replicates_are_counted_truly(cli):
    text = said(cli, "solve", "paired-release", "replicates=4", "--se", "0.01", "--no-check")
    each = ss_tui.solve(example("paired-release", config={"replicates": 4}), se=0.01, check=False)["solution"]["Rt"]
    assert f"Tag {8 * each:,} fish in all" in text
    assert f"In each of the 4 replicates, that is {each:,} " in text


@pytest.mark.parametrize("target", [{"se": 0.015}, {"se": 0.015, "standard": 0.95, "assurance": 0.7}])
def test_an_applied_answer_stays_the_answer(target):
    plan = require(replace(example("virtual-paired-release", inputs={"V1": 999, "R2": 500, "R3": 500}), target=target))
    first = solve(plan).recommended.setting
    assert solve(require(applied(plan, first))).recommended.setting == first


def test_many_replicates_share_a_pool_and_say_so():
    study = example("single-release", config={"replicates": 1000}, inputs={"P1": 0.9, "SP": 0.9})
    answer = ss_tui.solve(changed(study, D1=0.1, sigma1=0.05), se=0.002)
    assert workload(require(changed(study, D1=0.1, sigma1=0.05))).pool
    assert "from one pool" in " ".join(answer["notes"])
    assert answer["recommended"]["R0"] < 2 * answer["solution"]["R0"]


def test_a_search_that_can_afford_one_full_trial_still_answers(monkeypatch):
    study = example("two-groups", config={"reaches": 8, "detection": "shared"})
    least = ss_tui.solve(study, se=0.5)["recommended"]["Ra"]
    monkeypatch.setattr("ss_tui.planning.simulating.workload._WORK_OF_AN_ANSWER", 12_000_000)
    assert workload(require(study)).share_of_search > 0.5
    answer = ss_tui.solve(study, se=0.5)
    assert answer["recommended"]["Ra"] > least
    assert "cut short" in answer["warnings"][0]


def test_a_range_shows_the_worst_of_each_warning():
    study = example("multi-year", config={"years": "3:9", "model": "yearly"}, inputs={"R1": 60, "S": 0.6})
    (warning,) = ss_tui.analyse(study)["warnings"]
    assert warning.startswith("At years = 9:")


@pytest.mark.parametrize(
    "kind", [kind for kinds in (WarningKind, ReasonKind, NoteKind, FaultKind) for kind in get_args(kinds)]
)
def test_every_kind_of_finding_has_a_sentence(kind):
    solution = solve(require(replace(example("single-release"), target={"se": 0.1})))
    keys = (
        "share result value sd se most fewest limit more points bias varies amount pool is_biased "
        "replicates error margin power best"
    )
    solution = solution._replace(remedy=solution.formula)
    if kind == "loss fools test":
        solution = solve(require(replace(example("dose-response"), target={"se": 0.1})), check=False)
    names = ["trend"] if kind == "loss fools test" else ["se"] if kind == "best possible" else ["S1"]
    finding = Finding(kind, names, dict.fromkeys(keys.split(), 1), {"R0": 5}, phrase="Some words.")
    text = faults_text(solution.plan, [finding]) if kind in get_args(FaultKind) else advice._sentence(solution, finding)
    assert " " in text


def test_catching_nearly_all_draws_a_warning():
    assert "of a whole population on one visit" in ss_tui.solve(LAKE, cv=0.01)["warnings"][-1]
    assert ss_tui.solve(LAKE, cv=0.1)["warnings"] == []


def test_a_study_too_large_to_fail_is_doubted_at_the_size_that_it_needs():
    study = replace(
        example("single-site", inputs={"SP": 0.1}), target={"parameter": "seen", "standard": 1, "assurance": 0.95}
    )
    assert ss_tui.sensitivity(study)["recommended"] == {"R": math.ceil(math.log(0.05) / math.log(1 - 0.075))}


def test_showing_a_standard_names_the_effort_that_it_takes():
    study = example("single-release", config={"replicates": 4}, inputs={"sigma1": 0.03})
    assert "replicates" in ss_tui.solve(study, standard=0.857, assurance=0.8)["warnings"][0]


def test_a_survival_typed_for_the_last_sites_chance_draws_a_warning():
    study = example("single-release", inputs={"P1": 0.3, "SP": 0.9})
    assert "multiply it by what that site sees, as in 0.9*0.3" in ss_tui.analyse(study)["warnings"][0]
    assert ss_tui.analyse(changed(study, SP=".95*.95"))["warnings"] == []


def test_a_mix_is_not_scaled_whole_to_mend_one_tiny_release():
    study = example("two-factor", config={"classes": 3, "effect": "chronic"})
    costs = {"Rc1": 50, "Rc2": 3, "Rt2": 230}
    answer = ss_tui.solve(study, se=0.004, parameter="c1", cheapest=True, costs=costs)
    assert min(answer["solution"].values()) == 1
    assert answer["check"]["cost"] < 2 * answer["cost"]


def test_a_one_beside_a_rare_chance_is_questioned_before_all_else(cli):
    answer = said(cli, "solve", "hatchery-or-wild", "SPa=1", "SPb=1.5%")
    assert answer.split("! ")[1].startswith("SPa is 1, which means 100%")
    assert "means 100%" not in said(cli, "solve", "hatchery-or-wild", "SPa=100%", "SPb=1.5%")
    assert "means 100%" not in said(cli, "solve", "hatchery-or-wild", "SPa=1", "SPb=0.9")
    with pytest.raises(InputError, match="type the % sign"):
        require(example("single-site", inputs={"SP": 1.5}))


def test_a_test_group_is_not_bought_by_doing_away_with_a_release():
    study = example("tag-returns", config={"years": 3}, inputs={"R1": 400, "Rr": 100, "lost": 0.2})
    remedy = ss_tui.solve(study, hw95=0.04, parameter="u")["remedy"]
    assert remedy["Rtest"] > 0
    assert remedy["R1"] == pytest.approx(4 * remedy["Rr"], abs=4)


def test_an_answer_says_what_it_takes_to_be_perfect():
    trend = example("multi-year", config={"model": "trend"})
    assert any("no good and bad years" in note for note in ss_tui.solve(trend, power=0.8, check=False)["notes"])
    river = replace(example("single-release", inputs={"P1": 1}), errors={"S1": 0.02})
    assert any("misses nothing (P1)" in note for note in ss_tui.solve(river, se=0.02, check=False)["notes"])
