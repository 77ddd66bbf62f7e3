"""Estimates from histories, each design's analysis of them, and the study that is saved."""

import math
from itertools import product

import pytest
from histories import writing
from histories.writing import SMOLTS, saved

import ss_tui
from ss_tui.errors import InputError
from ss_tui.histories.fitting import fitting_designs


def expected(released, survivals, detections, final):
    """The histories that these chances give on average, by listing every one."""
    survivals, detections = [*survivals, final], [*detections, 1]
    counts = {}
    for codes in product("10", repeat=len(survivals)):
        alive, dead = 1.0, 0.0
        for code, survival, detection in zip(codes, survivals, detections, strict=True):
            if code == "1":
                alive, dead = alive * survival * detection, 0.0
            else:
                alive, dead = alive * survival * (1 - detection), dead + alive * (1 - survival)
        counts["1" + "".join(codes)] = round(released * (alive + dead))
    return {history: count for history, count in counts.items() if count}


def fit(groups, **options):
    return ss_tui.fit(saved(writing.mark_job(groups), "last-year.inp"), **options)


def values(rows):
    return {row["parameter"]: row["value"] for row in rows}


def river(first, released=100_000):
    return expected(released, [first, 0.9], [0.5, 0.4], 0.6)


def test_a_groups_estimates_are_the_chances_that_made_its_histories():
    (group,) = fit({"wild": river(0.8)})["groups"]
    truth = {"S1": 0.8, "S2": 0.9, "P1": 0.5, "P2": 0.4, "SP": 0.6, "S_overall": 0.72}
    assert values(group["results"]) == pytest.approx(truth, abs=1e-4)


def test_with_certain_detection_the_error_is_the_binomials():
    (group,) = fit({"wild": {"111": 30, "110": 30, "100": 40}})["groups"]
    assert group["results"][0] == pytest.approx({"parameter": "S1", "value": 0.6, "se": math.sqrt(0.6 * 0.4 / 100)})


def test_fish_taken_out_do_not_count_as_dead():
    (group,) = fit({"wild": {"1111": 20, "1110": 20, "1100": 10, "1200": 30, "1000": 20}})["groups"]
    assert values(group["results"]) == pytest.approx(
        {"S1": 0.8, "S2": 0.8, "P1": 1, "P2": 1, "SP": 0.5, "S_overall": 0.64}
    )


def test_a_site_where_nothing_was_seen():
    answer = fit({"wild": {"1011": 30, "1010": 20, "1001": 15, "1000": 35}}, save="plan.toml")
    assert "No animal was seen at occasion 2" in " ".join(answer["warnings"])
    assert values(answer["groups"][0]["results"])["S1"] is None
    (study,) = ss_tui.load("plan.toml")
    assert "S1" not in study.inputs
    assert "Left empty" in study.notes


def test_a_group_of_one_fish():
    answer = fit({"wild": SMOLTS, "stray": {"1000": 1}}, save="plan.toml")
    assert 'Group "stray": There is only one animal' in " ".join(answer["warnings"])
    assert values(answer["groups"][1]["results"])["P1"] is None


def expit(number):
    return 1 / (1 + math.exp(-number))


def netted(share):
    return {"11": round(10_000 * share), "10": round(10_000 * (1 - share))}


CASES = {
    "single-release": ([river(0.8)], {}, {"S1": 0.8, "S2": 0.9}),
    "paired-release": ([river(0.6), river(0.8)], {}, {"St": 0.75}),
    "virtual-paired-release": (
        [
            expected(200_000, [0.95, 0.81, 0.9], [0.9, 0.8, 0.7], 0.6),
            expected(100_000, [1, 1, 0.81], [0, 0, 0.7], 0.6),
            expected(100_000, [1, 1, 0.9], [0, 0, 0.7], 0.6),
        ],
        {},
        {"Sdam": 0.9},
    ),
    "ricker": ([netted(0.3), netted(0.4)], {}, {"St": 0.75}),
    "dead-fish": ([netted(0.75 * 0.5 + 0.25 * 0.1), netted(0.5), netted(0.1)], {}, {"S": 0.75}),
    "two-groups": ([river(0.8), river(0.6)], {}, {"difference": -0.18, "ratio": 0.75}),
    "multi-year": ([expected(100_000, [0.8] * 3, [0.5] * 3, 0.4)], {}, {"S": 0.8, "P": 0.5}),
    "dose-response": (
        [river(expit(2 - 0.5 * dose)) for dose in (0, 1, 3)],
        {"dose1": 0, "dose2": 1, "dose3": 3},
        {"Srel3": expit(0.5) / expit(2)},
    ),
    "two-factor": (
        [river(expit(a + 0.5 * x)) for a in (1, 0) for x in (1, 2, 3)],
        {"X1": 1, "X2": 2, "X3": 3},
        {"Srel1": expit(0.5) / expit(1.5)},
    ),
}


def test_every_design_that_takes_histories_has_a_case():
    assert {design.name for design in fitting_designs()} == set(CASES)


@pytest.mark.parametrize("design", CASES)
def test_a_design_recovers_its_truth_and_its_saved_study_plans_the_same_precision(design):
    histories, given, truth = CASES[design]
    groups = {f"g{number}": group for number, group in enumerate(histories)}
    answer = fit(dict(reversed(groups.items())), design=design, order=list(groups), given=given, save="plan.toml")
    assert {name: values(answer["results"])[name] for name in truth} == pytest.approx(truth, rel=2e-3)
    (study,) = ss_tui.load("plan.toml")
    assert study.design == design
    assert study.errors
    assert "last-year.inp" in study.notes
    fitted = {row["parameter"]: row for row in answer["results"]}
    planned = ss_tui.analyse(study)["results"]
    assert planned
    for row in planned:
        found = fitted[row["parameter"]]
        assert row["value"] == pytest.approx(found["value"], abs=1e-3)
        assert row["se"] == pytest.approx(found["se"], rel=0.01)


