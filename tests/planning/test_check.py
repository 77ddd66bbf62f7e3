"""The check of every answer, and assurance."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from studies import EXAMPLES, changed

import ss_tui
from ss_tui import InputError, example
from ss_tui.planning.solving.simulated_search import least_passing

SPARSE_RIVER = example(
    "single-release",
    config={"reaches": 4},
    inputs={"S1": 0.75, "S2": 0.75, "S3": 0.5, "P1": 0.2, "P2": 0.1, "P3": 0.4, "SP": 0.195},
)
DAM = example("virtual-paired-release", inputs={"Sdam": 0.97, "P1": 0.98, "P2": 0.98})


def real_error(study, parameter):
    """From other runs than the check's own."""
    row = next(row for row in ss_tui.simulate(study, runs=40_000, seed=99)["results"] if row["parameter"] == parameter)
    return math.hypot(row["sd"], row["bias"])


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_sound_plan_is_not_inflated(name):
    (entry,) = ss_tui.compare([EXAMPLES[name]])
    answer = ss_tui.solve(EXAMPLES[name], se=entry["se"], parameter=entry["parameter"])
    assert answer["check"]["holds"], answer["check"]["reason"]
    assert answer["recommended"] == answer["solution"]
    assert 1000 <= answer["check"]["runs"] <= 10_000


def test_where_the_formula_falls_short_the_recommendation_holds():
    answer = ss_tui.solve(SPARSE_RIVER, cv=0.2, parameter="S_overall")
    assert (answer["solution"], answer["check"]["holds"]) == ({"R0": 615}, False)
    assert answer["check"]["achieved"] == pytest.approx(0.25, abs=0.02)
    assert answer["check"]["animals"] == answer["recommended"]["R0"]
    truth = 0.75 * 0.75 * 0.5
    assert real_error(changed(SPARSE_RIVER, **answer["recommended"]), "S_overall") / truth == pytest.approx(
        0.2, rel=0.05
    )
    assert ss_tui.solve(SPARSE_RIVER, cv=0.2, parameter="S_overall") == answer


def test_a_bias_that_replicates_do_not_shrink_is_caught():
    study = example("single-release", config={"replicates": 30}, inputs={"P1": 0.2, "SP": 0.3})
    answer = ss_tui.solve(study, se=0.035)
    assert answer["solution"] == {"R0": 232}
    assert answer["recommended"]["R0"] > 420
    assert "run high" in answer["check"]["reason"]


def test_nothing_is_recommended_where_no_effort_removes_the_bias(cli):
    words = ("solve", "robust-design", "closed_model=Mh", "samples=5", "cv=0.6", "--hw95", "100")
    status, text, _ = cli(*words)
    assert status == 0
    assert "Nothing can be recommended" in text
    assert re.search("expected bias is -29[5-9]", text)


def test_the_search_does_not_stride_over_the_only_captures_that_hold():
    """Under Mh the error is least near P = 0.6, and is under 5% only from about 0.35 to 0.75."""
    study = example("closed-population", config={"closed_model": "Mh", "samples": 5})
    assert ss_tui.solve(study, cv=0.05)["recommended"]["P"] == pytest.approx(0.35, abs=0.02)


def test_few_replicates_need_more_for_students_t():
    study = example("paired-release", inputs={"sigma": 0.03})
    answer = ss_tui.solve(study, hw95=0.045, vary="replicates")
    sd, needed = ss_tui.analyse(study)["results"][0]["se"], answer["recommended"]["replicates"]
    assert "Student's t" in answer["check"]["reason"]

    def median_half_width(n):
        return stats.t.isf(0.025, n - 1) * sd * math.sqrt(stats.chi2.median(n - 1) / (n - 1) / n)

    assert median_half_width(needed) <= 0.045 < median_half_width(needed - 1)


def test_a_poor_interval_draws_a_warning_and_no_more_animals():
    answer = ss_tui.solve(example("single-release", inputs={"S1": 0.99, "P1": 0.99, "SP": 0.97}), se=0.015)
    assert answer["recommended"] == {"R0": 46}
    assert float(re.search(r"only ([\d.]+)%", answer["warnings"][0])[1]) == pytest.approx(38, abs=2)
    assert "Wilson" in answer["warnings"][0]


