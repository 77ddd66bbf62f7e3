"""Inserting and removing sites."""

from dataclasses import replace

import pytest
from studies import EXAMPLES, changed, errors

import ss_tui
from ss_tui import InputError, Study
from ss_tui.study.checking import require
from ss_tui.study.site_changes import changeable_sites, insert_site, remove_site, site_at
from ss_tui.study.study import edited, untouched_examples, with_examples

RIVER = Study(
    "single-release",
    config={"reaches": 4},
    inputs={"R0": "1k", "S1": 0.9, "S2": 0.81, "S3": 0.5, "P1": "30%", "P2": 0.4, "P3": 0.7, "SP": 0.64},
    sites={"release": "Lewiston", "1": "Granite", "2": "Goose", "3": "McNary", "4": "Estuary"},
)


def aimed(**target):
    return replace(RIVER, target=target)


def test_removing_a_site_is_the_same_as_seeing_nothing_there():
    study, message = remove_site(RIVER, 2)
    assert study.inputs == {"R0": "1k", "S1": 0.9, "S2": 0.405, "P1": "30%", "P2": 0.7, "SP": 0.64}
    assert study.sites == {"release": "Lewiston", "1": "Granite", "2": "McNary", "3": "Estuary"}
    assert message == "Removed Goose. S2 is the old S2 times S3."
    assert errors(study)["S_overall"] == pytest.approx(errors(changed(RIVER, P2=0))["S_overall"])


@pytest.mark.parametrize(("site", "final"), [(3, 0.5 * 0.64), (4, 0.5 * 0.7)])
def test_removing_one_of_the_last_two_sites_changes_the_final_chance(site, final):
    study = remove_site(RIVER, site).study
    assert study.inputs == {"R0": "1k", "S1": 0.9, "S2": 0.81, "P1": "30%", "P2": 0.4, "SP": final}


def test_inserting_splits_a_reach_and_marks_the_new_detection_as_an_example():
    study, message = insert_site(RIVER, 2)
    assert [study.inputs[name] for name in ("S2", "S3", "S4", "P3", "P4")] == [0.9, 0.9, 0.5, 0.4, 0.7]
    assert untouched_examples(study) == ["P2"]
    assert study.sites == {"release": "Lewiston", "1": "Granite", "3": "Goose", "4": "McNary", "5": "Estuary"}
    assert "split evenly into S2 and S3" in message


@pytest.mark.parametrize("site", range(1, 6))
def test_removing_a_new_site_gives_back_the_study(site):
    before = replace(
        changed(RIVER, R2=300, D3=0.1, sigma1=0.03, sigma3=0.05),
        costs={"R0": 2, "R2": 5},
        errors={"S1": 0.02, "P2": 0.04, "SP": 0.01},
        target={"se": 0.02, "parameter": "S2to3", "vary": "R2"},
    )
    longer = insert_site(before, site).study
    require(longer)
    assert remove_site(longer, site).study == before


def test_what_has_to_go_is_named():
    before = replace(changed(RIVER, R2=300, D2=0.2, R3=50), costs={"R2": 5, "R3": 7}, target={"vary": "r2"})
    study, message = remove_site(before, 2)
    assert (study.inputs["R2"], study.costs, study.target) == (50, {"R2": 7}, {})
    assert "With it went R2 = 300, D2 = 0.2 and the cost of R2." in message
    assert "Solving now varies the releases." in message


def test_joined_reaches_vary_as_their_product_did():
    before = edited(changed(RIVER, sigma2=0.04, sigma3=0.03), "config", {"replicates": 5})
    joined = remove_site(before, 2).study
    assert errors(joined)["S_overall"] == pytest.approx(errors(changed(before, P2=0))["S_overall"], rel=1e-5)


@pytest.mark.parametrize(
    ("change", "site", "before", "after"),
    [
        (insert_site, 1, "S2", "S3"),
        (insert_site, 2, "S2", "S2to3"),
        (insert_site, 2, "S_overall", "S_overall"),
        (insert_site, 5, "S_overall", "S1to3"),
        (insert_site, 1, "P3", "P4"),
        (remove_site, 1, "S2", "S1"),
        (remove_site, 2, "S2to3", "S2"),
        (remove_site, 2, "S1to2", "S_overall"),
        (remove_site, 4, "S3", "S2"),
        (remove_site, 2, "P2", None),
    ],
)
def test_the_target_follows_its_sites(change, site, before, after):
    study, message = change(aimed(se=0.02, parameter=before), site)
    assert study.target.get("parameter") == after
    assert ("The target is now on" in message) == (before != after)


def test_a_target_that_keeps_its_key_and_changes_its_meaning_is_mentioned():
    assert "The target is now on S2." in remove_site(aimed(se=0.02, parameter="S2"), 2).message
    assert insert_site(aimed(se=0.02), 1).study.target["parameter"] == "S1to2"


def test_a_range_stays_one_range():
    ranged = changed(RIVER, S2="0.64:0.81")
    assert remove_site(ranged, 2).study.inputs["S2"] == "0.32:0.405"
    study, message = insert_site(ranged, 2)
    assert (study.inputs["S2"], study.inputs["S3"]) == ("0.8:0.9", 0.8)
    assert "S2 keeps the range" in message
    assert require(insert_site(changed(RIVER, P3="0.2:0.6"), 1).study).sweep.name == "P4"


def test_an_empty_survival_leaves_the_joined_one_empty():
    study, message = remove_site(edited(RIVER, "inputs", {"S3": None}), 2)
    assert "S2" not in study.inputs
    assert "Fill in S2" in message


def test_example_marks_move_with_their_values():
    study = edited(with_examples(Study("single-release", config={"reaches": 4})), "inputs", {"P2": 0.4})
    assert untouched_examples(remove_site(study, 1).study) == ["R0", "S2", "P2", "SP"]


@pytest.mark.parametrize(
    ("change", "study", "site", "message"),
    [
        (remove_site, EXAMPLES["ricker"], 1, "only in Single release"),
        (remove_site, ss_tui.example("single-release", config={"reaches": 2}), 1, "at least 2 sites"),
        (insert_site, ss_tui.example("single-release", config={"reaches": 30}), 1, "at most 30 sites"),
        (remove_site, RIVER, 0, "sites 1 to 4"),
        (insert_site, RIVER, 6, "number 1 to 5"),
        (remove_site, changed(RIVER, S2="high"), 2, "S2 must be .* Mend that first"),
        (insert_site, changed(RIVER, S4=0.9), 2, "S4 has no place"),
        (insert_site, edited(RIVER, "config", {"reaches": "many"}), 1, "reaches must be"),
    ],
)
def test_an_impossible_change_is_refused(change, study, site, message):
    with pytest.raises(InputError, match=message):
        change(study, site)


def test_an_input_knows_its_site():
    assert [site_at(RIVER, name) for name in ("R0", "S2", "sigma3", "SP", "reaches")] == [None, 2, 3, 4, None]
    assert [changeable_sites(study) for study in (RIVER, EXAMPLES["paired-release"])] == [4, 0]