def test_a_designs_test_tells_groups_that_differ_from_groups_that_do_not():
    for step, differs in ((0.1, True), (0, False)):
        groups = {name: river(0.8 - step * dose, 2000) for dose, name in enumerate("abc")}
        answer = fit(groups, design="dose-response", order=list(groups), given={"dose1": 0, "dose2": 1, "dose3": 2})
        assert {row["p"] < 0.001 for row in answer["tests"]} == {differs}
        assert {row["p"] > 0.5 for row in answer["tests"]} == {not differs}


@pytest.mark.parametrize(
    ("options", "answer"),
    [
        ({"design": "paired-release"}, "--order"),
        ({"design": "paired-release", "order": ["a", "a"]}, "twice"),
        ({"design": "paired-release", "order": ["a", "c"]}, "not a group"),
        ({"design": "dead-fish", "order": ["a", "b"]}, "3 groups"),
        ({"design": "jolly-seber"}, "not capture histories of marked groups"),
        ({"design": "paired-release", "order": ["a", "b"], "given": {"reaches": 5}}, "reaches = 3"),
        ({"design": "paired-release", "order": ["a", "b"], "given": {"St": 0.5}}, "cannot be given"),
        ({"order": ["a", "b"]}, "--design"),
    ],
)
def test_an_analysis_that_cannot_be_made_says_why(options, answer):
    with pytest.raises(InputError, match=answer):
        fit({"a": SMOLTS, "b": SMOLTS}, **options)


def test_a_treated_group_that_beats_its_control_asks_first_whether_they_were_swapped():
    groups = {"upper": river(0.6, 2000), "lower": river(0.8, 2000)}
    assert fit(groups, design="paired-release", order=["upper", "lower"])["warnings"] == []
    assert "right way round" in fit(groups, design="paired-release", order=["lower", "upper"])["warnings"][0]


def test_no_example_stands_in_for_a_dose():
    with pytest.raises(InputError, match="dose2 and dose3"):
        fit(dict.fromkeys("abc", SMOLTS), design="dose-response", order=list("abc"), given={"dose1": 0})


def test_a_study_has_the_releases_removals_and_sites_as_they_were():
    groups = {"wild": {"1111": 20, "1110": 20, "1100": 20, "1200": 20, "1000": 20, "0111": 4, "0110": 4, "0100": 4}}
    ss_tui.fit(saved(writing.site_columns(groups)), above_one="removed", save="plan.toml")
    (study,) = ss_tui.load("plan.toml")
    assert [study.inputs[name] for name in ("R0", "R1", "D1", "S1")] == [100, 12, 0.25, 0.8]
    assert list(study.sites.values()) == ["Trap", "Weir", "Dam", "Bridge"]
    assert study.errors["S1"] == 0.04


def test_a_survival_above_1_is_planned_as_1_and_the_product_stays():
    answer = fit({"wild": expected(100_000, [0.6, 1.1, 0.7], [0.3, 0.3, 0.3], 0.4)}, save="plan.toml")
    assert values(answer["groups"][0]["results"])["S2"] == pytest.approx(1.1, abs=2e-3)
    (study,) = ss_tui.load("plan.toml")
    assert study.inputs["S2"] == 1
    assert study.inputs["S1"] * study.inputs["S3"] == pytest.approx(0.6 * 1.1 * 0.7, abs=2e-3)
    assert "planned as 1: S2" in study.notes


def test_each_of_two_groups_keeps_its_own_product():
    fit(
        {"a": expected(100_000, [1.1, 0.7], [0.3, 0.3], 0.4), "b": river(0.8)},
        design="two-groups",
        order=["a", "b"],
        save="plan.toml",
    )
    (study,) = ss_tui.load("plan.toml")
    assert [study.inputs[name] for name in ("Sa1", "Sa2", "Sb1", "Sb2")] == pytest.approx([1, 0.77, 0.8, 0.9], abs=2e-3)


@pytest.mark.parametrize(("treated", "control"), [(1.1, 0.9), (0.9, 1.1)])
def test_a_pair_with_a_survival_above_1_keeps_its_ratio_and_can_be_planned(treated, control):
    groups = {
        name: expected(100_000, [first, 0.7], [0.3, 0.3], 0.4) for name, first in (("t", treated), ("c", control))
    }
    fit(groups, design="paired-release", order=["t", "c"], save="plan.toml")
    (study,) = ss_tui.load("plan.toml")
    assert ss_tui.analyse(study)["results"][0]["value"] == pytest.approx(treated / control, abs=3e-3)
    assert study.inputs["Sc"] * study.inputs["S2"] == pytest.approx(control * 0.7, abs=2e-3)


def test_a_study_in_which_every_treated_fish_was_recovered_can_be_planned():
    fit({"t": {"11": 70}, "c": {"11": 60, "10": 10}}, design="ricker", order=["t", "c"], save="plan.toml")
    (study,) = ss_tui.load("plan.toml")
    assert ss_tui.analyse(study)["results"][0]["value"] == pytest.approx(7 / 6, abs=2e-3)
    assert (study.inputs["Sc"], study.inputs["P"]) == (1, 0.8571)


def test_histories_too_long_for_a_design_are_refused_and_nothing_is_saved(tmp_path):
    with pytest.raises(InputError, match="30"):
        fit({"wild": {"1" * 40: 5, "1" + "0" * 39: 5}}, save=tmp_path / "plan.toml")
    assert not (tmp_path / "plan.toml").exists()
