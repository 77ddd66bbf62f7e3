"""Advice that must not mislead, whichever way it is asked for."""

import csv
import io
import json
import math
from dataclasses import replace

import pytest
from studies import EXAMPLES, RIVER, changed, errors

import ss_tui
from ss_tui import InputError, example


@pytest.mark.parametrize(
    ("design", "goal", "meant"),
    [("single-release", {"cv": 10}, "10%"), ("ricker", {"hw95": 3}, "3%"), ("jolly-seber", {"cv": 1}, "1%")],
)
def test_a_goal_that_cannot_be_meant_is_refused_but_its_session_runs(design, goal, meant):
    with pytest.raises(InputError, match=f"Did you mean {meant}"):
        ss_tui.solve(EXAMPLES[design], **goal)
    saved = replace(EXAMPLES[design], target=goal)
    assert f"Did you mean {meant}" in ss_tui.analyse(saved)["warnings"][0]
    assert f"Did you mean {meant}" in ss_tui.compare([saved])[0]["warnings"][0]
    assert ss_tui.sensitivity(saved)["measure_name"] == "se"


def test_a_large_goal_that_can_be_meant_is_solved():
    assert ss_tui.solve(EXAMPLES["jolly-seber"], se=100, check=False)["solution"]
    assert ss_tui.solve(EXAMPLES["jolly-seber"], cv=1, parameter="dS1", check=False)["solution"]
    assert ss_tui.solve(example("ricker", inputs={"St": 3, "P": 0.01}), hw95=1, check=False)["solution"]


def test_below_its_standard_is_never_met(cli):
    study = replace(example("single-site", inputs={"R": 5000, "SP": 0.9}), target={"se": 0.015, "standard": 0.96})
    ss_tui.save("plan.toml", [study])
    assert ss_tui.compare([study])[0]["meets_target"] is False
    assert "not met" in cli("compare", "plan.toml")[1]
    assert "NOT met" in cli("run", "plan.toml")[1]
    answer = ss_tui.solve(study)
    assert "already meets" not in " ".join(answer["notes"])
    assert "below the standard" in answer["warnings"][0]


@pytest.mark.parametrize("how", [{"cheapest": True}, {"vary": "Rt"}, {"assurance": 0.8}])
def test_compare_gives_the_answer_that_solve_does(cli, how):
    study = replace(changed(EXAMPLES["ricker"], Rc=3000), target={"se": 0.02, **how}, costs={"Rt": 9})
    ss_tui.save("plan.toml", [study])
    solved, (compared,) = ss_tui.solve(study), ss_tui.compare([study])
    assert (compared["needs"], compared["recommended"]) == (solved["check"]["animals"], solved["recommended"])
    assert f"{compared['needs']:,}" in cli("compare", "plan.toml")[1]
    (row,) = csv.DictReader(io.StringIO(cli("compare", "plan.toml", "--format", "csv")[1]))
    assert int(row["needs"]) == compared["needs"]


def test_a_plan_that_only_the_formula_passes_is_not_met():
    study = example("single-release", config={"replicates": 30}, inputs={"R0": 250, "P1": 0.2, "SP": 0.3})
    (entry,) = ss_tui.compare([replace(study, target={"se": 0.035})])
    assert entry["se"] < 0.035
    assert entry["meets_target"] is False


def test_sensitivity_ranks_by_the_goals_own_measure():
    study = replace(example("single-site", inputs={"R": 100, "SP": 0.5}), target={"cv": 0.1})
    result = ss_tui.sensitivity(study)
    (row,) = result["results"]
    assert (result["measure_name"], result["measure"]) == ("cv", pytest.approx(0.1))
    assert [row["measure_low"], row["measure_high"]] == pytest.approx([math.sqrt(0.55 / 45), math.sqrt(0.45 / 55)])
    by_power = ss_tui.sensitivity(replace(EXAMPLES["ricker"], target={"power": 0.8}))
    by_se = ss_tui.sensitivity(EXAMPLES["ricker"])
    assert (by_power["results"][0]["input"], by_se["results"][0]["input"]) == ("St", "P")


def test_a_guess_from_data_moves_by_two_of_its_errors():
    rows = ss_tui.sensitivity(replace(EXAMPLES["ricker"], errors={"P": 0.01, "Sc": 0.04}))["results"]
    ends = {row["input"]: (row["low"], row["high"]) for row in rows}
    assert ends == {"P": (0.78, 0.82), "Sc": (0.87, 1), "St": (0.87, 0.96)}


def test_a_second_array_saves_what_its_detection_would():
    study = replace(changed(RIVER, R0=1000), target={"se": 0.02, "parameter": "S2"}, sites={"2": "McNary"})

    def animals(**inputs):
        return math.ceil(1000 * (errors(changed(study, **inputs))["S2"] / 0.02) ** 2)

    arrays = ss_tui.sensitivity(study, last_detection=0.75)["arrays"]
    assert {array["site"]: array["saved"] for array in arrays} == {
        "site 1": animals() - animals(P1=0.51),
        "McNary": animals() - animals(P2=0.64),
        "the last site": animals() - animals(SP=0.8 * 0.9375),
    }
    assert ss_tui.sensitivity(study)["arrays"][-1]["saved"] is None


def test_a_mix_says_what_it_assumed_and_what_it_gave_up():
    answer = ss_tui.solve(example("dose-response"), test="trend", power=0.8, cheapest=True)
    assert answer["solution"]["R2"] == 1
    assert "each animal counts as 1" in " ".join(answer["notes"])
    assert "all but does away with “animals in group 2 (R2)”" in answer["warnings"][-1]
    assert "b1" in answer["warnings"][-1]


def test_every_format_has_the_target_and_the_warnings(cli):
    words = ("solve", "single-release", "S1=0.99", "P1=0.99", "SP=0.97", "--hw95", "0.03", "--standard", "0.995")
    text = " ".join(cli(*words)[1].split())
    (record,) = json.loads(cli(*words, "--format", "json")[1])["studies"]
    table = cli(*words, "--format", "csv")[1]
    (row,) = csv.DictReader(io.StringIO(table))
    assert record["target"] == {"hw95": 0.03, "parameter": "S1", "standard": 0.995}
    assert (row["target_hw95"], row["target_standard"]) == ("0.03", "0.995")
    assert text.count(" ! ") == len(record["warnings"]) >= 2
    assert all(warning in text and warning in row["warnings"] for warning in record["warnings"])
    assert table.isascii()
