"""The questions of a relative margin and of a level to show, and the study's own words."""

import math
from dataclasses import replace

import pytest
from scipy import stats

import ss_tui
from ss_tui import InputError, example
from ss_tui.study.words import with_animals

LADDER = example("single-site", inputs={"SP": 0.8})


@pytest.mark.parametrize(("goal", "confidence"), [("rel95", 0.95), ("rel90", 0.9)])
def test_a_relative_margin_is_a_share_of_the_planning_value(goal, confidence):
    se = 0.2 * 3000 / stats.norm.isf((1 - confidence) / 2)
    answer = ss_tui.solve(example("closed-population", inputs={"N": 3000}), **{goal: "20%"})
    assert answer["solution"]["n1"] == math.ceil(3000 / (1 + se / math.sqrt(3000)))
    assert answer["target"][goal] == 0.2


def test_above_and_below_are_one_sided_power_goals():
    assert (
        ss_tui.solve(LADDER, above=0.7)["solution"]
        == ss_tui.solve(LADDER, null=0.7, one_sided=True, power=0.8)["solution"]
    )
    below = ss_tui.solve(LADDER, below=0.9, power=0.9)
    assert below["solution"] == ss_tui.solve(LADDER, null=0.9, one_sided=True, power=0.9)["solution"]
    assert ss_tui.solve(replace(LADDER, target=below["target"]))["solution"] == below["solution"]


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ({"above": 0.9}, "since you expect it to be 0.8"),
        ({"below": 0.8}, "since you expect it to be 0.8"),
        ({"above": 0.7, "null": 0.6}, "Drop null"),
        ({"above": 0.7, "below": 0.9}, "Drop above"),
        ({"above": 0.7, "se": 0.1}, "one goal"),
        ({"rel95": 20}, "Did you mean 20%"),
    ],
)
def test_a_question_that_cannot_be_meant_is_refused(target, message):
    with pytest.raises(InputError, match=message):
        ss_tui.solve(LADDER, **target)


def test_a_new_question_takes_the_place_of_a_saved_one():
    assert "above" not in ss_tui.solve(replace(LADDER, target={"above": 0.7}), se=0.05)["target"]
    assert "se" not in ss_tui.solve(replace(LADDER, target={"se": 0.05}), above=0.7)["target"]


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Fish released", "Deer released"),
        ("no fish is seen", "no animal is seen"),
        ("a fish ladder", "a fish ladder"),
        ("A fish that animals follow", "An animal that deer follow"),
        ("group a fish released", "group a deer released"),
    ],
)
def test_phrases_take_the_studys_word_for_its_animals(ours, theirs):
    assert with_animals(ours, "deer") == theirs


def test_what_a_study_is_about_is_saved_as_text(cli):
    study = replace(LADDER, about={"animals": "deer", "place": "007"}, target={"hw95": 0.08})
    ss_tui.save("plan.toml", [study])
    assert ss_tui.load("plan.toml")[0].about == {"animals": "deer", "place": "007"}
    text = cli("solve", "plan.toml")[1]
    assert "Tag 97 deer." in text
    assert "fish" not in text