def test_a_cheapest_mix_is_scaled_and_a_budget_only_reported():
    sparse = example("paired-release", inputs={"P1": 0.1, "SP": 0.1})
    cheapest = ss_tui.solve(sparse, se=0.35, cheapest=True, costs={"Rt": 4})
    formula, recommended = cheapest["solution"], cheapest["recommended"]
    assert recommended["Rt"] > formula["Rt"]
    assert recommended["Rt"] / recommended["Rc"] == pytest.approx(formula["Rt"] / formula["Rc"], rel=0.01)
    bought = ss_tui.solve(sparse, budget=1000)
    assert (bought["check"]["holds"], bought["recommended"]) == (False, bought["solution"])
    assert "worse than the formula" in " ".join(bought["warnings"])


def test_a_mix_that_starves_a_release_is_not_scaled_past_the_present_proportions():
    study = example("two-factor", config={"effect": "chronic"})
    plain, cheapest = (ss_tui.solve(study, se=0.05, parameter="Srel1", cheapest=mix) for mix in (False, True))
    assert (cheapest["solution"]["Rc2"], cheapest["check"]["holds"]) == (1, False)
    assert cheapest["check"]["cost"] <= 1.15 * plain["check"]["cost"]


def test_without_the_check_nothing_is_recommended():
    answer = ss_tui.solve(SPARSE_RIVER, cv=0.2, parameter="S_overall", check=False)
    assert (answer["solution"], answer["recommended"], answer["check"]) == ({"R0": 615}, None, None)


def test_a_lucky_step_is_not_taken_for_the_answer():
    for lucky in range(40):
        assert least_passing(range(100), 0, lambda step, lucky=lucky: step >= 43 or step == lucky) == 43
    assert least_passing(range(100), 80, lambda step: step >= 43) == 43
    assert least_passing(range(100), 0, lambda step: False) is None


def exact_chance_of_passing(fish, chance, se, standard):
    share = np.arange(fish + 1) / fish
    passes = (np.sqrt(share * (1 - share) / fish) <= se) & (share >= standard)
    return stats.binom.pmf(np.arange(fish + 1), fish, chance)[passes].sum()


def test_assurance_is_the_chance_of_passing_all_that_is_asked():
    study = example("single-site", inputs={"SP": 0.9})
    plain = ss_tui.solve(study, se=0.01, standard=0.89)
    assert plain["passes"] == pytest.approx(exact_chance_of_passing(plain["solution"]["R"], 0.9, 0.01, 0.89), abs=0.015)
    for goal, se in (({"se": 0.01}, 0.01), ({}, 1)):
        assured = ss_tui.solve(study, **goal, standard=0.89, assurance=0.9)
        assert assured["solution"] == assured["recommended"]
        assert exact_chance_of_passing(assured["solution"]["R"], 0.9, se, 0.89) == pytest.approx(0.9, abs=0.02)


def test_a_dam_study_sized_to_its_se_passes_one_time_in_three():
    assert ss_tui.solve(DAM, se=0.015, standard=0.96)["passes"] == pytest.approx(0.34, abs=0.015)
    assert ss_tui.solve(DAM, se=0.015, standard=0.96, assurance=0.8)["solution"]["V1"] == pytest.approx(1600, rel=0.08)
    below = ss_tui.solve(changed(DAM, Sdam=0.95), se=0.015, standard=0.96, assurance=0.8)
    assert below["solution"] is None
    assert "below the standard" in below["reason"]


def test_assurance_allows_for_last_seasons_errors():
    study = replace(example("single-site", inputs={"R": 2000, "SP": 0.9}), errors={"SP": 0.02})
    weight = 0.9 * 0.1 / 0.02**2 - 1
    by_hand = stats.betabinom.sf(0.88 * 2000 - 1, 2000, 0.9 * weight, 0.1 * weight)
    assert ss_tui.simulate(study, standard=0.88)["results"][0]["passes"] == pytest.approx(by_hand, abs=0.012)
    answer = ss_tui.solve(study, standard=0.88, assurance=0.95)
    assert answer["solution"] is None
    assert "cannot narrow the errors" in answer["reason"]


@pytest.mark.parametrize(
    ("options", "message"),
    [({}, "needs something to pass"), ({"power": 0.8}, "does not go with a power"), ({"budget": 900}, "a budget")],
)
def test_an_assurance_needs_a_precision_or_a_standard(options, message):
    with pytest.raises(InputError, match=message):
        ss_tui.solve(EXAMPLES["ricker"], assurance=0.8, **options)
